package denoise

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// measureLuck sets a band's luck to a few times the largest error near each pixel.
//
// Where one pixel in a hundred has a firefly in one half, one in ten thousand has one in both. The halves then agree, and
// the variance says nothing of it. But the fireflies around it tell how bright it can be, and they fade as the render goes on.
func (f *filter) measureLuck(b *band) {
	const sigma, margin = 7, 12 // under this Gaussian, the fourth root below is about a quarter of one error that stands alone
	b.luck = f.newPlane(b.grid)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			b.luck[i] = fourth(b.noise.mean(i)) + 1e-24
		}
	})
	f.blur(b.grid, b.luck, b.luck, sigma)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			b.luck[i] = margin * geom.Sqrt(geom.Sqrt(b.luck[i]))
		}
	})
}

// One half of a pixel may be fireflyRatio times as bright as what both halves have around it or as its known light. If the
// other half is too bright for luck, it may be highlightRatio times as bright as that. A regression would turn more into a blotch.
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
			least, most := -usual, fireflyRatio*usual
			if both := min(meanA, meanB); both > b.luck[i] {
				most = max(most, highlightRatio*both)
			}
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
