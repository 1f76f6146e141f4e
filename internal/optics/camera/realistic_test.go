package camera_test

import (
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// lensSystem takes rows of a radius, a thickness, an index and a diameter, in millimetres.
func lensSystem(rows ...[4]float32) *model.LensSystem {
	s := &model.LensSystem{Diagonal: 0.035}
	for _, r := range rows {
		s.Surfaces = append(s.Surfaces, model.LensSurface{Radius: r[0] / 1000, Thickness: r[1] / 1000, Index: r[2], Opening: r[3] / 2000})
	}
	return s
}

// symmetric is two lenses about a stop. Their rims cut off the corners of the film.
func symmetric(stop float32) *model.LensSystem {
	return lensSystem([4]float32{30, 3, 1.6, 14}, [4]float32{70, 14, 1, 14}, [4]float32{0, 14, 1, stop}, [4]float32{-70, 3, 1.6, 14}, [4]float32{-30, 0, 1, 14})
}

// singlet is one wide lens behind a stop of some radius.
func singlet(stop float32) *model.LensSystem {
	return lensSystem([4]float32{0, 4, 1, 2000 * stop}, [4]float32{52, 4, 1.52, 24}, [4]float32{-52, 0, 1, 24})
}

func throughLenses(s *model.LensSystem, toWorld geom.Transform) *camera.Camera {
	return camera.New(&model.Camera{Projection: model.Realistic, ToWorld: toWorld, Lens: s, FocalDistance: 2}, film, image.Rectangle{Max: film})
}

func eachLensSystem(t *testing.T, test func(*testing.T, *camera.Camera)) {
	shaped := symmetric(6)
	shaped.Aperture = &model.Aperture{Width: 2, Height: 2, Values: []float32{2, 0, 1, 0.5}}
	for name, s := range map[string]*model.LensSystem{
		"wide open": symmetric(10), "stopped down": symmetric(0.2), "shaped stop": shaped,
		"no stop":       lensSystem([4]float32{-200, 4, 1.5, 10}, [4]float32{-22, 0, 1, 10}),
		"film in water": lensSystem([4]float32{15, 4, 1.6, 8}, [4]float32{-60, 0, 1.33, 8}),
	} {
		t.Run(name, func(t *testing.T) { test(t, throughLenses(s, geomtest.Skew(geom.V(0.1, 0.2, 0.3)))) })
	}
}

func TestLensesFocusAndGiveTheIrradianceOfTheirAperture(t *testing.T) {
	// A thin lens of 50 mm, which is a from the subject and b from the film, where a + b = 2 m.
	const b, stop = 0.051317, 0.002
	c := throughLenses(lensSystem([4]float32{0, 0, 1, 2000 * stop}, [4]float32{50, 0.2, 1.5, 6}, [4]float32{-50, 0, 1, 6}), geom.Identity())
	random, irradiance := geomtest.Random(), float32(0)
	const n = 20_000
	for range n {
		origin, dir, _, weight := c.WeightedRay(geom.Vec2{X: 32, Y: 19}, c.Lens(random.Float32(), random.Float32()))
		irradiance += weight / n
		pixel := 0.035 / float32(math.Hypot(60, 40)) * (2 - b) / b
		if p := origin.AddScaled(dir, (2-origin.Z)/dir.Z); weight > 0 && !geomtest.Near(p, geom.V(2*pixel, pixel, 2), 0.03*pixel) {
			t.Fatalf("a ray reaches %v, where a pixel is %v wide", p, pixel)
		}
	}
	if want := float32(math.Pi * stop * stop / (b * b)); !geomtest.Close(irradiance/want, 1, 0.015) {
		t.Errorf("the irradiance is %v, want %v", irradiance, want)
	}
}

// Unit radiance on a wall gives the film the same light whether rays start from the one or from the other.
// The two ways share no pupil, and each part of the film is counted apart.
func TestRaysThroughLensesAndProjectionsCountAlike(t *testing.T) {
	eachLensSystem(t, func(t *testing.T, c *camera.Camera) {
		toWorld, random := geomtest.Skew(geom.V(0.1, 0.2, 0.3)), geomtest.Random()
		u, v := toWorld.Vector(geom.Vec{X: 0.8}), toWorld.Vector(geom.Vec{Y: 0.6})
		centre, area := toWorld.Point(geom.Vec{Z: 0.6}), u.Cross(v)
		part := func(p geom.Vec2) int { return int(p.X / 20) }
		const batches, n = 12, 3000
		var differences [3][batches]float64
		var total float64
		for batch := range batches {
			for range n {
				lens, position := c.Lens(random.Float32(), random.Float32()), within(c, random.Float32(), random.Float32())
				_, _, _, weight := c.WeightedRay(position, lens)
				differences[part(position)][batch] += float64(weight)
				total += float64(weight)

				var s camera.Projection
				if p := centre.AddScaled(u, random.Float32()-0.5).AddScaled(v, random.Float32()-0.5); c.Project(&s, p, lens) {
					differences[part(s.Position)][batch] -= float64(s.PDF * s.Weight * geom.Abs(area.Dot(p.Sub(s.Origin).Unit())))
				}
			}
		}
		for _, d := range differences {
			geomtest.Accept(t, "the difference", stattest.Mean(d[:], 0))
		}
		if !(total > 0) {
			t.Error("no light gets through")
		}
	})
}

// Rays and projections must agree on a ray's density, or the weights of the two do not sum to one.
func TestProjectionsThroughLensesHaveTheDensityOfTheirRays(t *testing.T) {
	c, random := throughLenses(singlet(0.001), geomtest.Skew(geom.V(0.1, 0.2, 0.3))), geomtest.Random()
	var found int
	for range 2000 {
		position, lens := within(c, random.Float32(), random.Float32()), c.Lens(random.Float32(), random.Float32())
		origin, dir, density, weight := c.WeightedRay(position, lens)
		var s camera.Projection
		if p := origin.AddScaled(dir, 2); weight > 0 && c.Project(&s, p, lens) {
			if found++; !geomtest.Close(s.PDF*4/density, 1, 0.04) { // it is a nearby ray, and not the same one
				t.Fatalf("the ray from %v has the density %v, and its projection %+v", position, density/4, s)
			}
		}
	}
	if found < 200 {
		t.Errorf("only %d rays are projected", found)
	}
}

// With the stop in front, the rays from one point of the film cross it evenly, if their weights are allowed for.
func TestRaysFillTheStop(t *testing.T) {
	const stop = 0.002
	c := throughLenses(singlet(stop), geom.Identity())
	geomtest.Accept(t, "points of the stop", geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
		for {
			if origin, _, _, weight := c.WeightedRay(geom.Vec2{X: 50, Y: 8}, c.Lens(r.Float32(), r.Float32())); weight > 0 {
				return geom.InvertDisk(origin.X/stop, origin.Y/stop)
			}
		}
	}))
}

func TestLensesThatFormNoImageAreRefused(t *testing.T) {
	for want, s := range map[string]*model.LensSystem{
		"do not bring light to a focus": lensSystem([4]float32{-50, 2, 1.5, 9}, [4]float32{50, 0, 1, 9}),
		"cannot focus nearer than 4":    lensSystem([4]float32{1000, 2, 1.5, 9}, [4]float32{-1000, 0, 1, 9}),
		"does not lie behind them":      lensSystem([4]float32{50, 2, 1.5, 9}, [4]float32{-50, 80, 1, 9}, [4]float32{0, 0, 1, 9}),
	} {
		if err := camera.CheckLenses(s, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCameraMovesUnlessItIsPutElsewhere(t *testing.T) {
	m := model.Camera{ToWorld: geom.Identity(), FOV: 50}
	m.Motion, _ = geom.NewMotion(m.ToWorld, geomtest.Place(geom.V(1, 2, 3), 60, geom.V(4, 0, 0)), 0, 1)
	snapshot := model.Camera{ToWorld: m.Motion.At(0.4), FOV: 50}
	elsewhere := snapshot
	elsewhere.Motion = m.Motion
	position := geom.Vec2{X: 7, Y: 31}
	origin, dir, density := camera.New(&snapshot, film, image.Rectangle{Max: film}).Ray(position, geom.Vec2{})
	for time, m := range map[float32]*model.Camera{0.4: &m, 0.9: &elsewhere} {
		c := camera.New(m, film, image.Rectangle{Max: film})
		c.SetTime(time)
		var s camera.Projection
		if !c.Project(&s, origin.Add(dir), geom.Vec2{}) || !geomtest.Close(s.Position.X, position.X, 1e-3) || !geomtest.Close(s.PDF, density, 1e-3) {
			t.Errorf("at time %v the ray through %v, of density %v, is seen as %+v", time, position, density, s)
		}
	}
}
