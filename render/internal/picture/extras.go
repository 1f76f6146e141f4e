package picture

import (
	"context"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/film"
)

// extras are what Keep names. Each is nil if it is not kept.
type extras struct {
	half        *film.Half
	halfSamples int64 // in the half that is not being added to

	chains       *film.Film
	chainSamples int64 // taken while that was kept

	features []denoise.Features
	complete bool      // the features have all their channels, which those of an earlier release lack
	depths   []float32 // nil beside the features of an earlier release
}

// TraceFeatures traces the features and the depths, unless p has both. It gives up if ctx is cancelled.
func (p *Picture) TraceFeatures(ctx context.Context, w *world.World) {
	if p.extras.complete && p.extras.depths != nil {
		return
	}
	view := &features.View{
		World: w, Model: &p.Camera, Camera: camera.New(&p.Camera, p.layout.Size, p.layout.Window), Layout: p.layout,
		MaxDepth: p.MaxDepth, HideSky: p.Transparent, Typical: p.own.film.Typical(), Draft: p.Draft,
	}
	depths := features.Depths(ctx, view, p.Threads)
	if traced := features.Trace(ctx, view, p.Threads); traced != nil {
		p.extras.features, p.extras.complete, p.extras.depths = traced, true, depths
	}
}

// A half takes rounds until it has halfLead times the samples of the other. Long turns keep the
// stratification of the samples within each half, so that the halves do not overstate the noise.
// A swap looks at every pixel, so a turn also has at least one sample for every minTurn pixels.
const (
	halfLead = 1.5
	minTurn  = 64
)

// prepareExtras readies the extras for a round of so many samples. A round goes to one half
// whole, with its chains and their seed paths, so the halves are independent.
func (p *Picture) prepareExtras(samples int64) {
	x := &p.extras
	resting, growing := x.halfSamples, p.own.samples-x.halfSamples
	if p.Keep.Halves && float64(growing) > halfLead*float64(resting) && (resting == 0 || (growing-resting)*minTurn >= p.Pixels()) {
		if x.half == nil {
			x.half = p.own.film.NewHalf()
		}
		x.half.Swap(p.Threads)
		for _, half := range p.lights.halvesOf(x.half) {
			half.Swap(p.Threads)
		}
		x.halfSamples = growing
	}
	if p.Keep.Chains && x.chains == nil {
		x.chains = film.New(p.layout, p.own.film.Typical(), p.writers)
	}
	if x.chains != nil {
		x.chainSamples += samples
	}
}

// ChainWriter returns a thread's way to the film of the chains' light alone, or nil if that is not kept.
func (p *Picture) ChainWriter(thread int) *film.Writer {
	if p.extras.chains == nil {
		return nil
	}
	return p.extras.chains.Writer(thread)
}
