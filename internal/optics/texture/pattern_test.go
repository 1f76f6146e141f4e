package texture

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestMappings(t *testing.T) {
	shift := geom.Translation(geom.V(-1, 0, 0))
	s := &geom.Surface{P: geom.V(1, -2, 2), UV: geom.Vec2{X: 2, Y: 3}}
	for name, test := range map[string]struct {
		mapping Mapping
		s, t    float32
	}{
		"zero":        {Mapping{}, 2, 3},
		"uv":          {UV([6]float32{1, 2, 3, 4, 5, 6}), 11, 29},
		"planar":      {Planar(shift, geom.V(1, 1, 0), geom.V(0, 0.5, 1), 0.2, 0.1), -1.8, 1.1},
		"spherical":   {Spherical(shift), 0.25, 0.75},
		"cylindrical": {Cylindrical(shift), 0.25, 2},
	} {
		check(t, name+" s", test.mapping.at(s).X, test.s)
		check(t, name+" t", test.mapping.at(s).Y, test.t)
	}
}

func TestTurns(t *testing.T) {
	for want := 0.0; want < 1; want += 1.0 / 4096 {
		y, x := math.Sincos(2 * math.Pi * want)
		if got := turns(float32(3*x), float32(3*y)); math.Abs(float64(got)-want) > 2e-7 {
			t.Fatalf("got %g, want %g", got, want)
		}
	}
}

func TestCheckerboards(t *testing.T) {
	for _, test := range [][4]float32{{0.5, 0.5, 0.5, 0}, {1.5, 0.5, 0.5, 1}, {-0.5, 0.5, 0, 1}, {-0.5, -0.5, 0, 0}, {2, -3, 0, 1}} {
		check(t, "2D", Checkerboard(Mapping{}).Eval(atUV(test[0], test[1])), test[3])
		check(t, "3D", Checkerboard3D(geom.Translation(geom.V(0, 0, -1))).Eval(atPoint(test[0], test[1], test[2])), 1-test[3])
	}
}

func TestNoiseMatchesPerlinsReference(t *testing.T) {
	check(t, "Noise(3.14, 42, 7)", Noise(geom.V(3.14, 42, 7)), 0.13691995878)
}

func TestNoiseIsContinuousAndPeriodic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	coordinate := func() float32 { return float32(random.IntN(4096)-2048) / 8 } // often on the face of a cell
	for range 5000 {
		p := geom.V(coordinate(), coordinate(), coordinate())
		check(t, "a period away", Noise(p.Add(geom.V(256, -512, 256))), Noise(p))
		if step := Noise(p) - Noise(p.Sub(geom.V(1e-3, 1e-3, 1e-3))); geom.Abs(step) > 0.01 {
			t.Fatalf("noise jumps by %g at %v", step, p)
		}
	}
}

func TestFractals(t *testing.T) {
	p, zoom := geom.V(0.6, -1.4, 2.2), geom.Scaling(geom.V(2, 2, 2))
	s, f := &geom.Surface{P: p.Scale(0.5)}, Fractal{Octaves: 2, Roughness: 0.25}
	first, second := Noise(p), Noise(p.Scale(1.99))
	check(t, "fbm", FBM(zoom, f).Eval(s), first+second/4)
	check(t, "wrinkled", Wrinkled(zoom, f).Eval(s), geom.Abs(first)+geom.Abs(second)/4+0.2/16)
	gusts, ripples := FBM(geom.Scaling(geom.V(0.2, 0.2, 0.2)), Fractal{3, 0.5}), FBM(zoom, Fractal{6, 0.5})
	check(t, "windy", Windy(zoom).Eval(s), geom.Abs(gusts.Eval(s))*ripples.Eval(s))
}

func TestDotsAreWholeDiscs(t *testing.T) {
	const squares, steps = 40, 100
	pattern, count := Dots(Mapping{}), 0
	for square := range squares {
		var area float32
		for i := range steps * steps {
			u, v := (float32(i%steps)+0.5)/steps-0.5, (float32(i/steps)+0.5)/steps-0.5
			area += pattern.Eval(atUV(u+float32(square-20), v+3)) / (steps * steps)
		}
		if area > 0 {
			count++
			if geom.Abs(area-geom.Pi*0.35*0.35) > 0.005 {
				t.Errorf("the dot in square %d has area %g", square, area)
			}
		}
	}
	if count < squares/5 || count > squares*3/4 {
		t.Errorf("%d of %d squares have a dot", count, squares)
	}
}

func TestMarbleLayers(t *testing.T) {
	stone := Marble(identity, octaves, 2, 0)
	checkColour(t, "trough", stone, atPoint(5, -geom.Pi/4, 1), spectrum.Albedo, 0.87, 0.87, 0.9)
	// Where the sine is 5/6, the last segment is half way: weights 1/8, 3/8, 3/8 and 1/8.
	vein := atPoint(5, float32(math.Asin(5.0/6))/2, 1)
	checkColour(t, "vein", stone, vein, spectrum.Albedo, 0.65625, 0.65625, 0.748125)

	vein.P.X = 5.3
	moved := *vein
	moved.P.Y += 0.7 * FBM(geom.Scaling(geom.V(2, 2, 2)), octaves).Eval(vein) / 2
	check(t, "displaced", values(Marble(identity, octaves, 2, 0.7), vein)[0], values(stone, &moved)[0])
}
