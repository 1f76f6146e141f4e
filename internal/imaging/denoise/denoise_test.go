package denoise

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// synthetic is a picture whose truth is known: a fine texture under a gradient of light and a
// sharp shadow. Only the texture is among its features.
type synthetic struct {
	Picture
	truth  []spectrum.RGB
	halves [2][]spectrum.RGB
}

// newSynthetic gives each half a relative standard deviation, which is shared by squares of blotch pixels a side.
func newSynthetic(width, height int, deviation float32, blotch int) *synthetic {
	s := &synthetic{Picture: Picture{Width: width, Height: height, Share: 0.5}}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range width * height {
		x, y := i%width, i/width
		albedo, light := spectrum.RGB{R: 0.3 + 0.5*random.Float32(), G: 0.5, B: 0.2 + 0.4*float32(x/3%2)}, 1+float32(x)/64
		if 2*x+y > width {
			light *= 6
		}
		s.Features = append(s.Features, Features{Albedo: albedo, Normal: geom.Vec{Z: 1}, Depth: 1, Alpha: 1})
		s.truth = append(s.truth, albedo.Scale(light))
	}
	for h := range s.halves {
		factors := make([]float32, width*height)
		for i := range factors {
			factors[i] = 1 + deviation*float32(random.ExpFloat64()-1)
			s.halves[h] = append(s.halves[h], s.truth[i].Scale(factors[i/width/blotch*width+i%width/blotch]))
		}
	}
	s.At = func(x, y int) (colour, noise spectrum.RGB) {
		a, b := s.halves[0][y*width+x].Scale(0.5), s.halves[1][y*width+x].Scale(0.5)
		return a.Add(b), a.Add(b.Scale(-1))
	}
	return s
}

func (s *synthetic) raw() (picture []float32) {
	for i := range s.truth {
		c, _ := s.At(i%s.Width, i/s.Width)
		picture = append(picture, c.R, c.G, c.B)
	}
	return picture
}

// gain returns the relative MSE of the raw picture over that of another.
func (s *synthetic) gain(picture []float32) float64 {
	errorOf := func(picture []float32) (sum float64) {
		for i, truth := range s.truth {
			sum += math.Pow(float64(pixelOf(picture, i).Add(truth.Scale(-1)).Size()/truth.Mean()), 2)
		}
		return sum
	}
	return errorOf(s.raw()) / errorOf(picture)
}

func (s *synthetic) checkBrightness(t *testing.T, picture []float32) {
	t.Helper()
	var got, want float64
	for i, x := range s.raw() {
		got, want = got+float64(picture[i]), want+float64(x)
	}
	if !(math.Abs(got/want-1) < 0.005) {
		t.Errorf("the picture is %v times as bright as the raw one", got/want)
	}
}

func TestErrorFallsAtEveryLevelOfNoise(t *testing.T) {
	for _, c := range []struct {
		deviation float32
		blotch    int
		gain      float64
	}{{1, 1, 15}, {0.3, 1, 15}, {0.3, 4, 2}, {0.03, 1, 3}, {0.001, 1, 0.99}, {0.00003, 1, 0.99}} {
		s := newSynthetic(96, 80, c.deviation, c.blotch)
		picture := Denoise(&s.Picture, 2)
		if gain := s.gain(picture); !(gain >= c.gain) {
			t.Errorf("%+v: the gain is %.3g", c, gain)
		}
		s.checkBrightness(t, picture)
	}
}

func TestPictureWithNoNoiseIsLeftAlone(t *testing.T) {
	s := newSynthetic(50, 40, 0, 1)
	for _, s.Features = range [][]Features{s.Features, nil} {
		near := func(a, b float32) bool { return geom.Abs(a-b) <= 1e-3*b }
		if !slices.EqualFunc(Denoise(&s.Picture, 1), s.raw(), near) {
			t.Errorf("it changed, with %d features", len(s.Features))
		}
	}
}

func TestFirefliesGoAndTheirLightStays(t *testing.T) {
	s := newSynthetic(96, 80, 0.2, 1)
	for i := 7; i < len(s.truth); i += 61 {
		s.halves[i%2][i] = s.halves[i%2][i].Scale(60)
	}
	picture := Denoise(&s.Picture, 1)
	s.checkBrightness(t, picture)
	for i, truth := range s.truth {
		if ratio := pixelOf(picture, i).Mean() / truth.Mean(); ratio > 8 {
			t.Fatalf("pixel %d is %.3g times too bright, where a firefly was 30 times", i, ratio)
		}
	}
}

func TestLoneHighlightStaysInItsPixel(t *testing.T) {
	const pixel = 20*64 + 10
	for _, other := range []float32{1, 1e4} { // found by one half, or by both
		s := newSynthetic(64, 48, 0.1, 1)
		s.halves[0][pixel], s.halves[1][pixel] = s.truth[pixel].Scale(1e4), s.truth[pixel].Scale(other)
		picture := Denoise(&s.Picture, 1)
		if kept := picture[3*pixel] / s.raw()[3*pixel]; kept < 0.95 {
			t.Errorf("%v: the highlight keeps %v of its light", other, kept)
		}
		if glow := picture[3*(pixel+2)] / s.truth[pixel+2].R; glow > 1.2 {
			t.Errorf("%v: a pixel near it is %v times too bright", other, glow)
		}
	}
}

// newWall returns a plain wall whose halves have rare bright samples, as a few paths a pixel do.
func newWall(width, height int) *synthetic {
	s, random := newSynthetic(width, height, 0, 1), rand.New(rand.NewPCG(5, 6))
	for i := range s.truth {
		s.truth[i], s.Features[i].Albedo = grey(1), grey(0.5)
		for h := range s.halves {
			s.halves[h][i] = grey(0.8 + 0.2*float32(math.Exp(1.5*random.NormFloat64()-1.125)))
		}
	}
	return s
}

func TestPlainWallHasNoSpecksOrSmudges(t *testing.T) {
	s := newWall(192, 128)
	s.halves[0][40*192+50] = grey(300)
	s.halves[0][90*192+20], s.halves[1][90*192+20] = grey(-100), grey(-200)
	s.halves[0][70*192+150], s.halves[1][70*192+150] = grey(1001), grey(-999)
	picture := Denoise(&s.Picture, 1)
	if least, most := slices.Min(picture), slices.Max(picture); least < 0.92 || most > 1.15 {
		t.Errorf("a wall of brightness one ranges from %v to %v", least, most)
	}
	s.checkBrightness(t, picture)
}

func TestHalvesThatAgreeMakeAHighlightOnlyWhereFirefliesAreRare(t *testing.T) {
	brightness := func(pixel int, fireflies bool) float32 {
		s := newSynthetic(96, 80, 0.1, 1)
		for i := 7; fireflies && i < len(s.truth); i += 61 {
			s.halves[i%2][i] = s.truth[i].Scale(12)
		}
		s.halves[0][pixel], s.halves[1][pixel] = s.truth[pixel].Scale(12), s.truth[pixel].Scale(12)
		return pixelOf(Denoise(&s.Picture, 1), pixel).Mean() / s.truth[pixel].Mean()
	}
	for _, pixel := range []int{20*96 + 15, 30 * 96} { // the second is at the picture's edge
		if among, alone := brightness(pixel, true), brightness(pixel, false); among > 1.5 || alone < 10 {
			t.Errorf("pixel %d, with 12 times its light in both halves, has %.3g times among such fireflies and %.3g times alone", pixel, among, alone)
		}
	}
}

// Each of these patterns is one pixel wide and fainter than the noise, so only its feature can tell of it.
func TestFaintPatternsOfTheFeaturesSurvive(t *testing.T) {
	for name, mark := range map[string]func(f *Features, light float32){
		"emission":  func(f *Features, light float32) { f.Emission = grey(light) },
		"direct":    func(f *Features, light float32) { f.Direct = grey(light) },
		"reflected": func(f *Features, light float32) { f.Reflected = light / 2 },
	} {
		s, random := newWall(64, 48), rand.New(rand.NewPCG(7, 8))
		s.KnownDirect = 1
		for i := range s.truth {
			light := 0.2 * float32(random.IntN(2))
			mark(&s.Features[i], light)
			s.truth[i], s.halves[0][i], s.halves[1][i] = grey(1+light), s.halves[0][i].Add(grey(light)), s.halves[1][i].Add(grey(light))
		}
		if gain := s.gain(Denoise(&s.Picture, 1)); !(gain > 40) { // with the pattern wiped out it is about ten
			t.Errorf("%s: the gain is %.3g", name, gain)
		}
	}
}

func TestWrongDirectLightDoesNotStopConvergence(t *testing.T) {
	s, random := newSynthetic(64, 48, 0.003, 1), rand.New(rand.NewPCG(9, 10))
	s.KnownDirect = 1
	for i, truth := range s.truth {
		s.Features[i].Direct = truth.Mul(spectrum.RGB{R: random.Float32(), G: random.Float32(), B: random.Float32()})
	}
	if gain := s.gain(Denoise(&s.Picture, 1)); !(gain > 0.8) { // the error of that light is thousands of times the raw one
		t.Errorf("the gain is %.3g", gain)
	}
}

func TestSmoothDirectLowersItsErrorUnlessCancelled(t *testing.T) {
	s := newSynthetic(64, 48, 0.3, 1)
	noise := make([]spectrum.RGB, len(s.truth))
	for i := range noise {
		s.Features[i].Direct, noise[i] = s.At(i%s.Width, i/s.Width)
	}
	gain := func(ctx context.Context) float64 {
		SmoothDirect(ctx, s.Features, noise, s.Width, 2)
		var picture []float32
		for _, f := range s.Features {
			picture = append(picture, f.Direct.R, f.Direct.G, f.Direct.B)
		}
		return s.gain(picture)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if none, some := gain(cancelled), gain(t.Context()); none != 1 || !(some > 8) {
		t.Errorf("the gain is %.3g, and %.3g if it is cancelled", some, none)
	}
}

func TestThreadsChangeNothingAndBandsLittle(t *testing.T) {
	s := newSynthetic(70, 200, 0.3, 1)
	whole, banded := Denoise(&s.Picture, 1), denoiseInBands(&s.Picture, 1, 4*cellSize)
	if !slices.Equal(whole, Denoise(&s.Picture, 5)) {
		t.Error("the picture depends on the threads")
	}
	if ratio := s.gain(banded) / s.gain(whole); math.Abs(ratio-1) > 0.05 {
		t.Errorf("bands change the error by a factor of %v", ratio)
	}
}

func TestExtremePicturesStayFinite(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	values := []float32{0, 0, 1e-35, 1e-10, 1, -1, 1e10, 1e30}
	for range 60 {
		s := newSynthetic(1+random.IntN(20), 1+random.IntN(20), 1, 1)
		s.KnownDirect = random.Float32()
		s.Share = 0.02 + 0.96*random.Float32()
		some := values[random.IntN(4):][:1+random.IntN(5)]
		value := func() float32 { return some[random.IntN(len(some))] }
		for i := range s.truth {
			s.halves[0][i], s.halves[1][i] = grey(value()), spectrum.RGB{R: value(), B: value()}
			s.Features[i].Emission, s.Features[i].Direct, s.Features[i].Depth = grey(value()), grey(value()), value()
		}
		if slices.ContainsFunc(Denoise(&s.Picture, 1), func(x float32) bool { return x-x != 0 }) {
			t.Fatalf("a %d×%d picture of %v has a value that is not finite", s.Width, s.Height, some)
		}
	}
}

func BenchmarkDenoise(b *testing.B) {
	s := newSynthetic(1280, 720, 0.5, 1)
	for b.Loop() {
		Denoise(&s.Picture, 1)
	}
}
