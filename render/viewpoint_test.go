package render_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/render"
)

func TestViewpointAndPointAt(t *testing.T) {
	near := func(a, b [3]float64) bool { return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1])+math.Abs(a[2]-b[2]) < 1e-4 }
	s := set{view: `Translate -1 0 0 Camera "perspective" "float fov" 90`, world: glowAt(1, 0, 4, 6)}.load(t)
	o := render.Options{Width: 32, Height: 16}
	v, err := o.Viewpoint(s)
	if err != nil || !near(v.From, [3]float64{1, 0, 0}) || !near(v.At, [3]float64{1, 0, 4}) || math.Abs(v.FOV-90) > 1e-4 || math.Abs(v.Span-8) > 1e-4 ||
		v.Right != [3]float64{1, 0, 0} || v.Up != [3]float64{0, 1, 0} || v.Vertical != v.Up {
		t.Fatalf("the scene's own camera is %+v, %v", v, err)
	}
	for _, view := range []render.View{{}, {From: &v.From, At: &v.At, FOV: v.FOV}} {
		o.View = view
		if p, err := o.PointAt(s, 0.625, 0.25); err != nil || p == nil || !near(*p, [3]float64{3, 2, 4}) {
			t.Errorf("with the view %+v, the point is %v, %v; want 3,2,4", view, p, err)
		}
		if p, err := o.PointAt(s, 0, 0.5); err != nil || p != nil {
			t.Errorf("the sky is at %v, %v", p, err)
		}
	}
}

func TestViewpointOfAnOrthographicCameraAimedAtABall(t *testing.T) {
	s := set{view: `Camera "orthographic" "float screenwindow" [-3 3 -2 2]`, world: `Translate 0 0 5 Shape "sphere" ` + glowAt(0, 0, 0, 1)}.load(t)
	v, err := (&render.Options{Width: 30, Height: 20}).Viewpoint(s)
	if err != nil || math.Abs(v.At[2]-5) > 1e-3 || v.Span != 4 || !v.IsParallel || v.FOV != 0 {
		t.Errorf("got %+v, %v", v, err)
	}
}

// The middle of a still life may show the wall behind it, which is no place to orbit about.
func TestViewpointIsAtTheFocus(t *testing.T) {
	for _, c := range []struct {
		lens string
		view render.View
		want float64
	}{
		{`"float lensradius" 0.1 "float focaldistance" 1.5`, render.View{}, 1.5},
		{`"float lensradius" 0.1`, render.View{}, 4}, // which is focused on the horizon
		{`"float focaldistance" 1.5`, render.View{}, 4},
		{"", render.View{FStop: 2, FocusOn: &[3]float64{1, 1, 2}}, 2},
	} {
		s := set{view: `Camera "perspective" ` + c.lens, world: glowAt(1, 0, 4, 6)}.load(t)
		if v, err := (&render.Options{View: c.view}).Viewpoint(s); err != nil || math.Abs(v.At[2]-c.want) > 1e-3 {
			t.Errorf("with the lens %s and the view %+v, it looks at %v: %v", c.lens, c.view, v.At, err)
		}
	}
}
