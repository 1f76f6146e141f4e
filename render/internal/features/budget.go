package features

import (
	"image"
	"math"
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/film"
)

// Every pixel gets a few samples, and more where those differ: at edges, on fine textures and in
// penumbras. A large picture gets fewer for each pixel, since its details are larger.
const (
	batch       = 2 * len(palettes) // gives both halves of a pixel's samples every palette
	maxSamples  = 256               // of one pixel
	edgeSamples = 100               // about how many the edge of a lamp gets

	// mostPerDeviation is how many more samples a pixel can use, for a relative standard deviation of one among them.
	mostPerDeviation = 150

	// Besides their first, the pixels get on average at most their share of extraSamples, within these bounds.
	// On rooms that render for 5 s, that is about where a second gains as much here as in the rounds.
	extraSamples          = 1.5e6
	leastExtra, mostExtra = 2, 32

	smallPicture = 1 << 18 // pixels
)

// allowance returns how many samples every pixel gets, and the most that they get besides on average.
func allowance(layout *film.Layout) (first int, extra float32) {
	pixels := layout.Window.Dx() * layout.Window.Dy()
	if first = batch; pixels > smallPicture && layout.Footprint() > 1 { // a wide filter shares samples among pixels
		first = len(palettes)
	}
	return first, geom.Clamp(extraSamples/float32(pixels), leastExtra, mostExtra)
}

// EdgeShare returns the weight that so many camera samples a pixel deserve at an edge, beside the
// features. The variance of n stratified samples of an edge goes as n^(−3/2) (Mitchell 1996).
func EdgeShare(samples float64) float32 {
	return float32(1 / (1 + math.Pow(edgeSamples/samples, 1.5)))
}

// DirectShare returns the weight that the features' direct light deserves, beside a picture of so many
// samples a pixel. Their own samples count double, since they go where they are needed.
func DirectShare(layout *film.Layout, samples float64) float32 {
	first, extra := allowance(layout)
	own := 2 * (float32(first) + extra)
	return own / (own + float32(samples))
}

// budget says how many samples a pixel gets.
type budget struct {
	first        int     // that every pixel gets
	perDeviation float32 // the same all over the picture, so that a plain wall leaves its samples to the furniture
}

// newBudget tries some pixels, to find the rate that the picture can afford.
func newBudget(v *View) budget {
	if v.Draft {
		return budget{first: len(palettes)}
	}
	window := v.Layout.Window.Size()
	first, extra := allowance(v.Layout)
	t, trials, work := newTracer(v), min(window.X*window.Y/8+1, 512), float32(1e-6)
	for i := range trials {
		var u sobol.Block
		sobol.At(0, uint64(i)).Block(&u, 0)
		samples := t.addSamples(nil, image.Pt(int(u[0]*float32(window.X)), int(u[1]*float32(window.Y))), 2*batch)
		work += deviation(samples, v.Typical) * cost(samples)
	}
	return budget{first, min(extra*float32(trials)/work, mostPerDeviation)}
}

// cost returns the mean work of some samples, relative to one that meets a diffuse surface at once.
func cost(samples []sample) float32 {
	rays := 0
	for i := range samples {
		rays += samples[i].rays
	}
	return (1 + float32(rays)/float32(len(samples))) / 3
}

// wanted returns how many samples a pixel should have. It is a power of two, since those are the most even.
func (b budget) wanted(deviation float32) int {
	count := geom.Clamp(b.perDeviation*deviation+float32(b.first), 0, maxSamples)
	return 1 << bits.Len(uint(count*math.Sqrt2)) / 2
}

// deviation returns about the relative standard deviation of what some samples of a pixel say of its colour, over
// the root of their cost. Direct light counts for less where the surface is plain, since the filter removes its noise there.
func deviation(samples []sample, typical float32) float32 {
	var brightness, emission, direct, surface float32
	before := &samples[len(samples)-1]
	for i := range samples {
		s := &samples[i]
		brightness += (s.Emission.Mean()+s.Direct.Mean())/typical + s.Albedo.Mean()
		emission += square((s.Emission.Mean() - before.Emission.Mean()) / typical)
		direct += square((s.Direct.Mean() - before.Direct.Mean()) / typical)
		surface += relative2(s.Albedo.Mean(), before.Albedo.Mean(), 0.2) + relative2(s.Reflected, before.Reflected, 0.2) +
			relative2(s.Depth, before.Depth, 1e-20) + relative2(s.Alpha, before.Alpha, 1) +
			s.Normal.Sub(before.Normal).Len2()/8 + 0.01*square(s.Occlusion-before.Occlusion)
		before = s
	}
	count := float32(len(samples))
	light := (emission + (0.15+min(4*surface/count, 0.5))*direct) / square(brightness/count+0.1)
	return geom.Sqrt(geom.Clamp((surface+light)/(2*count), 0, 100) / cost(samples))
}

func square(x float32) float32 { return x * x }

// relative2 returns the square of the difference of two numbers, relative to their sizes and a floor.
func relative2(a, b, floor float32) float32 {
	return square((a - b) / (geom.Abs(a) + geom.Abs(b) + floor))
}
