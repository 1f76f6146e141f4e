package denoise

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Picture is a render that was made in two independent halves, A and B.
type Picture struct {
	Width, Height int

	// Share is the fraction s of the samples that A has. It is above zero and below one.
	Share float32

	// At returns the colour of a pixel, s·A + (1−s)·B, and its noise, (A − B)·√(s(1−s)). The noise
	// has a mean of zero, and the same variance and correlation between pixels as the colour's
	// error. At is called from many goroutines at once.
	At func(x, y int) (colour, noise spectrum.RGB)

	// Features has an entry for each pixel, top row first. If it is nil, the colours alone guide the filter.
	Features []Features

	// At the edge of a lamp, the picture and the features both estimate how much of a pixel it
	// covers. EdgeShare is the weight that the picture deserves there, from zero to one.
	EdgeShare float32

	// KnownDirect is the part of the features' direct light that is taken out before filtering, and
	// put back after, from zero to one. At zero that light only guides the filter, and may be wrong.
	KnownDirect float32
}

// Features describe what a pixel sees, with little noise. They are those of the first rough
// surface, behind any mirrors and glass, and have been through the picture's pixel filter.
//
// Glass and smooth coats show two things at once. The albedo, the normal and the occlusion are those
// of the one with the greater share. The emission and the direct light are sums over both.
type Features struct {
	Albedo    spectrum.RGB
	Normal    geom.Vec     // the shading normal, facing the ray; shorter than one at an edge
	Emission  spectrum.RGB // the radiance of the lamps and sky that are seen
	Direct    spectrum.RGB // the radiance that comes by one bounce from a light
	Reflected float32      // the albedo of what has the lesser share, times that share
	Occlusion float32      // how much of the surface's view is blocked within some pixels' distance
	Depth     float32      // of the nearest surface, even a mirror, or zero for none
	Alpha     float32      // how much of the sky is hidden
}

// A large picture is filtered in bands of rows, which bounds the memory. Each is filtered
// together with the rows about it that bear on it.
const (
	bandPixels = 1 << 20
	bandMargin = 3 * cellSize
)

// Denoise returns the picture without its noise, as red, green and blue, top row first.
func Denoise(p *Picture, threads int) []float32 { return denoiseInBands(p, threads, bandRows(p.Width)) }

func bandRows(width int) int { return max(bandPixels/width/cellSize*cellSize, 4*bandMargin) }

// denoiseInBands is Denoise in bands of so many rows, which is a multiple of cellSize.
func denoiseInBands(p *Picture, threads, rows int) []float32 {
	f := newFilter(p, typicalRadiance(p), threads)
	out := make([]float32, 3*p.Width*p.Height)
	ledger := newLedger(p.Width, p.Height)
	for top := 0; top < p.Height; top += rows {
		b := f.demodulate(top, rows)
		f.measureLuck(b)
		f.removeFireflies(b)
		smooth := f.filterScales(&b.scale, scales)
		f.restoreDetail(&b.scale, &smooth)
		f.removePeaks(b, &smooth)
		f.removeSpecks(&b.scale, &smooth)
		f.modulate(out, b, &smooth)
		ledger.record(f, out, b)
	}
	ledger.restore(f, out)
	return out
}

// filter is one call of Denoise or SmoothDirect.
type filter struct {
	*Picture
	workspace
	typical      float32 // the unit of radiance in all planes
	ratio        float32 // √((1−s)/s)
	surfacesOnly bool    // it ignores what the features say of the light
}

func newFilter(p *Picture, typical float32, threads int) *filter {
	return &filter{Picture: p, workspace: workspace{threads: threads}, typical: typical, ratio: geom.Sqrt((1 - p.Share) / p.Share)}
}

// halves returns what the halves A and B have, of a quantity that is linear in the picture.
func (f *filter) halves(colour, noise float32) (a, b float32) {
	return colour + noise*f.ratio, colour - noise/f.ratio
}

// typicalRadiance returns the mean of the pixels that are lit, with the brightest tenth cut down
// to the rest, so that lamps and windows do not decide it.
func typicalRadiance(p *Picture) float32 {
	var lit []float32
	step := max(int(geom.Sqrt(float32(p.Width*p.Height))/128), 1)
	for y := 0; y < p.Height; y += step {
		for x := 0; x < p.Width; x += step {
			if colour, _ := p.At(x, y); colour.Mean() > 1e-30 {
				lit = append(lit, colour.Mean())
			}
		}
	}
	if len(lit) == 0 {
		return 1
	}
	slices.Sort(lit)
	var sum float64
	for _, x := range lit {
		sum += float64(min(x, lit[len(lit)*9/10]))
	}
	return float32(sum / float64(len(lit)))
}
