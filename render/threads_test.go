package render_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/render"
)

// So many threads have no room for copies of this film, and share one.
func TestASharedFilmGivesTheSamePicture(t *testing.T) {
	s := twoBulbs.load(t)
	o := render.Options{Width: 200, Height: 160, SamplesPerPixel: 2, Threads: 1, Layers: []render.Layer{render.Lights, render.Chains, render.Variance}}
	want := renderWhole(t, s, o)
	o.Threads = 100
	got := renderWhole(t, s, o)
	if !slices.Equal(got.Pix, want.Pix) {
		t.Error("the pictures differ")
	}
	if !reflect.DeepEqual(got.Layers, want.Layers) || slices.Max(want.Layers[render.Chains]) == 0 {
		t.Error("the layers differ, or the chains carried nothing")
	}
	if !reflect.DeepEqual(got.Lights, want.Lights) || len(want.Lights) < 2 {
		t.Error("the light groups differ, or are missing")
	}
}
