package estimator

import (
	"errors"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/film"
)

// Develop returns the picture so far, as three channels of linear sRGB, top row first.
func (e *Estimator) Develop() []float32 {
	return e.develop(func(x, y int) spectrum.RGB {
		c := e.pixel(x, y)
		return e.Film.Response.Apply(c.Scale(e.limit(c)))
	})
}

// limit returns the factor that brings a pixel within the film's MaxComponent. Whole pixels are
// limited, and keep their hue, so it means the same for every method.
func (e *Estimator) limit(c spectrum.RGB) float32 {
	if limit := e.Film.MaxComponent; limit > 0 && c.Max() > limit {
		return limit / c.Max()
	}
	return 1
}

// develop returns three channels for each pixel.
func (e *Estimator) develop(pixel func(x, y int) spectrum.RGB) []float32 {
	size := e.Size()
	channels := make([]float32, 3*size.X*size.Y)
	parallel.For(size.Y, e.Threads, func(_, y int) {
		row := channels[3*y*size.X:]
		for x := range size.X {
			c := pixel(x, y)
			row[3*x], row[3*x+1], row[3*x+2] = c.R, c.G, c.B
		}
	})
	return channels
}

// Denoised is Develop with the noise removed. It does without features if there are none.
func (e *Estimator) Denoised() ([]float32, error) {
	p, err := e.halves()
	if err != nil {
		return nil, err
	}
	channels := denoise.Denoise(p, e.Threads)
	for i := 0; i < len(channels); i += 3 {
		c := spectrum.RGB{R: channels[i], G: channels[i+1], B: channels[i+2]}
		c = e.Film.Response.Apply(c.Scale(e.limit(c)))
		channels[i], channels[i+1], channels[i+2] = c.R, c.G, c.B
	}
	return channels, nil
}

// Variance returns an unbiased estimate of the variance of each value that Develop returns.
func (e *Estimator) Variance() ([]float32, error) {
	p, err := e.halves()
	if err != nil {
		return nil, err
	}
	return e.develop(func(x, y int) spectrum.RGB {
		_, noise := p.At(x, y)
		noise = e.Film.Response.Apply(noise)
		return noise.Mul(noise).Clamp(math.MaxFloat32)
	}), nil
}

// minHalfShare is the least part of the picture's samples that a half can tell its noise from.
const minHalfShare = 0.02

// halves returns the picture with its noise, before the film's response.
func (e *Estimator) halves() (*denoise.Picture, error) {
	own, all := float64(e.state.Samples), float64(e.Totals().Samples)
	resting := float64(e.extras.HalfSamples)
	if !(min(resting, own-resting) > minHalfShare*all) {
		if e.state.Inherited != nil {
			return nil, errors.New("an earlier release took nearly all the samples, and kept no halves to measure their noise by; render some more")
		}
		return nil, errors.New("there are too few samples to measure the noise by")
	}

	// Inherited samples are taken to be as noisy as the rest.
	share, exposure, dilution := resting/own, e.exposure(), float32(math.Sqrt(own/all))
	var edgeShare float32
	if e.state.Plan.Ceiling > 0 { // otherwise chains find the lamps, and are not stratified
		edgeShare = features.EdgeShare(all / float64(e.Pixels()))
	}
	return &denoise.Picture{
		EdgeShare: edgeShare,
		Width:     e.Size().X, Height: e.Size().Y, Share: float32(share), Features: e.extras.features,
		At: func(x, y int) (colour, noise spectrum.RGB) {
			colour, noise = e.pixel(x, y), e.extras.half.Noise(x, y, exposure, share)
			limit := e.limit(colour)
			return colour.Scale(limit), noise.Scale(limit * dilution)
		},
	}, nil
}

// Features returns what each pixel sees, or nil if that is not known. It must not be changed.
func (e *Estimator) Features() []denoise.Features { return e.extras.features }

// ChainLight is Develop for the light that chains carried. It returns nil if that was not kept.
func (e *Estimator) ChainLight() []float32 {
	if e.extras.ChainSamples == 0 {
		return nil
	}
	exposure := film.Exposure{Samples: float64(e.extras.ChainSamples) / float64(e.Pixels())}
	return e.develop(func(x, y int) spectrum.RGB {
		return e.Film.Response.Apply(e.extras.chains.Pixel(x, y, exposure).Scale(e.limit(e.pixel(x, y))))
	})
}
