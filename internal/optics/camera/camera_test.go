package camera_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

var film = image.Pt(60, 40)

// eachCamera tries every projection plain, and with a lens, a screen window, a crop and a skewed transform.
func eachCamera(t *testing.T, test func(*testing.T, *camera.Camera)) {
	for projection, name := range []string{"perspective", "orthographic", "equal area", "lat-long"} {
		m := model.Camera{Projection: model.Projection(projection), ToWorld: geomtest.Place(geom.V(1, 1, 1), 70, geom.V(1, 2, 3)), FOV: 80}
		t.Run(name, func(t *testing.T) { test(t, camera.New(&m, film, image.Rectangle{Max: film})) })

		m.ToWorld, m.LensRadius, m.FocalDistance = geomtest.Skew(geom.V(1, 2, 3)), 0.4, 2
		m.Screen = &model.Window{X0: -1, X1: 2, Y0: -1.5, Y1: 0.5}
		window := image.Rect(-2, 5, 55, 42)
		if !camera.HasSurround(&m) {
			window, m.Screen = image.Rect(10, 5, 55, 38), &model.Window{X0: 0.1, X1: 1, Y0: 0, Y1: 0.8}
		}
		t.Run(name+", awkward", func(t *testing.T) { test(t, camera.New(&m, film, window)) })
	}
}

// within returns the position at fractions of the window.
func within(c *camera.Camera, u, v float32) geom.Vec2 {
	width, height := c.Size()
	return geom.Vec2{X: u * width, Y: v * height}
}

func TestSeeInvertsRay(t *testing.T) {
	eachCamera(t, func(t *testing.T, c *camera.Camera) {
		random := geomtest.Random()
		for range 1000 {
			position := within(c, 0.01+0.98*random.Float32(), 0.01+0.98*random.Float32())
			lens, distance := c.Lens(random.Float32(), random.Float32()), 0.5+5*random.Float32()
			origin, dir, density := c.Ray(position, lens)
			if !c.IsParallel() {
				density /= distance * distance
			}
			var s camera.Projection
			if !c.Project(&s, origin.AddScaled(dir, distance), lens) || !geomtest.Close(dir.Len(), 1, 1e-6) ||
				!geomtest.Near(geom.V(s.Position.X, s.Position.Y, 0), geom.V(position.X, position.Y, 0), 2e-3) ||
				!geomtest.Near(s.Origin, origin, 1e-5) || !geomtest.Close(s.PDF, density, 1e-3) {
				t.Fatalf("the ray through %v from %v, of density %g, is seen as %+v", position, origin, density, s)
			}
		}
	})
}

func TestRaysFollowTheirDensity(t *testing.T) {
	eachCamera(t, func(t *testing.T, c *camera.Camera) {
		lens := c.Lens(0.9, 0.3)
		if c.IsParallel() {
			corner, dir, density := c.Ray(geom.Vec2{}, lens)
			right, _, _ := c.Ray(within(c, 1, 0), lens)
			below, _, _ := c.Ray(within(c, 0, 1), lens)
			if area := geom.Abs(right.Sub(corner).Cross(below.Sub(corner)).Dot(dir)); !geomtest.Close(density, 1/area, 1e-4) {
				t.Errorf("the density is %g over an area of %g", density, area)
			}
			return
		}
		var s camera.Projection
		geomtest.Accept(t, "directions", stattest.Directions(func(r *rand.Rand) (geom.Vec, bool) {
			_, dir, _ := c.Ray(within(c, r.Float32(), r.Float32()), lens)
			return dir, true
		}, func(d geom.Vec) float32 {
			if !c.Project(&s, c.Eye(lens).Add(d), lens) {
				return 0
			}
			return s.PDF
		}))
	})
}

func TestWhereTheFilmLooks(t *testing.T) {
	for _, test := range []struct {
		projection  model.Projection
		position    geom.Vec2
		origin, dir geom.Vec
	}{
		{model.Perspective, geom.Vec2{}, geom.Vec{}, geom.V(-1.5, 1, 1)},
		{model.Orthographic, geom.Vec2{X: 60, Y: 40}, geom.V(1.5, -1, 0), geom.Vec{Z: 1}},
		{model.SphericalEqualArea, geom.Vec2{X: 30, Y: 20}, geom.Vec{}, geom.Vec{Y: 1}},
		{model.SphericalLatLong, geom.Vec2{X: 15, Y: 10}, geom.Vec{}, geom.V(0, 1, 1)},
	} {
		c := camera.New(&model.Camera{Projection: test.projection, ToWorld: geom.Identity(), FOV: 90}, film, image.Rectangle{Max: film})
		if origin, dir, _ := c.Ray(test.position, geom.Vec2{}); !geomtest.Near(origin, test.origin, 1e-5) || !geomtest.Near(dir, test.dir.Unit(), 1e-5) {
			t.Errorf("projection %d: the ray through %v runs from %v along %v", test.projection, test.position, origin, dir)
		}
	}
}

func TestLensFocuses(t *testing.T) {
	for _, projection := range []model.Projection{model.Perspective, model.Orthographic} {
		t.Run(fmt.Sprint("projection ", projection), func(t *testing.T) {
			m := model.Camera{Projection: projection, ToWorld: geom.Identity(), FOV: 50, LensRadius: 0.3, FocalDistance: 4}
			c := camera.New(&m, film, image.Rectangle{Max: film})
			at := func(depth float32, lens geom.Vec2) geom.Vec {
				origin, dir, _ := c.Ray(geom.Vec2{X: 7, Y: 31}, lens)
				return origin.AddScaled(dir, depth/dir.Z)
			}
			for depth, want := range map[float32]float32{0: 0.3, 4: 0, 6: 0.15} {
				if blur := at(depth, c.Lens(0, 0.2)).Sub(at(depth, geom.Vec2{})).Len(); !(geom.Abs(blur-want) < 1e-5) {
					t.Errorf("at a depth of %g the blur has the radius %g, want %g", depth, blur, want)
				}
			}
			if c.Project(new(camera.Projection), geom.Vec{Z: -1}, geom.Vec2{}) {
				t.Error("the camera sees behind itself")
			}
		})
	}
}

func TestSquarePixelsGrowTheScreenToTheFilm(t *testing.T) {
	m := model.Camera{
		Projection: model.Orthographic, ToWorld: geom.Identity(),
		Screen: &model.Window{X0: -1, X1: 3, Y0: -1, Y1: 1}, SquarePixels: true,
	}
	for size, want := range map[image.Point]geom.Vec{{8, 4}: {X: -1, Y: 1}, {8, 8}: {X: -1, Y: 2}, {16, 4}: {X: -3, Y: 1}} {
		corner, _, _ := camera.New(&m, size, image.Rectangle{Max: size}).Ray(geom.Vec2{}, geom.Vec2{})
		if corner != want {
			t.Errorf("a film of %v has its top left corner at %v, not %v", size, corner, want)
		}
	}
}

func TestASphericalCameraCoversItsWindow(t *testing.T) {
	m := model.Camera{Projection: model.SphericalLatLong, ToWorld: geom.Identity(), Screen: &model.Window{X0: 0.25, X1: 0.5, Y0: 0.25, Y1: 0.5}}
	c := camera.New(&m, film, image.Rectangle{Max: film})
	for position, want := range map[geom.Vec2]geom.Vec{{}: {Y: 1, Z: 1}, {X: 60, Y: 40}: {X: -1}} {
		if _, dir, _ := c.Ray(position, geom.Vec2{}); !geomtest.Near(dir, want.Unit(), 1e-5) {
			t.Errorf("the ray through %v runs along %v, want %v", position, dir, want)
		}
	}
}

// Clip and Project must agree, for the one serves rays from the camera and the other connections to it.
func TestClippingIsTheSameBothWays(t *testing.T) {
	for projection := range model.Realistic {
		m := model.Camera{Projection: projection, ToWorld: geomtest.Skew(geom.V(1, 2, 3)), FOV: 80, LensRadius: 0.4, FocalDistance: 2, Near: 1, Far: 3}
		c, random := camera.New(&m, film, image.Rectangle{Max: film}), geomtest.Random()
		toCamera, _ := m.ToWorld.Inverse()
		for range 50 {
			lens := c.Lens(random.Float32(), random.Float32())
			origin, dir, _ := c.Ray(within(c, 0.01+0.98*random.Float32(), 0.01+0.98*random.Float32()), lens)
			near, far := c.Clip(origin, dir)
			if depth := toCamera.Point(origin.AddScaled(dir, far)).Z; camera.IsFlat(&m) && !geomtest.Close(depth, m.Far, 1e-4) {
				t.Fatalf("projection %d: a ray ends at a depth of %v", projection, depth)
			}
			for distance, want := range map[float32]bool{0.99 * near: false, 1.01 * near: true, 0.99 * far: true, 1.01 * far: false} {
				if c.Project(new(camera.Projection), origin.AddScaled(dir, distance), lens) != want {
					t.Fatalf("projection %d: a ray runs from %v to %v, but seen is %v at %v", projection, near, far, !want, distance)
				}
			}
		}
	}
}
