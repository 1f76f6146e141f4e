package sheets

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func grey(radiance float32) *render.Image {
	return &render.Image{Width: 4, Height: 2, Pix: slices.Repeat([]float32{radiance}, 3*4*2)}
}

// area returns how many pixels of a sheet have a colour.
func area(m image.Image, c color.RGBA) (pixels int) {
	for p := range slices.Chunk(m.(*image.RGBA).Pix, 4) {
		if (color.RGBA{p[0], p[1], p[2], p[3]}) == c {
			pixels++
		}
	}
	return pixels
}

const tileArea = tileSide * tileSide / 2

func TestFaintDepthsAreBrightenedWithTheirStrategies(t *testing.T) {
	b := &render.Breakdown{
		Depths:     []render.DepthImage{{Depth: 1, Image: grey(0.4)}, {Depth: 2, Image: grey(0.04)}},
		Strategies: []render.StrategyImage{{Strategy: render.Strategy{S: 1, T: 3}, Weighted: grey(0.01), Unweighted: grey(0.04)}},
	}
	l := NewLight("grey", b, picture.Look{})
	if got := l.tile("depth 2", b.Depths[1].Image, l.gains[2]).caption[0]; got != "depth 2:  9.1%, shown ×8" {
		t.Errorf("the caption is %q", got)
	}
	for radiance, sheet := range map[float32]image.Image{0.44: l.Depths(), 0.08: l.Strategies(true), 0.32: l.Strategies(false)} {
		if got := area(sheet, grey(radiance).At(0, 0).(color.RGBA)); got < tileArea || got > tileArea+500 { // some edges of letters are as grey
			t.Errorf("%d pixels show a radiance of %v, want one tile", got, radiance)
		}
	}
}

// Steps are tried on the right half alone, and all are accepted.
func TestMapsShowWhereStepsWereTried(t *testing.T) {
	m, steps := grey(0.2), []float32{0, 0, 50, 50, 0, 0, 50, 50}
	m.Mutations, m.Stats.Chains = []render.MutationMap{{Kind: "small", Proposed: steps, Accepted: steps}}, new(render.ChainStats)
	sheet := Mutations("half", m, picture.Look{})
	if blue, white := area(sheet, untried), area(sheet, newRamp().at(1)); blue != 4*tileArea/2 || white != 4*tileArea/2+tileArea/4 {
		t.Errorf("%d pixels have no steps, and %d are at the top of the scale", blue, white)
	}
	few := newBlocks(image.Pt(3, 1), render.MutationMap{Proposed: []float32{12, 0, 9}, Accepted: []float32{6, 0, 0}})
	if few.side != 2 || !slices.Equal(few.Proposed, []float32{6, 6, 9}) || !slices.Equal(few.Accepted, []float32{3, 3, 0}) {
		t.Errorf("few steps are pooled as %+v", few)
	}
}

func TestOutlineEndsAtTheEdgeOfThePicture(t *testing.T) {
	const text = `Camera "perspective" "float fov" 90 PixelFilter "box" Film "rgb" "integer xresolution" 100 "integer yresolution" 100 WorldBegin LightSource "point"`
	s, err := scene.LoadFS(fstest.MapFS{"s.pbrt": {Data: []byte(text)}}, "s.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	space, err := render.NewPathSpace(s, render.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := &render.LightPath{Vertices: []render.PathVertex{
		{Kind: "camera"}, {Kind: "specular", Name: "gla\nss", Position: [3]float64{0, 0, 1}}, {Kind: "light", Name: "lamp", Position: [3]float64{0, 2, -1}},
	}}
	lines, vertices := Outline(space, p)
	if len(lines) != 1 || !slices.Equal(vertices, [][2]float64{{50, 50}}) || lines[0][0] != vertices[0] || math.Abs(lines[0][len(lines[0])-1][1]) > 1 {
		t.Errorf("the lines are %v, and the vertices %v", lines, vertices)
	}
	drawn := Paths("one", image.NewRGBA(image.Rect(0, 0, 100, 100)), space, &render.PixelPaths{Families: []render.PathFamily{{Share: 1, Path: p}}})
	if got := area(drawn, inks[0]); got < 4*450 || got > 6*500 { // a line 5 wide and 450 long, and the legend's
		t.Errorf("the path covers %d pixels", got)
	}
	if got := Route(p); got != `gla\nss (specular) ← lamp` {
		t.Errorf("the route is %q", got)
	}
}
