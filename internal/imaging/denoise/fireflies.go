package denoise

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// One half of a pixel may be fireflyRatio times as bright as what both halves have around it or as
// its known light, or highlightRatio times as bright as the other half. A regression would turn more into a blotch.
const (
	fireflyRatio   = 4.5
	highlightRatio = 4
)

// removeFireflies limits each half of a band. It does so from below too: where a pixel filter's
// weights nearly cancel, a pixel can be hugely negative, and the regression would make a black hole of it.
func (f *filter) removeFireflies(b *band) {
	defer f.scratch()()
	inBoth := f.newPlane(b.grid)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			inBoth[i] = positive(min(f.halves(b.colour.mean(i), b.noise.mean(i))))
		}
	})
	f.blur(b.grid, inBoth, inBoth, 2)

	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			meanA, meanB := f.halves(b.colour.mean(i), b.noise.mean(i))
			usual := max(inBoth[i], b.known.mean(i)) + darkest
			least, most := -usual, max(fireflyRatio*usual, highlightRatio*min(meanA, meanB))
			if least <= min(meanA, meanB) && max(meanA, meanB) <= most {
				continue
			}
			limited := func(mean, noiseFactor float32) spectrum.RGB {
				half := b.colour.at(i).Add(b.noise.at(i).Scale(noiseFactor))
				if limit := geom.Clamp(mean, least, most); limit != mean {
					return half.Scale(limit / mean)
				}
				return half
			}
			halfA, halfB := limited(meanA, f.ratio), limited(meanB, -1/f.ratio)
			b.colour.set(i, halfA.Scale(f.Share).Add(halfB.Scale(1-f.Share)))
			b.noise.set(i, halfA.Add(halfB.Scale(-1)).Scale(f.Share*f.ratio))
		}
	})
}
