package texture

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

var (
	wavelengths = spectrum.Sample(0.3)
	identity    = geom.Identity()
	octaves     = Fractal{Octaves: 8, Roughness: 0.5}
)

func atUV(u, v float32) *geom.Surface { return &geom.Surface{UV: geom.Vec2{X: u, Y: v}} }

func atPoint(x, y, z float32) *geom.Surface { return &geom.Surface{P: geom.V(x, y, z)} }

func paint(r, g, b float32) *Color {
	return ConstantColor(spectrum.SRGB.Table(spectrum.RGB{R: r, G: g, B: b}, spectrum.Albedo))
}

func values(t *Color, s *geom.Surface) spectrum.Sampled {
	var scratch spectrum.Sampled
	return *t.Eval(s, wavelengths, &scratch)
}

func check(t *testing.T, what string, got, want float32) {
	t.Helper()
	if !(geom.Abs(got-want) <= 2e-5*(1+geom.Abs(want))) {
		t.Errorf("%s: got %g, want %g", what, got, want)
	}
}

// checkColour checks that a texture has, at s, the spectrum of an RGB colour.
func checkColour(t *testing.T, what string, c *Color, s *geom.Surface, role spectrum.Role, r, g, b float32) {
	t.Helper()
	var want spectrum.Sampled
	spectrum.FromRGB(&want, spectrum.RGB{R: r, G: g, B: b}, role, wavelengths)
	for i, got := range values(c, s) {
		check(t, what, got, want[i])
	}
}

// blend builds one graph that has every operator, out of numbers or colours.
func blend[T Texture[T]](a, b, c, d T) T {
	tilt := Facing(geom.V(0, 0, 2))
	return Bilerp(Mapping{}, a, b, c, d).Mix(a.Mix(b, Checkerboard(Mapping{})), tilt).Scale(tilt.Squared())
}

func TestOperators(t *testing.T) {
	colours := [4]*Color{paint(0.8, 0.2, 0.1), paint(0.1, 0.5, 0.2), paint(0.2, 0.3, 0.9), paint(1, 1, 1)}
	for _, uv := range []geom.Vec2{{X: 0.25, Y: 0.5}, {X: 1.5, Y: 0.125}, {X: 1, Y: 0}} {
		s := &geom.Surface{UV: uv, Ng: geom.V(0.6, 0, -0.8), Ns: geom.V(0, 0, -1)}
		for lane, got := range values(blend(colours[0], colours[1], colours[2], colours[3]), s) {
			var x [4]float32
			for i := range x {
				x[i] = values(colours[i], s)[lane]
			}
			u, v := uv.X, uv.Y
			bilinear := (1-u)*(1-v)*x[0] + (1-u)*v*x[1] + u*(1-v)*x[2] + u*v*x[3]
			want := (0.2*bilinear + 0.8*x[int(u)]) * 0.64
			check(t, "colour", got, want)
			check(t, "float", blend(ConstantFloat(x[0]), ConstantFloat(x[1]), ConstantFloat(x[2]), ConstantFloat(x[3])).Eval(s), want)
		}
	}
}

func TestConstantsFold(t *testing.T) {
	c, varying := ConstantFloat, Dots(Mapping{})
	for want, f := range map[float32]*Float{
		6:   c(2).Scale(c(3)),
		9:   c(3).Squared(),
		2.5: c(2).Mix(c(4), c(0.25)),
		4:   varying.Mix(c(4), c(1)),
		5:   c(5).Mix(varying, c(0)),
		7:   c(7).Mix(c(7), varying),
		0:   c(0).Scale(varying),
	} {
		if got, ok := f.Constant(); !ok || got != want {
			t.Errorf("got %g (constant: %t), want the constant %g", got, ok, want)
		}
	}
	stone := Marble(identity, octaves, 1, 0.2)
	for want, colour := range map[float32]*Color{
		6:   Grey(c(2)).Scale(c(3)),
		2.5: Grey(c(2)).Mix(Grey(c(4)), c(0.25)),
		4:   stone.Mix(Grey(c(4)), c(1)),
		0:   stone.Scale(c(0)),
	} {
		if table, ok := colour.Constant(); !ok || table.Mean() != want {
			t.Errorf("the colour is not the constant %g", want)
		}
		check(t, "luminance", colour.MeanLuminance(), want)
	}
	if _, ok := Grey(varying).Constant(); ok || varying.Scale(c(1)) != varying {
		t.Error("a pattern was folded wrongly")
	}
}

func TestCost(t *testing.T) {
	clouds, squares := FBM(identity, octaves), Checkerboard(Mapping{})
	if got := clouds.Mix(clouds.Squared(), clouds).Cost(); got != 1+9+10+9 {
		t.Errorf("a mix costs %d", got)
	}
	doubling, choosing := Grey(clouds), squares
	for range 100 {
		doubling = doubling.Mix(doubling.Scale(squares), clouds)
		choosing = choosing.Mix(choosing.Squared(), squares)
	}
	if doubling.Cost() != 1<<28 || choosing.Cost() != 301 {
		t.Errorf("the nested graphs cost %d and %d", doubling.Cost(), choosing.Cost())
	}
	if got := FBM(identity, Fractal{Octaves: math.MaxInt}).Cost(); got != 65 {
		t.Errorf("endless octaves cost %d", got)
	}
}

// everyKind returns textures that between them use every node, mapping and wrap.
func everyKind() []*Color {
	all := []*Color{
		Marble(identity, octaves, 1, 0.2),
		Grey(FBM(identity, octaves).Mix(Wrinkled(identity, octaves), Windy(identity))),
		Grey(Checkerboard3D(identity)),
		blend(paint(1, 0, 0), paint(0, 1, 0), paint(0, 0, 1), paint(1, 1, 1)),
	}
	planar := Planar(identity, geom.V(1, 0, 0), geom.V(0, 1, 0), 0, 0)
	for _, mapping := range []Mapping{{}, UV([6]float32{2, 0, 0, 0, 2, 0}), planar, Spherical(identity), Cylindrical(identity)} {
		for wrap := range Mirror + 1 {
			m := NewImage(bytesImage(1, 3, 3, 1, 2, 3, 4, 5, 6, 7, 8, 9))
			m.Mapping, m.WrapS, m.WrapT, m.Nearest = mapping, wrap, wrap, wrap == Clamp
			all = append(all, m.Color(spectrum.Albedo).Mix(Grey(m.Float(Auto)), Dots(mapping)))
		}
	}
	return all
}

func TestWildCoordinatesGiveFiniteValues(t *testing.T) {
	inf := float32(math.Inf(1))
	wild := []float32{0, -1e-45, -1e-9, 1 << 24, -1 << 30, 1 << 31, 1e19, -math.MaxFloat32, inf, -inf, inf - inf}
	for i, texture := range everyKind() {
		for _, x := range wild {
			for _, y := range wild {
				got := values(texture, &geom.Surface{P: geom.V(x, y, x), UV: geom.Vec2{X: x, Y: y}})
				const extrapolating = 3 // Bilerp follows its coordinates to infinity
				if i != extrapolating && !(geom.Abs(got.Mean()) < 10) {
					t.Fatalf("texture %d at (%g, %g) is %v", i, x, y, got)
				}
			}
		}
	}
}

func TestEvalDoesNotAllocate(t *testing.T) {
	all := everyKind()
	allocations := testing.AllocsPerRun(10, func() {
		for _, texture := range all {
			s := geom.Surface{P: geom.V(1, 2, 3), UV: geom.Vec2{X: 0.3, Y: 0.6}, Ng: geom.V(0.6, 0, 0.8)}
			values(texture, &s)
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func BenchmarkEval(b *testing.B) {
	pixels := make([]uint8, 3*512*512)
	for i := range pixels {
		pixels[i] = uint8(180 - i%3*60 + i%41)
	}
	image := NewImage(bytesImage(512, 512, 3, pixels...))
	for _, bench := range []struct {
		name    string
		texture *Color
	}{
		{"constant", paint(0.8, 0.2, 0.1)},
		{"checkerboard", paint(0.8, 0.2, 0.1).Mix(paint(0, 0, 1), Checkerboard(Mapping{}))},
		{"image", image.Color(spectrum.Albedo)},
		{"channel", Grey(image.Float(Green))},
		{"fbm", Grey(FBM(identity, octaves))},
	} {
		b.Run(bench.name, func(b *testing.B) {
			var s geom.Surface
			var scratch spectrum.Sampled
			var sum float32
			for i := range b.N {
				s.UV = geom.Vec2{X: float32(i&1023) / 400, Y: float32(i&4095) / 3000}
				s.P = geom.V(s.UV.X, s.UV.Y, 0.3)
				sum += bench.texture.Eval(&s, wavelengths, &scratch)[0]
			}
			sink = sum
		})
	}
}

var sink float32
