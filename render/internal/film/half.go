package film

import (
	"fmt"
	"io"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Half is the part of a Film that came from some of its rounds. The other half is the rest
// of the Film, which is where new light goes. So writers need know nothing of halves, and the
// Film's sums are the same with a Half and without.
type Half struct {
	film  *Film
	sums  []float32 // halfChannels for each pixel, in units of radiance
	whole *Half     // that it is a part of, or nil
}

// A pixel of a Half has the colour and the weight of its camera samples, and the colour of its splats.
const (
	halfWeight   = 3
	halfSplats   = 4
	halfChannels = 7

	// HalfBytes is the memory that a Half takes for each pixel.
	HalfBytes = 4 * halfChannels
)

// NewHalf returns a Half that has none of f's light.
func (f *Film) NewHalf() *Half {
	return &Half{film: f, sums: make([]float32, halfChannels*f.width*f.height)}
}

// split returns the sums of a pixel in h, and in the rest of the film.
func (h *Half) split(x, y int) (own *[halfChannels]float32, rest [halfChannels]float64) {
	f := h.film
	own = (*[halfChannels]float32)(h.sums[halfChannels*(y*f.width+x):])
	samples, splats := f.samples.at(x, y), f.splats.at(x, y)
	for c := range 3 {
		rest[c] = samples[c]*f.quantum - float64(own[c])
		rest[halfSplats+c] = splats[c]*f.quantum - float64(own[halfSplats+c])
	}
	rest[halfWeight] = samples[3]/weightOne - float64(own[halfWeight])
	return own, rest
}

// Swap makes h the rest of the film, so that what it held is added to from now on. No writer may be at work.
func (h *Half) Swap(threads int) {
	parallel.For(h.film.height, threads, func(_, y int) {
		for x := range h.film.width {
			own, rest := h.split(x, y)
			for c, sum := range rest {
				own[c] = finite(sum)
			}
		}
	})
}

func finite(x float64) float32 {
	if math.Abs(x) > math.MaxFloat32 {
		x = math.Copysign(math.MaxFloat32, x)
	}
	return float32(x)
}

// Noise returns (A − B)·√(s(1−s)) for a pixel, where A is the pixel as h has it, B is the pixel as
// the rest of the film has it, and s is the share of the samples that h has. Its mean is
// zero, and its variance is that of Film.Pixel.
func (h *Half) Noise(x, y int, e Exposure, share float64) spectrum.RGB {
	a, b := h.split(x, y)
	expected := e.Samples * float64(h.film.coverX[x]*h.film.coverY[y])
	if !(expected > 0) {
		return spectrum.RGB{}
	}
	splats := differenceFactors(share*expected, (1-share)*expected)

	// Camera samples go by the weights that they had, unless one half has next to none here.
	samples, weightA, weightB := splats, float64(a[halfWeight]), b[halfWeight]
	if h.whole != nil {
		own, rest := h.whole.split(x, y)
		weightA, weightB = float64(own[halfWeight]), rest[halfWeight]
	}
	if e.Whole && weightA > 0.02*weightB && weightB > 0.02*weightA {
		samples = differenceFactors(weightA, weightB)
	}
	channel := func(c int) float32 {
		return finite(samples[0]*float64(a[c]) - samples[1]*b[c] + splats[0]*float64(a[halfSplats+c]) - splats[1]*b[halfSplats+c])
	}
	return spectrum.RGB{R: channel(0), G: channel(1), B: channel(2)}
}

// differenceFactors returns what two sums of the given weights are multiplied by in Noise.
func differenceFactors(a, b float64) [2]float64 {
	scale := math.Sqrt(a*b) / (a + b)
	return [2]float64{scale / a, scale / b}
}

// Save writes a block for each row.
func (h *Half) Save(w io.Writer) error {
	return checkpoint.WriteRows(w, h.sums, halfChannels*h.film.width)
}

// Add adds a saved Half of a film of the same layout.
func (h *Half) Add(r io.Reader) error {
	size := halfChannels * h.film.width
	for y := range h.film.height {
		row, err := checkpoint.ReadFiniteFloats(r, size)
		if err != nil {
			return fmt.Errorf("row %d: %w", y, err)
		}
		for i, sum := range row {
			h.sums[y*size+i] = finite(float64(h.sums[y*size+i]) + float64(sum))
		}
	}
	return nil
}
