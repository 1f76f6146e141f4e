package target

import (
	"image"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func filled(size image.Point, value func(i int) float32) *imageio.Image {
	m := newImage(size)
	for i := range m.Floats {
		m.Floats[i] = value(i)
	}
	return m
}

func savedDensity(t *testing.T, m *imageio.Image) (Target, error) {
	path := filepath.Join(t.TempDir(), "density.pfm")
	if err := atomicfile.Write(path, func(w io.Writer) error { return imageio.EncodePFM(w, m) }); err != nil {
		t.Fatal(err)
	}
	return openDensity(path)
}

// moments returns a picture's sum, and sums that are weighted by place and by colour.
func moments(m *imageio.Image) (sums [4]float64) {
	for i, value := range m.Floats {
		x, y := float64(i/3%m.Width)/float64(m.Width), float64(i/3/m.Width+1)/float64(m.Height)
		for k, weight := range []float64{1, x * x, y * y, float64(i % 3)} {
			sums[k] += weight * float64(value)
		}
	}
	return sums
}

func TestEstimatesCentreOnTheExactAnswers(t *testing.T) {
	density := must(savedDensity(t, filled(image.Pt(5, 3), func(i int) float32 { return float32(i%7) - 1 })))
	for _, target := range []Target{parabola, peak, modes, ridge, density} {
		exact := must(target.Reference(t.Context(), Budget{})).Picture.Image()
		budget := Budget{SamplesPerPixel: 1 + 20_000/(exact.Width*exact.Height)}
		for _, sampler := range []Sampler{{}, {Mutation: mlt.Adaptive{}}} {
			var estimates [4][]float64
			for seed := range uint64(30) {
				run := must(target.Run(t.Context(), sampler, budget, seed<<32))
				for k, sum := range moments(run.Snapshots[len(snapshotFractions)].Picture) {
					estimates[k] = append(estimates[k], sum)
				}
			}
			for k, want := range moments(exact) {
				if p := stattest.Mean(estimates[k], want); p < stattest.Significance {
					t.Errorf("%s with %T: moment %d is biased, p = %g", target.Info().Name, sampler.Mutation, k, p)
				}
			}
		}
	}
}

func TestWorkCountsEveryEvaluation(t *testing.T) {
	for _, m := range []mlt.Mutation{nil, mlt.Large{}, mlt.MultipleTry{Tries: 8, Mutation: mlt.Large{}}, mlt.Langevin{Min: 0.1, Max: 0.1}} {
		counted, calls := *parabola, 0.0
		counted.f = func(u *mlt.Sample, s *splat) float64 { calls++; return parabola.f(u, s) }
		run := must(counted.Run(t.Context(), Sampler{Mutation: m}, Budget{Work: 500}, 1))
		if work := run.Snapshots[len(snapshotFractions)].Work; work != calls/96 || work < 500 || work > 510 {
			t.Errorf("%T made %v evaluations a pixel, and %v are reported", m, calls/96, work)
		}
	}
}

// Large steps on the parabola are accepted half the time, and short steps alone hardly move.
func TestChainFigures(t *testing.T) {
	budget := Budget{SamplesPerPixel: 1500}
	large := must(parabola.Run(t.Context(), Sampler{Mutation: mlt.Large{}}, budget, 1))
	timid := must(parabola.Run(t.Context(), Sampler{Mutation: mlt.Uniform{Size: 0.001}}, budget, 1))
	if rate := large.ByKind.Total().Rate(); math.Abs(rate-0.5) > 0.01 || large.Mutations != 1500*96*3/4 {
		t.Errorf("%d large steps were accepted at a rate of %v", large.Mutations, rate)
	}
	if large.Autocorrelation < 2 || large.Autocorrelation > 6 || timid.Autocorrelation < chainLength/4 {
		t.Errorf("autocorrelation times of %v for large steps and %v for timid ones", large.Autocorrelation, timid.Autocorrelation)
	}
}

func TestReferenceNoiseIsTakenOut(t *testing.T) {
	const deviation = 0.1 // of the estimate; the reference has twice its variance
	random, size := rand.New(rand.NewPCG(1, 1)), image.Pt(16, 16)
	noisy := func(size image.Point, deviation float64) *imageio.Image {
		return filled(size, func(int) float32 { return float32(5 + deviation*random.NormFloat64()) })
	}
	var absolute, relative []float64
	for range 100 {
		reference := must(fromHalves(noisy(image.Pt(size.X, 2*size.Y), 2*deviation), ""))
		d := must(reference.Measure(noisy(size, deviation)))
		absolute, relative = append(absolute, d.MSE), append(relative, d.RelativeMSE)
	}
	p := min(stattest.Mean(absolute, deviation*deviation), stattest.Mean(relative, deviation*deviation/(5.5*5.5)))
	if p < stattest.Significance {
		t.Errorf("the errors do not centre on the estimate's own, p = %g", p)
	}
}

func TestNeitherFirefliesNorNoiseAreMissingLight(t *testing.T) {
	quiet := must(fromHalves(filled(image.Pt(4, 8), func(int) float32 { return 3 }), ""))
	noisy := must(fromHalves(filled(image.Pt(4, 8), func(i int) float32 { return 2.5 + float32(i/48) }), ""))
	for _, c := range []struct {
		reference *Reference
		merged    mergedLight
		want      float64
	}{
		{quiet, mergedLight{4, 0.5}, 0.25}, {quiet, mergedLight{4, 0.005}, 0}, {quiet, mergedLight{3, 0.5}, 0},
		{quiet, mergedLight{}, 0}, {noisy, mergedLight{4, 0.5}, 0},
	} {
		if got := c.merged.missing(c.reference); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%+v: %v is missing, want %v", c.merged, got, c.want)
		}
	}
}

func TestLargePicturesAreAveragedDown(t *testing.T) {
	size, pixels := shrink(filled(image.Pt(2*LongerSide-1, 3), func(int) float32 { return 1 }))
	if size != image.Pt(LongerSide, 2) || len(slices.Compact(pixels)) != 1 || pixels[0] != white {
		t.Errorf("a white picture became %v at %v", pixels, size)
	}
}

func TestEveryNameOfARadianceFileIsAPicture(t *testing.T) {
	for _, name := range []string{"sky.hdr", "sky.pic", "sky.RGBE"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x80\x80\x81"), 0o666); err != nil {
			t.Fatal(err)
		}
		opener := Opener{LoadScene: scene.Load}
		if target, err := opener.open(path); err != nil || target.Info().IsScene {
			t.Errorf("%s is not opened as a density: %v", name, err)
		}
	}
}

func TestBlackIsRefused(t *testing.T) {
	if _, err := savedDensity(t, newImage(image.Pt(2, 2))); err == nil {
		t.Error("as a density, it was taken")
	}
	if _, err := fromHalves(newImage(image.Pt(2, 2)), ""); err == nil {
		t.Error("as a reference, it was taken")
	}
}

func TestCacheGivesTheBestThatIsGoodEnough(t *testing.T) {
	s := newReferenceCache(t.TempDir(), [32]byte{}, image.Pt(1, 1), "")
	for _, b := range []Budget{{Time: time.Second}, {Time: 10 * time.Second}, {Time: 3 * time.Second}, {SamplesPerPixel: 8}} {
		if err := s.store(newImage(image.Pt(1, 2)), b); err != nil {
			t.Fatal(err)
		}
	}
	for least, want := range map[Budget]Budget{
		{Time: time.Second}: {Time: 10 * time.Second}, {Time: time.Minute}: {},
		{SamplesPerPixel: 8}: {SamplesPerPixel: 8}, {SamplesPerPixel: 9}: {},
	} {
		if halves, got := s.find(least); (halves == nil) != (want == Budget{}) || halves != nil && got != want {
			t.Errorf("asked for %v, and got %v (found: %v)", least, got, halves != nil)
		}
	}
}
