package denoise

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

const (
	// A pixel gets half of the change if the light of its neighbours spans plainRange of its brightness,
	// or if its albedo, normal and depth are at a distance of plainDistance from theirs, as in window.weigh.
	plainRange, plainDistance = 0.13, 0.07

	// It also gets half if it stands out by speckDeviations standard deviations of the raw picture, since more
	// is not noise, or by faintestSpeck of its brightness, since less is not seen.
	speckDeviations, faintestSpeck = 8, 0.03
)

// removeSpecks takes a pixel on a plain surface to the median of its neighbours, as far as noise can explain their difference.
//
// Among a million pixels, some have both halves too bright by chance. They pass for detail, and
// their error is small. But on a wall that is otherwise smooth they are all that the eye sees.
func (f *filter) removeSpecks(s *scale, smooth *estimate) {
	defer f.scratch()()
	mean := f.newPlane(s.grid)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			mean[i] = smooth.colour.mean(i) - s.features[emittedLight][i] // a star is no speck
		}
	})
	s.extend(mean)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			values := s.neighbours(mean, i)
			slices.Sort(values[:])
			median := (values[3] + values[4]) / 2
			brightness := positive(median) + darkest
			unevenness := fourth((values[6] - values[1]) / (plainRange * brightness))
			for k := range logDepth + 1 {
				unevenness += square(roles[k].sharpness*(s.features[k][i]-s.meanAround(s.features[k], i))) / plainDistance
			}
			change, noise := median-mean[i], geom.Sqrt(s.variance[i])*(positive(median)+logOffset)
			change /= 1 + unevenness + fourth(change/(speckDeviations*noise+1e-6)) + fourth(faintestSpeck*brightness/(geom.Abs(change)+1e-6))
			if colour := smooth.colour.at(i); colour.Mean() > darkest/100 {
				smooth.colour.set(i, colour.Scale(1+change/colour.Mean()))
			}
		}
	})
}

// A pixel loses half of its peak if that is faintestPeak of its neighbours' brightness. Fainter ones are left for the sake of fine caustics.
const faintestPeak = 0.3

// removePeaks does for textures, corners and edges what removeSpecks does for plain surfaces. It takes a pixel down to
// the second brightest of its neighbours, as far as luck can explain their difference and the features' light cannot.
func (f *filter) removePeaks(b *band, smooth *estimate) {
	defer f.scratch()()
	mean, modulated, lit := f.newPlane(b.grid), f.newPlane(b.grid), f.newPlane(b.grid)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			mean[i], lit[i] = smooth.colour.mean(i), b.features[emittedLight][i]+b.features[directLight][i]
			modulated[i] = mean[i] * b.divisor.mean(i)
		}
	})
	b.reflect(mean, modulated, lit)
	f.eachRow(b.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			around := b.secondAround(mean, i)
			if mean[i] <= max(around, darkest/100) {
				continue
			}
			// It must stand out with the albedo and without, or else it is a part of the texture.
			peak := min(mean[i]-around, (modulated[i]-b.secondAround(modulated, i))/b.divisor.mean(i))
			if peak -= positive(lit[i] - b.meanAround(lit, i)); peak > 0 {
				peak /= 1 + fourth(peak/b.luck[i]) + fourth(faintestPeak*(positive(around)+darkest/10)/peak)
				smooth.colour.set(i, smooth.colour.at(i).Scale(1-min(peak/mean[i], 1)))
			}
		}
	})
}

// neighbours returns the eight values around a pixel.
func (g grid) neighbours(p plane, i int) [8]float32 {
	above, below := i-g.stride(), i+g.stride()
	return [...]float32{p[above-1], p[above], p[above+1], p[i-1], p[i+1], p[below-1], p[below], p[below+1]}
}

func (g grid) meanAround(p plane, i int) (mean float32) {
	for _, value := range g.neighbours(p, i) {
		mean += value / 8
	}
	return mean
}

// secondAround returns the second greatest of them.
func (g grid) secondAround(p plane, i int) float32 {
	first, second := -geom.Far, -geom.Far
	for _, value := range g.neighbours(p, i) {
		first, second = max(first, value), max(second, min(first, value))
	}
	return second
}

func fourth(x float32) float32 { return square(square(x)) }
