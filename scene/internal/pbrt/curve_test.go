package pbrt

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

func TestCurvesBecomeCubicBezierSpans(t *testing.T) {
	const points = `Shape "curve" "float width0" 1 "float width1" 3 "point3 P" [0 0 0  6 0 0  12 6 0  18 6 0`
	for text, want := range map[string][4]geom.Vec{
		`]`:                           {{}, {X: 6}, {X: 12, Y: 6}, {X: 18, Y: 6}},
		` 24 0 0] "integer degree" 2`: {{}, {X: 4}, {X: 8, Y: 2}, {X: 12, Y: 6}},
		`] "string basis" "bspline"`:  {{X: 6, Y: 1}, {X: 8, Y: 2}, {X: 10, Y: 4}, {X: 12, Y: 5}},
		`] "string basis" "bspline" "integer degree" 2`: {{X: 3}, {X: 5}, {X: 7, Y: 1}, {X: 9, Y: 3}},
	} {
		spans := lastShape(t, world+points+text).Curve.Spans
		same := slices.EqualFunc(spans[0].Points[:], want[:], func(a, b geom.Vec) bool { return a.Sub(b).Len() < 1e-5 })
		if !same || spans[0].Widths != [2]float32{1, 1 + 2/float32(len(spans))} {
			t.Errorf("%s: got %v, want %v", text, spans, want)
		}
	}
}

func TestCurveHasAWidthAtEachEndOfASpan(t *testing.T) {
	const curve = world + `Shape "curve" "integer degree" 2 "point3 P" [0 0 0  1 0 0  2 0 0  3 0 0  4 0 0] "float widths" `
	if spans := lastShape(t, curve+`[1 5 2]`).Curve.Spans; spans[0].Widths != [2]float32{1, 5} || spans[1].Widths != [2]float32{5, 2} {
		t.Errorf("got %v", spans)
	}
	for widths, want := range map[string]string{`[1 5]`: "needs 3 widths", `[1 -5 2]`: "must be zero or more"} {
		if _, _, err := read(curve + widths); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOnlyFlatCurvesAreShadedFlat(t *testing.T) {
	const curve = ` Shape "curve" "point3 P" [0 0 0  1 0 0  2 0 0  3 0 0] `
	for text, isFlat := range map[string]bool{curve: true, curve + `"string type" "cylinder"`: false, `Material "hair"` + curve: false} {
		s := clean(t, world+text+ball)
		if (s.Shapes[0].Material != s.Shapes[1].Material) != isFlat || (s.Revision == 2) != isFlat {
			t.Errorf("%s\ngives %+v", text, s)
		}
	}
}

func TestRibbonsNeedTheirNormals(t *testing.T) {
	const ribbon = world + `Shape "curve" "string type" "ribbon" "point3 P" [0 0 0  1 0 0  2 0 0  3 0 0] `
	if c := lastShape(t, ribbon+`"normal N" [0 0 2  0 1 0]`).Curve; !c.Ribbon || c.Spans[0].Normals != [2]geom.Vec{{Z: 1}, {Y: 1}} {
		t.Errorf("got %+v", c)
	}
	for text, want := range map[string]string{
		``: `needs "normal N"`, `"normal N" [0 0 1]`: "needs 6 values, not 3", `"normal N" [0 0 1  0 0 0]`: "normal 2 of",
	} {
		if _, _, err := read(ribbon + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestHair(t *testing.T) {
	number := texture.ConstantFloat
	absorbing := func(r, g, b float32) *bsdf.Material {
		sigma := texture.ConstantColor(spectrum.SRGB.Table(spectrum.RGB{R: r, G: g, B: b}, spectrum.Unbounded))
		return bsdf.NewHair(bsdf.Hair{Absorption: sigma, Eta: number(1.55), Longitudinal: number(0.3), Azimuthal: number(0.3), Tilt: number(2)})
	}
	for text, want := range map[string]*bsdf.Material{
		``:                        absorbing(0.5447, 0.9061, 1.781),
		`"float pheomelanin" 2`:   absorbing(0.374, 0.8, 2.1),
		`"texture eumelanin" "t"`: absorbing(0.75*0.419, 0.75*0.697, 0.75*1.37),
		`"rgb sigma_a" [1 2 3]`:   absorbing(1, 2, 3),
		`"rgb color" [.2 .2 .2]`:  absorbing(0.0747, 0.0747, 0.0747), // (ln 0.2 / 5.888)²
	} {
		if got := lastShape(t, world+`Texture "t" "float" "bilerp" Material "hair" `+text+ball).Material; !alike(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", text, behaviour(got), behaviour(want))
		}
	}
}
