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
	stride := s.stride()
	steps := [...]int{-stride - 1, -stride, -stride + 1, -1, 1, stride - 1, stride, stride + 1}
	around := func(p plane, i int) (values [len(steps)]float32, sum float32) {
		for k, step := range steps {
			values[k], sum = p[i+step], sum+p[i+step]
		}
		return values, sum
	}
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			values, _ := around(mean, i)
			slices.Sort(values[:])
			median := (values[3] + values[4]) / 2
			brightness := positive(median) + darkest
			unevenness := fourth((values[6] - values[1]) / (plainRange * brightness))
			for k := range logDepth + 1 {
				_, sum := around(s.features[k], i)
				unevenness += square(roles[k].sharpness*(s.features[k][i]-sum/8)) / plainDistance
			}
			change, noise := median-mean[i], geom.Sqrt(s.variance[i])*(positive(median)+logOffset)
			change /= 1 + unevenness + fourth(change/(speckDeviations*noise+1e-6)) + fourth(faintestSpeck*brightness/(geom.Abs(change)+1e-6))
			if colour := smooth.colour.at(i); colour.Mean() > darkest/100 {
				smooth.colour.set(i, colour.Scale(1+change/colour.Mean()))
			}
		}
	})
}

func fourth(x float32) float32 { return square(square(x)) }
