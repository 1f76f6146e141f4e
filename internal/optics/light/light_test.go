package light_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// Samples that PDFLi cannot give count as failures, so their share is tested too.
func TestSampleLiFollowsPDFLi(t *testing.T) {
	p := geom.V(0.1, -0.2, 0.3)
	eachStage(t, func(t *testing.T, s stage) {
		var r light.Ray
		geomtest.Accept(t, "directions", stattest.Directions(func(random *rand.Rand) (geom.Vec, bool) {
			ok := s.illuminate(&r, p, numbers(random))
			return r.Dir.Neg(), ok && r.Light.IsVisible() && !grazes(&r) && s.reaches(&r, p)
		}, func(d geom.Vec) (density float32) {
			s.meet(p, d, func(r light.Ray) {
				if !grazes(&r) {
					density += r.DirectPDF
				}
			})
			return density
		}))
	})
}

func TestEmitFollowsItsDensity(t *testing.T) {
	all := scenes()
	for _, name := range []string{"triangle", "two-sided triangle", "annulus", "point", "spot", "goniometric", "projection", "sky", "equal-area map", "lat-long map"} {
		s := newStage(t, all[name])
		var r, known light.Ray
		s.emit(&known, numbers(geomtest.Random()))
		area := float32(s.Power()) / (known.Radiance[0] * white.Luminance() * geom.Pi)
		if name != "triangle" {
			area /= 2 // it shines from both sides
		}
		geomtest.Accept(t, name, stattest.Directions(func(random *rand.Rand) (geom.Vec, bool) {
			ok := s.emit(&r, numbers(random))
			return r.Dir, ok
		}, func(d geom.Vec) float32 {
			p := known.From.P.Add(d)
			switch l := known.Light; {
			case l.HasSurface() && s.Le(&r, l, &known.From, p, d.Neg(), wavelengths):
				return r.EmissionPDF * area * geom.Abs(d.Dot(r.From.Ng))
			case l.IsInfinite() && s.Le(&r, l, nil, p, d.Neg(), wavelengths):
				return r.EmissionPDF * geom.Pi // an empty scene counts as the unit ball
			case !l.IsVisible() && s.illuminate(&r, p, light.Uniforms{}):
				return r.EmissionPDF
			}
			return 0
		}))
	}
}

// A lamp's directions do not depend on where they start, and its starts are uniform over an area.
func TestLampsEmitByTheirDensity(t *testing.T) {
	tilted := geomtest.Place(geom.V(1, 1, 1), 50, geom.Vec{})
	for name, c := range map[string]struct {
		model.Light
		area float32
	}{
		"ball":            {sized(model.SpotLight, tilted, radius(0.5, false)), geom.Pi / 4},
		"ball with a web": {sized(model.PointLight, tilted, measured(0.5)), geom.Pi / 4},
		"rectangle":       {sized(model.RectangleLight, tilted, spread(0)), 2.5 * 1.5},
		"narrow disk":     {sized(model.DiskLight, tilted, spread(0.7)), geom.Pi * 1.25 * 0.75},
	} {
		s := newStage(t, lights(c.Light))
		var r light.Ray
		geomtest.Accept(t, name, stattest.Directions(func(random *rand.Rand) (geom.Vec, bool) {
			ok := s.emit(&r, numbers(random))
			return r.Dir, ok
		}, func(d geom.Vec) float32 {
			if !s.Le(&r, s.At(0), nil, d, d.Neg(), wavelengths) {
				return 0
			}
			if c.Radius > 0 {
				return r.EmissionPDF * c.area
			}
			return r.EmissionPDF * c.area * d.Dot(tilted.Vector(geom.Vec{Z: 1}))
		}))
	}
}

// The mean fluence in a ball is found both by aiming at the lights from points
// in it, and by the lengths of the emitted rays that cross it.
func TestThroughAimsAnInfiniteLight(t *testing.T) {
	p, random := geom.V(0.1, -0.2, 0.3), geomtest.Random()
	eachStage(t, func(t *testing.T, s stage) {
		for range 100 {
			var r light.Ray
			u := numbers(random)
			aimed := s.AimAt(p, &u)
			if !s.emit(&r, u) {
				continue
			}
			if miss := p.Sub(r.From.P).Cross(r.Dir).Len(); aimed != r.Light.IsInfinite() || aimed && miss > 1e-3 {
				t.Fatalf("aimed is %v, and the ray misses by %v", aimed, miss)
			}
		}
	})
}

func TestSampleLeAndSampleLiCarryTheSameLight(t *testing.T) {
	const volume = 4 * geom.Pi / 3 * clearing * clearing * clearing
	eachStage(t, func(t *testing.T, s stage) {
		random, differences := geomtest.Random(), make([]float64, 50)
		var r light.Ray
		var total float64
		for i := range 60_000 {
			p := geomtest.Direction(random).Scale(clearing * float32(math.Cbrt(random.Float64())))
			if s.illuminate(&r, p, numbers(random)) && s.reaches(&r, p) {
				fluence := float64(r.Radiance[0] / r.DirectPDF)
				differences[i%50], total = differences[i%50]+fluence, total+fluence
			}
			if !s.emit(&r, numbers(random)) {
				continue
			}
			along := -r.From.P.Dot(r.Dir)
			p = r.From.P.AddScaled(r.Dir, along)
			if chord := 2 * geom.SafeSqrt(clearing*clearing-p.Len2()); along > 0 && chord > 0 && s.reaches(&r, p) {
				differences[i%50] -= float64(r.Radiance[0] / r.EmissionPDF * chord / volume)
			}
		}
		if !(total > 0) {
			t.Fatalf("the light in the clearing is %g", total)
		}
		geomtest.Accept(t, "fluence", stattest.Mean(differences, 0))
	})
}

// find returns the ray that comes to p from the same light as r, the same way,
// by Le if a ray can run into that light and otherwise by SampleLi.
func (s stage) find(random *rand.Rand, r *light.Ray, p geom.Vec) (found light.Ray) {
	if r.Light.IsVisible() {
		s.meet(p, r.Dir.Neg(), func(met light.Ray) {
			if met.Light == r.Light {
				found = met
			}
		})
		return found
	}
	for range 100_000 {
		if s.illuminate(&found, p, numbers(random)) && found.Light == r.Light {
			return found
		}
	}
	return light.Ray{}
}

func TestEveryWayReportsTheSameRay(t *testing.T) {
	eachStage(t, func(t *testing.T, s stage) {
		random, compared := geomtest.Random(), map[string]int{}
		compare := func(way string, r *light.Ray, p geom.Vec) {
			if grazes(r) || !s.reaches(r, p) {
				return
			}
			compared[way]++
			other := s.find(random, r, p)
			if !geomtest.Close(r.DirectPDF, other.DirectPDF, 2e-3) || !geomtest.Close(r.EmissionPDF, other.EmissionPDF, 2e-3) ||
				!(geom.Abs(r.Radiance[0]-other.Radiance[0]) < 1e-3) || !geomtest.Near(r.Dir, other.Dir, 1e-4) {
				t.Fatalf("at %v, %s gives\n%+v\nbut the other way gives\n%+v", p, way, *r, other)
			}
		}
		var r light.Ray
		for range 600 {
			if p := geomtest.Point(random).Scale(3); s.illuminate(&r, p, numbers(random)) {
				compare("SampleLi", &r, p)
			}
			if s.emit(&r, numbers(random)) {
				p := r.From.P.AddScaled(r.Dir, 0.1+2*random.Float32())
				r.DirectPDF = s.PDFLi(&r, p)
				compare("SampleLe", &r, p)
			}
		}
		if compared["SampleLi"] < 30 || compared["SampleLe"] < 30 {
			t.Errorf("too few rays to judge by: %v", compared)
		}
	})
}

func TestSpotFadesByASmoothStep(t *testing.T) {
	s := newStage(t, lights(source(model.SpotLight, geom.Identity())))
	inner, outer := float32(math.Cos(0.5)), float32(math.Cos(1))
	for cos, want := range map[float32]float32{1: 1, inner: 1, geom.Lerp(0.25, outer, inner): 5.0 / 32, outer - 0.01: 0} {
		var r light.Ray
		var got float32
		if s.illuminate(&r, geom.V(geom.Sqrt(1-cos*cos), 0, cos).Scale(2), light.Uniforms{}) {
			got = r.Radiance[0] / r.DirectPDF
		}
		if want *= 3.0 / 4; !geomtest.Close(got, want, 1e-4) {
			t.Errorf("at a cosine of %g the irradiance is %g, want %g", cos, got, want)
		}
	}
}

// KHR_lights_punctual has the square of a ramp in the cosine, times 1 − (d/range)⁴.
func TestSpotFadesAsInGLTF(t *testing.T) {
	s := newStage(t, lights(sized(model.SpotLight, geom.Identity(), func(l *model.Light) { l.Falloff, l.Range = model.SquareFalloff, 4 })))
	cos := geom.Lerp(0.25, float32(math.Cos(1)), float32(math.Cos(0.5)))
	p := geom.V(geom.Sqrt(1-cos*cos), 0, cos).Scale(2)
	var r light.Ray
	if s.illuminate(&r, p, light.Uniforms{}); !geomtest.Close(r.Radiance[0], 3.0/16*15/16, 1e-4) {
		t.Errorf("the intensity is %v", r.Radiance[0])
	}
	if !r.Fades() || !geomtest.Close(r.FadeAt(p), 15.0/16, 1e-5) || s.illuminate(&r, p.Scale(2.1), light.Uniforms{}) {
		t.Errorf("an emitted ray keeps %v, or there is light beyond the range", r.FadeAt(p))
	}
}

func TestPower(t *testing.T) {
	given := lamp(model.Shape{Mesh: triangle, ToWorld: skewed}, true)
	given.Emission.Power = 7
	for name, test := range map[string]struct {
		scene *model.Scene
		want  float32
	}{
		"point":     {scenes()["point"], 3 * 4 * geom.Pi},
		"triangle":  {scenes()["triangle"], 2 * 3 * geom.Pi},
		"ball":      {scenes()["ball"], 2 * 4 * geom.Pi * geom.Pi},
		"ball lamp": {scenes()["ball lamp"], 3 * 4 * geom.Pi},
		"disk":      {lights(sized(model.DiskLight, overhead, spread(0.3))), 3 * geom.Pi * geom.Pi * 1.25 * 0.75},
		"given":     {shapes(given), 2 * 7},
	} {
		if got := float32(newStage(t, test.scene).Power()) / white.Luminance(); !geomtest.Close(got, test.want, 1e-4) {
			t.Errorf("%s: got %g, want %g", name, got, test.want)
		}
	}
}

func TestDarkLightsAreLeftOut(t *testing.T) {
	night := skyMap(model.LatLong, geom.Identity())
	clear(night.Map.Pixels)
	scene := lights(night)
	line := &model.Mesh{Positions: triangle.Positions, Indices: []uint32{0, 1, 1}}
	scene.Shapes = append(scene.Shapes, lamp(model.Shape{Mesh: line, ToWorld: overhead}, false))
	s, u := newStage(t, scene), numbers(geomtest.Random())
	var r light.Ray
	if s.Len() != 0 || len(s.Skies) != 0 || s.emit(&r, u) || s.illuminate(&r, geom.Vec{}, u) {
		t.Errorf("%d lights shine, of which %d are skies", s.Len(), len(s.Skies))
	}
}

func TestExtremeNumbersGiveFiniteRays(t *testing.T) {
	eachStage(t, func(t *testing.T, s stage) {
		edges := []float32{0, 0.5, geom.BelowOne}
		var r light.Ray
		for i := range 27 {
			pair := geom.Vec2{X: edges[i%3], Y: edges[i/3%3]}
			u := light.Uniforms{Choice: edges[i/9], Position: pair, Direction: pair}
			check := func(ok bool) {
				if ok && !(r.Dir.Add(r.From.P).IsFinite() && geom.V(r.DirectPDF, r.EmissionPDF, r.Radiance[0]).IsFinite()) {
					t.Errorf("%v gives %+v", u, r)
				}
			}
			check(s.illuminate(&r, geom.Vec{}, u))
			check(s.emit(&r, u))
		}
	})
}

func TestNoAllocation(t *testing.T) {
	eachStage(t, func(t *testing.T, s stage) {
		random := geomtest.Random()
		var r light.Ray
		if n := testing.AllocsPerRun(10, func() {
			for range 100 {
				u := numbers(random)
				s.illuminate(&r, geom.Vec{}, u)
				if s.emit(&r, u) {
					s.PDFLi(&r, r.From.P.Add(r.Dir))
				}
				s.meet(geom.Vec{}, geomtest.Direction(random), func(light.Ray) {})
			}
		}); n > 0 {
			t.Errorf("%g allocations", n)
		}
	})
}
