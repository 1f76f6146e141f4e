package render_test

import (
	"fmt"
	"log"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

// A path is a function of its primary samples. Here each is ½, which looks at the middle of the picture.
func ExamplePathSpace_Evaluate() {
	s, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	space, err := render.NewPathSpace(s, render.Options{Width: 100})
	if err != nil {
		log.Fatal(err)
	}
	var middle mlt.Point = func(int) float64 { return 0.5 }
	p := space.Evaluate(render.Strategy{S: 1, T: 2}, middle)
	fmt.Println("seen at", p.Position)
	for _, v := range p.Vertices {
		fmt.Println(v.Kind)
	}
	// Output:
	// seen at [50 50]
	// camera
	// surface
	// light
}
