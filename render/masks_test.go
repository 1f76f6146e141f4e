package render_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/render"
)

var withMasks = []render.Layer{render.Objects, render.Materials}

const maskChannels = 12

// matte returns how much of each pixel a name covers, as a compositor finds that.
func matte(m *render.Image, l render.Layer, name string) []float32 {
	var covered []float32
	for pixel := range slices.Chunk(m.Layers[l], maskChannels) {
		var sum float32
		for rank := range slices.Chunk(pixel, 2) {
			if rank[0] == m.Manifests[l][name] {
				sum += rank[1]
			}
		}
		covered = append(covered, sum)
	}
	return covered
}

// band is a named rectangle across the view of an orthographic camera, from one column of the film to another.
func band(name string, left, right, z float64, parameters string) string {
	x := func(column float64) float64 { return 2*column/side - 1 }
	return quad([3]float64{x(left), -2, z}, [3]float64{x(right) - x(left), 0, 0}, [3]float64{0, 4, 0}) + `"string name" "` + name + `" ` + parameters + "\n"
}

func TestMasksHaveTheCoverageOfEachName(t *testing.T) {
	s := set{view: `Camera "orthographic"`, world: `LightSource "infinite"
		MakeNamedMaterial "paint" "string type" "diffuse" MakeNamedMaterial "glass" "string type" "dielectric"
		NamedMaterial "paint"` + band("wall", 0, 7.25, 5, "") + band("veil", 1, 3, 4, `"float alpha" 0.25`) +
		band("hidden", 0, 12, 1, `"bool visibletocamera" false`) + `NamedMaterial "glass"` + band("pane", 4.5, 6, 3, "") +
		`ActiveTransform EndTime Translate 0.333333 0 0 ActiveTransform All` + "\n" + band("runner", 9, 10, 3, "")}
	m := renderWhole(t, s.load(t), render.Options{SamplesPerPixel: 1, Layers: withMasks})
	for _, c := range []struct {
		render.Layer
		name string
		row  [side]float32
	}{
		{render.Objects, "wall", [side]float32{1, 0.75, 0.75, 1, 0.5, 0, 1, 0.25}},
		{render.Objects, "veil", [side]float32{1: 0.25, 2: 0.25}},
		{render.Objects, "pane", [side]float32{4: 0.5, 5: 1}},
		{render.Objects, "runner", [side]float32{9: 0.25, 10: 0.5, 11: 0.25}},
		{render.Materials, "paint", [side]float32{1, 1, 1, 1, 0.5, 0, 1, 0.25}},
		{render.Materials, "glass", [side]float32{4: 0.5, 5: 1, 9: 0.25, 10: 0.5, 11: 0.25}},
	} {
		for i, got := range matte(m, c.Layer, c.name) {
			if want := c.row[i%side]; math.Abs(float64(got-want)) > 0.04 || (want == 0 || want == 1) && got != want {
				t.Fatalf("%s covers %v of pixel %d,%d, and should cover %v", c.name, got, i%side, i/side, want)
			}
		}
	}
	if names := slices.Sorted(maps.Keys(m.Manifests[render.Objects])); !slices.Equal(names, []string{"pane", "runner", "veil", "wall"}) {
		t.Errorf("the manifest has %q", names)
	}
	ids, veiled, empty := m.Manifests[render.Objects], m.Layers[render.Objects][maskChannels:][:6], m.Layers[render.Objects][8*maskChannels:][:2]
	if !slices.Equal(veiled, []float32{ids["wall"], 0.75, ids["veil"], 0.25, 0, 0}) || empty[0] != 0 || empty[1] != 0 {
		t.Errorf("a veiled pixel starts with %v, and one of sky with %v", veiled, empty)
	}
}

// A ball that emits one in the dark is a picture of its own mask, whatever the lens and the filter.
func TestAMaskMatchesThePicture(t *testing.T) {
	for _, filter := range []string{"gaussian", "mitchell"} {
		s := set{
			view: `Camera "perspective" "float fov" 50 "float lensradius" 0.15 "float focaldistance" 6`, filter: filter,
			world: `AreaLightSource "diffuse" Translate 0.3 0 2 Shape "sphere" "float radius" 0.5 "string name" "ball"`,
		}
		m := renderWhole(t, s.load(t), render.Options{SamplesPerPixel: 256, Integrator: render.Path, Layers: withMasks})
		for i, got := range matte(m, render.Objects, "ball") {
			if want := m.Pix[3*i+1]; math.Abs(float64(got-want)) > 0.06 {
				t.Fatalf("with a %s filter the ball covers %v of pixel %d, whose value is %v", filter, got, i, want)
			}
		}
	}
}

func TestMasksDoNotDependOnTilesOrThreads(t *testing.T) {
	s := set{view: `Camera "orthographic" "float screenwindow" [-1 1 -1 1]`, filter: "gaussian", world: band("left", -1, 9.6, 2, "") + band("right", 9.6, 13, 2, "")}.load(t)
	o := render.Options{Width: 80, Height: 3, SamplesPerPixel: 1, Layers: withMasks, Threads: 1}
	m := renderWhole(t, s, o) // the edge is that of the first tile
	left, right := matte(m, render.Objects, "left"), matte(m, render.Objects, "right")
	for i := range left {
		if mirrored := 127 - i; math.Abs(float64(left[i]+right[i]-1)) > 1e-6 || i > 60 && i < 67 && math.Abs(float64(left[i]-right[mirrored])) > 0.01 {
			t.Fatalf("pixel %d has %v of the left and %v of the right", i, left[i], right[i])
		}
	}
	if o.Threads, o.Seed = 3, 5; !slices.Equal(renderWhole(t, s, o).Layers[render.Objects], m.Layers[render.Objects]) {
		t.Error("the mask depends on the threads or on the seed")
	}
}

func TestMasksCanBeAddedToAFinishedRender(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: 1, Width: 8})
	plain := renderWhole(t, s, o)
	merge := render.MergeOptions{Layers: withMasks}
	if _, warnings, err := merge.Merge(t.Context(), o.Checkpoint.Path); err != nil || len(warnings) != 2 || !strings.Contains(warnings[0], "has not traced it") {
		t.Errorf("masks that were never traced give %v and %q", err, warnings)
	}
	o.Layers = withMasks
	want := renderWhole(t, s, o)
	if got, _, err := merge.Merge(t.Context(), o.Checkpoint.Path); err != nil || !samePicture(got, want) || !slices.Equal(got.Pix, plain.Pix) {
		t.Errorf("the checkpoint has not gained its masks: %v", err)
	}
}
