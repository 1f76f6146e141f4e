package denoise

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// firefly is light that was taken out of a pixel before filtering.
type firefly struct {
	x, y  int
	light spectrum.RGB
}

// One half of a pixel may be fireflyRatio times as bright as what both halves have around it,
// or highlightRatio times as bright as the other half. A regression would turn more into a blotch.
const (
	fireflyRatio   = 7
	highlightRatio = 4
)

// removeFireflies limits each half of a band, and returns what it took from the picture's rows from top up to bottom.
func (f *filter) removeFireflies(b *band, top, bottom int) []firefly {
	defer f.scratch()()
	inBoth := f.newPlane(b.grid)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			inBoth[i] = positive(min(f.halves(b.colour.mean(i), b.noise.mean(i))))
		}
	})
	f.blur(b.grid, inBoth, inBoth, 2)

	byRow := make([][]firefly, b.height)
	shares, noiseScale := [2]float32{f.Share, 1 - f.Share}, f.Share*f.ratio
	noiseSigns := [2]float32{noiseScale, -noiseScale}
	f.eachRow(b.grid, func(y, start, end int) {
		for i := start; i < end; i++ {
			meanA, meanB := f.halves(b.colour.mean(i), b.noise.mean(i))
			limit := max(fireflyRatio*(inBoth[i]+darkest), highlightRatio*min(meanA, meanB))
			if meanA <= limit && meanB <= limit {
				continue
			}
			colour, noise := b.colour.at(i), b.noise.at(i)
			half, excess := 0, colour.Add(noise.Scale(f.ratio)).Scale(1-limit/meanA)
			if meanB > meanA {
				half, excess = 1, colour.Add(noise.Scale(-1/f.ratio)).Scale(1-limit/meanB)
			}
			b.colour.set(i, colour.Add(excess.Scale(-shares[half])))
			b.noise.set(i, noise.Add(excess.Scale(-noiseSigns[half])))
			light := excess.Mul(b.divisor.at(i)).Scale(shares[half] * f.typical)
			byRow[y] = append(byRow[y], firefly{x: i - start, y: b.top + y, light: light})
		}
	})
	return slices.Concat(byRow[top-b.top : bottom-b.top]...)
}
