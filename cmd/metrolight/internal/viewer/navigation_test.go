package viewer

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// cameras look at a ball at the origin from a distance of five, in scenes of both handednesses and with several verticals.
var cameras = []string{
	`LookAt 0 0 -5  0 0 0  0 1 0 Camera "perspective"`,
	`Scale -1 1 1 LookAt 0 3 4  0 0 0  0 1 0 Camera "perspective"`,
	`LookAt 4 0 3  0 0 0  0 0 1 Camera "perspective"`,
	`LookAt 0 0 5  0 0 0  0 -1 0 Camera "orthographic"`,
}

func ballSeenBy(t *testing.T, camera string) *scene.Scene {
	t.Helper()
	text := fmt.Sprintf(`%s Film "rgb" "integer xresolution" 40 "integer yresolution" 20 WorldBegin LightSource "infinite" Shape "sphere"`, camera)
	s, err := scene.LoadFS(fstest.MapFS{"a.pbrt": {Data: []byte(text)}}, "a.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

type failer interface{ Fatal(...any) }

// moved returns the viewpoints before and after a movement, which it applies to o.
func moved(t failer, s *scene.Scene, o *render.Options, m movement) (before, after render.Viewpoint) {
	before, err := o.Viewpoint(s)
	if err == nil {
		m.apply(&o.View, &before, 2*before.Span, before.Span)
		after, err = o.Viewpoint(s)
	}
	if err != nil {
		t.Fatal(m, err)
	}
	return before, after
}

func TestMovementsGoTheWayOfTheGesture(t *testing.T) {
	for _, camera := range cameras {
		s := ballSeenBy(t, camera)
		start, _ := moved(t, s, new(render.Options), movement{})
		right, up, back, span := vec(start.Right), vec(start.Up), vec(start.From), start.Span
		vertical := vec(start.Vertical)
		height := r3.Scale(r3.Dot(back, vertical), vertical)
		for m, want := range map[movement][2]r3.Vec{ // the camera, and the pivot
			{}:           {back, {}},
			{Turn: 90}:   {r3.Add(height, r3.Scale(r3.Norm(r3.Sub(back, height)), right)), {}},
			{Raise: 30}:  {r3.Add(r3.Scale(math.Sqrt(0.75), back), r3.Scale(2.5, up)), {}},
			{Zoom: 1}:    {r3.Scale(0.5, back), {}},
			{Right: 0.5}: {r3.Add(back, r3.Scale(span, right)), r3.Scale(span, right)},
			{Up: -1}:     {r3.Sub(back, r3.Scale(span, up)), r3.Scale(-span, up)},
			{Ahead: 0.2}: {r3.Scale(0.8, back), r3.Scale(-0.2, back)},
		} {
			_, got := moved(t, s, new(render.Options), m)
			if r3.Norm(r3.Sub(vec(got.From), want[0]))+r3.Norm(r3.Sub(vec(got.At), want[1])) > 1e-3 {
				t.Errorf("%s: %+v gives %v and %v, want %v", camera, m, got.From, got.At, want)
			}
		}
		if _, got := moved(t, s, new(render.Options), movement{Zoom: 1}); math.Abs(got.Span/span-0.5) > 0.02 {
			t.Errorf("%s: zooming in by a stop takes the span from %v to %v", camera, span, got.Span)
		}
	}
}

// Whatever the gestures, the camera can be rendered, and is neither upside down nor at its pivot.
func TestNoGesturesLoseTheCamera(t *testing.T) {
	var scenes []*scene.Scene
	for _, camera := range cameras {
		scenes = append(scenes, ballSeenBy(t, camera))
	}
	rapid.Check(t, func(t *rapid.T) {
		s, o := rapid.SampledFrom(scenes).Draw(t, "scene"), new(render.Options)
		within := func(lo, hi float64, name string) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		for range 6 {
			_, p := moved(t, s, o, movement{
				Turn: within(-400, 400, "turn"), Raise: within(-400, 400, "raise"), Zoom: within(-1, 8, "zoom"),
				Right: within(-1, 1, "right"), Up: within(-1, 1, "up"), Ahead: within(-1, 1, "ahead"),
			})
			if !(r3.Dot(vec(p.Up), vec(p.Vertical)) > 0 && p.Span > 0) {
				t.Fatalf("the viewpoint is %+v", p)
			}
		}
	})
}
