package figures

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

// A filmTarget is the light of a scene, as a function for one chain. Where the picture is brighter than white, its paths count
// for that much less. So the histogram of the chain is the picture as it is shown, and the chain is not all spent on a lamp.
type filmTarget struct {
	space      *render.PathSpace
	strategies []render.Strategy // of every depth
	backdrop   *render.Image     // a quick render
}

// newFilmTarget returns that of the scene door, with a backdrop that is worth about so many steps.
func newFilmTarget(l experiment) (*filmTarget, error) {
	s, err := scene.LoadFS(scenes.FS, "door.pbrt")
	if err != nil {
		return nil, err
	}
	o := render.Options{Width: min(max(int(math.Sqrt(float64(l.steps))), 32), 240), SamplesPerPixel: 8, Seed: l.seed, Denoise: true, Draft: true, Abandon: true}
	t := new(filmTarget)
	if t.backdrop, err = render.Render(l.ctx, s, o); err != nil {
		return nil, err
	}
	for depth := range s.Summary().MaxDepth + 1 {
		for fromLight := range depth + 2 {
			t.strategies = append(t.strategies, render.Strategy{S: fromLight, T: depth + 2 - fromLight})
		}
	}
	t.space, err = render.NewPathSpace(s, o)
	return t, err
}

// luminance is that of three channels.
func luminance(c []float32) float64 {
	return float64(spectrum.RGB{R: c[0], G: c[1], B: c[2]}.Luminance())
}

// evaluate is an [mlt.Target], whose dimension zero chooses the strategy.
func (t *filmTarget) evaluate(u *mlt.Sample, made **render.LightPath) float64 {
	p := t.space.Evaluate(t.strategies[int(u.At(0)*float64(len(t.strategies)))], u.At)
	if *made = p; p == nil {
		return 0
	}
	pixel := image.Pt(int(math.Floor(p.Position[0])), int(math.Floor(p.Position[1])))
	if !pixel.In(t.backdrop.Bounds()) {
		return 0
	}
	return luminance(p.Colour[:]) / max(luminance(t.backdrop.Pix[3*(pixel.Y*t.backdrop.Width+pixel.X):]), 1)
}

// onSquare returns where a position in the picture is on the unit square, whose y runs up.
func (t *filmTarget) onSquare(at [2]float64) (x, y float64) {
	return min(max(at[0]/float64(t.backdrop.Width), 0), 1), min(max(1-at[1]/float64(t.backdrop.Height), 0), 1)
}

// pathStep is the small step on the film: Kelemen's, in every dimension but the one that chooses the strategy.
type pathStep struct{}

// Mutate implements [mlt.Mutation]. That dimension is the first that the target reads.
func (pathStep) Mutate(p *mlt.Proposal) {
	strategy := p.Coordinates[0]
	mlt.Kelemen{Min: 1.0 / 256, Max: 1.0 / 16}.Mutate(p)
	p.Coordinates[0] = strategy
}

// start returns a chain that records in a histogram. It has the textbook's share of large steps, and a resampled start.
func (t *filmTarget) start(h *filmHistogram, rng *rand.Rand) (*mlt.Chain[*render.LightPath], error) {
	const candidates = 5000
	starts, _, err := mlt.Starts(t.evaluate, candidates, 1, rng.Uint64())
	if err != nil {
		return nil, fmt.Errorf("the scene door: %w", err)
	}
	chain := &mlt.Chain[*render.LightPath]{
		Target:   t.evaluate,
		Mutation: mlt.Mixture{{Weight: bookLarge, Mutation: mlt.Large{}}, {Weight: 1 - bookLarge, Mutation: pathStep{}}},
		Record: func(p **render.LightPath, weight float64) {
			x, y := t.onSquare((*p).Position)
			h.add(x, y, (*p).Colour, weight)
		},
	}
	chain.Start(starts[0], rng.Uint64())
	return chain, nil
}

// A filmHistogram has the expected visits of a chain to each of its pixels, in the colours of their paths.
type filmHistogram struct {
	width, height int
	sums          []float32
}

func newFilmHistogram(width, height int) *filmHistogram {
	return &filmHistogram{width, height, make([]float32, 3*width*height)}
}

// add records a point of the unit square.
func (h *filmHistogram) add(x, y float64, colour [3]float32, weight float64) {
	pixel := min(int((1-y)*float64(h.height)), h.height-1)*h.width + min(int(x*float64(h.width)), h.width-1)
	for i, c := range colour {
		h.sums[3*pixel+i] += c * float32(weight/luminance(colour[:]))
	}
}

// meanLuminance returns that of a picture, in which no pixel counts as brighter than some limit.
func meanLuminance(pix []float32, limit float64) (sum float64) {
	for c := range slices.Chunk(pix, 3) {
		sum += min(luminance(c), limit)
	}
	return 3 * sum / float64(len(pix))
}

// develop returns the histogram with the brightness of the target, as a histogram on a line is given the area of f.
func (h *filmHistogram) develop(t *filmTarget) *imageio.Image {
	scale := float32(meanLuminance(t.backdrop.Pix, 1) / max(meanLuminance(h.sums, math.Inf(1)), 1e-30))
	return &imageio.Image{Width: h.width, Height: h.height, Channels: 3, Floats: mapSlice(h.sums, func(x float32) float32 { return x * scale })}
}

// show returns a picture as a screen shows it.
func show(m *imageio.Image) *image.RGBA { return picture.Look{}.Show(m) }
