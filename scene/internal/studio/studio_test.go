package studio

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func TestFramingFitsTheModelAndDoesNotMirrorIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(lo, hi float32) geom.Vec {
			x := rapid.Float32Range(lo, hi)
			return geom.V(x.Draw(t, "x"), x.Draw(t, "y"), x.Draw(t, "z"))
		}
		corner := draw(-100, 100)
		box := geom.Box{Min: corner, Max: corner.Add(draw(0.1, 50))}
		camera := frame(box)
		toCamera, _ := camera.ToWorld.Inverse()
		seen := toCamera.Box(box)
		reach := max(-seen.Min.X, seen.Max.X, -seen.Min.Y, seen.Max.Y) / seen.Min.Z / float32(math.Tan(fov*math.Pi/360))
		if !(reach > 0.9 && reach < 1) {
			t.Fatalf("the model reaches %v on the screen", reach)
		}
		right, up, ahead := toCamera.Vector(geom.V(1, 0, 0)), toCamera.Vector(geom.V(0, 1, 0)), toCamera.Vector(geom.V(0, 0, -1))
		if right.X < 0.99 || up.Y < 0.8 || ahead.Z < 0.8 || up.Z > 0 {
			t.Fatalf("x, y and −z appear as %v, %v and %v", right, up, ahead)
		}
	})
}

func TestFrameAddsOnlyWhatIsMissing(t *testing.T) {
	triangle := &model.Mesh{Positions: []geom.Vec{{}, {X: 1}, {Y: 1}}, Indices: []uint32{0, 1, 2}}
	s := NewScene()
	object := &model.Object{Shapes: []model.Shape{{Mesh: triangle, ToWorld: geom.Identity()}}}
	s.Instances = []model.Instance{{Object: object, ToWorld: geom.Translation(geom.V(10, 0, 0))}}
	var first, second source.Log
	for _, log := range []*source.Log{&first, &second} {
		if err := Frame(s, source.Pos{File: "f"}, log); err != nil {
			t.Fatal(err)
		}
	}
	scenetest.CheckScene(t, s)
	scenetest.CheckWarnings(t, first.Warnings, "f: there is no camera")
	if x := s.Camera.ToWorld.Origin().X; x != 10.5 || second.Warnings != nil {
		t.Errorf("the camera is at x = %v, and then come the warnings %v", x, second.Warnings)
	}
}
