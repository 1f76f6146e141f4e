package scene_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

func ExampleLoadFS() {
	files := fstest.MapFS{"ball.pbrt": {Data: []byte(`
		LookAt 0 0 -4  0 0 0  0 1 0
		Camera "perspective"
		Film "rgb" "integer xresolution" 320 "integer yresolution" 240
		WorldBegin
		LightSource "point" "point3 from" [2 2 -2]
		Shape "sphere"`)}}
	s, err := scene.LoadFS(files, "ball.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	summary := s.Summary()
	fmt.Printf("%dx%d, %d sphere, %d light\n", summary.Width, summary.Height, summary.Quadrics, summary.Lights)
	// Output: 320x240, 1 sphere, 1 light
}
