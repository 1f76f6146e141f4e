package render_test

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func TestFirstSceneOfTheManual(t *testing.T) {
	page, err := os.ReadFile("../docs/scenes.md")
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(page), "```pbrt")
	text, _, _ = strings.Cut(text, "```")
	s, err := scene.LoadFS(fstest.MapFS{"first.pbrt": {Data: []byte(text)}}, "first.pbrt")
	if err != nil || len(s.Warnings()) > 0 {
		t.Fatalf("the scene does not load cleanly: %v", err)
	}
	picture, err := render.Render(t.Context(), s, render.Options{Width: 32, Height: 20, SamplesPerPixel: 16})
	if err != nil {
		t.Fatal(err)
	}
	var sum float32
	for _, x := range picture.Pix {
		sum += min(x, 1)
	}
	if mean := sum / float32(len(picture.Pix)); mean < 0.15 || mean > 0.6 {
		t.Errorf("the picture's mean is %v, which is not well exposed", mean)
	}
}
