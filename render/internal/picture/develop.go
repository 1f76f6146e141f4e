package picture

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
func (p *Picture) Develop() []float32 {
	return p.develop(func(x, y int) spectrum.RGB {
		c := p.pixel(x, y)
		return p.Film.Response.Apply(c.Scale(p.limit(c)))
	})
}

// limit returns the factor that brings a pixel within the film's MaxComponent. Whole pixels are
// limited, and keep their hue, so it means the same for every method.
func (p *Picture) limit(c spectrum.RGB) float32 {
	if limit := p.Film.MaxComponent; limit > 0 && c.Max() > limit {
		return limit / c.Max()
	}
	return 1
}

// develop returns three channels for each pixel.
func (p *Picture) develop(pixel func(x, y int) spectrum.RGB) []float32 {
	size := p.Size()
	channels := make([]float32, 3*size.X*size.Y)
	parallel.For(size.Y, p.Threads, func(_, y int) {
		row := channels[3*y*size.X:]
		for x := range size.X {
			c := pixel(x, y)
			row[3*x], row[3*x+1], row[3*x+2] = c.R, c.G, c.B
		}
	})
	return channels
}

// Denoised is Develop with the noise removed. It does without features if there are none.
func (p *Picture) Denoised() ([]float32, error) {
	halves, err := p.halves()
	if err != nil {
		return nil, err
	}
	channels := denoise.Denoise(halves, p.Threads)
	for i := 0; i < len(channels); i += 3 {
		c := spectrum.RGB{R: channels[i], G: channels[i+1], B: channels[i+2]}
		c = p.Film.Response.Apply(c.Scale(p.limit(c)))
		channels[i], channels[i+1], channels[i+2] = c.R, c.G, c.B
	}
	return channels, nil
}

// Variance returns an unbiased estimate of the variance of each value that Develop returns.
func (p *Picture) Variance() ([]float32, error) {
	halves, err := p.halves()
	if err != nil {
		return nil, err
	}
	return p.develop(func(x, y int) spectrum.RGB {
		_, noise := halves.At(x, y)
		noise = p.Film.Response.Apply(noise)
		return noise.Mul(noise).Clamp(math.MaxFloat32)
	}), nil
}

// minHalfShare is the least part of the picture's samples that a half can tell its noise from.
const minHalfShare = 0.02

// halves returns the picture with its noise, before the film's response.
func (p *Picture) halves() (*denoise.Picture, error) {
	own, all := float64(p.own.samples), float64(p.allSamples())
	resting := float64(p.extras.halfSamples)
	if !(min(resting, own-resting) > minHalfShare*all) {
		if p.inherited != nil {
			return nil, errors.New("an earlier release took nearly all the samples, and kept no halves to measure their noise by; render some more")
		}
		return nil, errors.New("there are too few samples to measure the noise by")
	}

	// Inherited samples are taken to be as noisy as the rest.
	share, exposure, dilution := resting/own, p.own.exposure(p.Pixels()), float32(math.Sqrt(own/all))
	var edgeShare, knownDirect float32
	if !p.ChainsOnly {
		edgeShare = features.EdgeShare(all / float64(p.Pixels()))
	}
	if p.extras.complete && !p.Draft { // the direct light of the others has not been filtered
		knownDirect = features.DirectShare(p.layout, all/float64(p.Pixels()))
	}
	return &denoise.Picture{
		EdgeShare: edgeShare, KnownDirect: knownDirect,
		Width: p.Size().X, Height: p.Size().Y, Share: float32(share), Features: p.extras.features,
		At: func(x, y int) (colour, noise spectrum.RGB) {
			colour, noise = p.pixel(x, y), p.extras.half.Noise(x, y, exposure, share)
			limit := p.limit(colour)
			return colour.Scale(limit), noise.Scale(limit * dilution)
		},
	}, nil
}

// Features returns what each pixel sees, or nil if that is not known. It must not be changed.
func (p *Picture) Features() []denoise.Features { return p.extras.features }

// Depths returns the depth at the centre of each pixel, or nil if that is not known. It must not be changed.
func (p *Picture) Depths() []float32 { return p.extras.depths }

// ChainLight is Develop for the light that chains carried. It returns nil if that was not kept.
func (p *Picture) ChainLight() []float32 {
	if p.extras.chainSamples == 0 {
		return nil
	}
	exposure := film.Exposure{Samples: float64(p.extras.chainSamples) / float64(p.Pixels())}
	return p.develop(func(x, y int) spectrum.RGB {
		return p.Film.Response.Apply(p.extras.chains.Pixel(x, y, exposure).Scale(p.limit(p.pixel(x, y))))
	})
}
