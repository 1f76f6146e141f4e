package estimator

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/film"
)

// Keep says what an Estimator keeps besides its film, for denoising and for layers. None of it
// changes the film. An Estimator that is restored also keeps what the saved one did.
type Keep struct {
	Halves   bool // two independent halves of the film
	Features bool // what the pixels see: see TraceFeatures
	Chains   bool // a film of the chains' light alone
}

// extras are what Keep names. Each is nil if it is not kept.
type extras struct {
	savedExtras
	half     *film.Half
	features []denoise.Features
	chains   *film.Film
}

// savedExtras says which extras follow the films in a checkpoint.
type savedExtras struct {
	HalfSamples  int64 // in the half that is not being added to
	ChainSamples int64 // taken while the chains' film was kept
	HasFeatures  bool
}

// ExtraBytes returns the memory of what is kept.
func (s *Settings) ExtraBytes() (bytes int64) {
	if s.Keep.Halves {
		bytes += s.area() * film.HalfBytes
	}
	if s.Keep.Features {
		bytes += s.area() * features.Bytes
	}
	if s.Keep.Chains {
		bytes += s.filmBytes(s.Threads)
	}
	return bytes
}

// TraceFeatures traces the features, unless e has them. It gives up if ctx is cancelled.
func (e *Estimator) TraceFeatures(ctx context.Context, w *world.World) {
	if e.extras.features == nil {
		e.extras.features = features.Trace(ctx, &features.View{
			World: w, Model: &e.Camera, Camera: camera.New(&e.Camera, e.layout.Size, e.layout.Window), Layout: e.layout,
			MaxDepth: e.MaxDepth, HideSky: e.Transparent, Typical: e.film.Typical(),
		}, e.Threads)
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
func (e *Estimator) prepareExtras(samples int64) {
	x := &e.extras
	resting, growing := x.HalfSamples, e.state.Samples-x.HalfSamples
	if e.Keep.Halves && float64(growing) > halfLead*float64(resting) && (resting == 0 || (growing-resting)*minTurn >= e.Pixels()) {
		if x.half == nil {
			x.half = e.film.NewHalf()
		}
		x.half.Swap(e.Threads)
		x.HalfSamples = growing
	}
	if e.Keep.Chains && x.chains == nil {
		x.chains = film.New(e.layout, e.film.Typical(), e.Threads)
	}
	if x.chains != nil {
		x.ChainSamples += samples
		for i, w := range e.workers {
			w.chains.layer = x.chains.Writer(i)
		}
	}
}

// manifest returns what save will write.
func (x *extras) manifest() savedExtras {
	return savedExtras{x.HalfSamples, x.ChainSamples, x.features != nil}
}

func (x *extras) save(w io.Writer, width int) error {
	if x.HalfSamples > 0 {
		if err := x.half.Save(w); err != nil {
			return err
		}
	}
	if x.ChainSamples > 0 {
		if err := x.chains.Save(w); err != nil {
			return err
		}
	}
	return features.Save(w, x.features, width)
}

// loadExtras adds the extras of a saved Estimator to e's. The features are the same in every shard that has them.
func (e *Estimator) loadExtras(r io.Reader, s *State) (err error) {
	x, saved := &e.extras, s.Extras
	saved.ChainSamples = min(saved.ChainSamples, s.Samples) // some files of version 2 count samples that merging left out of a round
	if min(saved.HalfSamples, saved.ChainSamples) < 0 || saved.HalfSamples > s.Samples {
		return errors.New("its halves or its chains have an impossible count of samples")
	}
	if saved.HalfSamples > 0 {
		if x.half == nil {
			x.half = e.film.NewHalf()
		}
		if err := x.half.Add(r); err != nil {
			return fmt.Errorf("its half: %w", err)
		}
	}
	if saved.ChainSamples > 0 {
		if x.chains == nil {
			x.chains = film.New(e.layout, 1, max(len(e.workers), 1))
		}
		if err := x.chains.Add(r, x.ChainSamples == 0); err != nil {
			return fmt.Errorf("its chains' film: %w", err)
		}
	}
	if saved.HasFeatures {
		if x.features, err = features.Load(r, e.Size(), x.features); err != nil {
			return fmt.Errorf("its features: %w", err)
		}
	}
	x.HalfSamples, x.ChainSamples = x.HalfSamples+saved.HalfSamples, x.ChainSamples+saved.ChainSamples
	return nil
}
