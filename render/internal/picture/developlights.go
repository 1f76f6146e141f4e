package picture

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// lightPixel is pixel for the light of one group.
func (p *Picture) lightPixel(slot, x, y int) spectrum.RGB {
	return p.lights.films[slot].Pixel(x, y, p.own.exposure(p.Pixels()))
}

// limitAt returns the limit of a pixel, which holds for all its parts.
func (p *Picture) limitAt(x, y int) float32 {
	if p.Film.MaxComponent == 0 {
		return 1
	}
	return p.limit(p.pixel(x, y))
}

// DevelopLights is Develop for each of the light groups, which p must keep.
func (p *Picture) DevelopLights() [][]float32 {
	groups := make([][]float32, len(p.lights.films))
	for slot := range groups {
		groups[slot] = p.develop(func(x, y int) spectrum.RGB {
			return p.Film.Response.Apply(p.lightPixel(slot, x, y).Scale(p.limitAt(x, y)))
		})
	}
	return groups
}

// DenoisedLights divides what Denoised has returned among the light groups, which p must keep.
//
// The denoiser is not linear, so groups that are denoised apart do not add up to the picture. But they say well enough
// how a pixel's light is divided, and so each gets its part of the difference.
func (p *Picture) DenoisedLights(denoised []float32) ([][]float32, error) {
	whole, err := p.halves()
	if err != nil {
		return nil, err
	}
	groups := make([][]float32, len(p.lights.films))
	if len(groups) == 1 {
		return [][]float32{slices.Clone(denoised)}, nil
	}
	features := slices.Clone(whole.Features)
	for slot := range groups {
		groups[slot] = denoise.Denoise(p.lightHalves(*whole, slot, features), p.Threads)
		for c := range slices.Chunk(groups[slot], 3) {
			rgb := p.Film.Response.Apply(spectrum.RGB{R: c[0], G: c[1], B: c[2]})
			c[0], c[1], c[2] = rgb.R, rgb.G, rgb.B
		}
	}
	row := 3 * p.Size().X
	parallel.For(p.Size().Y, p.Threads, func(_, y int) {
		for i := y * row; i < (y+1)*row; i++ {
			apportion(denoised[i], groups, i)
		}
	})
	return groups, nil
}

// lightHalves returns the halves of one group, given the picture's. It puts the group's features in those that it is lent.
func (p *Picture) lightHalves(halves denoise.Picture, slot int, features []denoise.Features) *denoise.Picture {
	for i := range features { // a lamp that is in view emits only in its own group
		if emission := halves.Features[i].Emission; emission != (spectrum.RGB{}) {
			x, y := i%halves.Width, i/halves.Width
			share := p.lightPixel(slot, x, y).Size() / (p.pixel(x, y).Size() + 1e-30)
			features[i].Emission = emission.Scale(geom.Clamp(share, 0, 1))
		}
	}
	half, exposure, share := p.lights.halvesOf(p.extras.half)[slot], p.own.exposure(p.Pixels()), float64(halves.Share)
	halves.Features, halves.KnownDirect = features, 0 // the direct light is that of all groups together
	halves.At = func(x, y int) (colour, noise spectrum.RGB) {
		limit := p.limitAt(x, y)
		return p.lightPixel(slot, x, y).Scale(limit), half.Noise(x, y, exposure, share).Scale(limit)
	}
	return &halves
}

// apportion makes the i-th values of some groups add up to a total. Each changes in proportion to its size.
func apportion(total float32, groups [][]float32, i int) {
	const least = 1e-30 // so that black groups share alike
	missing, size := float64(total), 0.0
	for _, g := range groups {
		missing, size = missing-float64(g[i]), size+float64(geom.Abs(g[i]))+least
	}
	for _, g := range groups {
		g[i] = float32(float64(g[i]) + missing*(float64(geom.Abs(g[i]))+least)/size)
	}
}
