package denoise

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// scale is the picture at one size.
type scale struct {
	grid
	colour, noise colourPlanes
	known         colourPlanes // the part of the colour that the features give, and that is not filtered
	features      [featureCount]plane
	variance      plane // of the colour relative to itself, averaged over some pixels; set by regress
}

func (w *workspace) newScale(g grid) scale {
	s := scale{grid: g, colour: w.newColour(g), noise: w.newColour(g), known: w.newColour(g), variance: w.newPlane(g)}
	for k := range s.features {
		s.features[k] = w.newPlane(g)
	}
	return s
}

// estimate is a filtered picture.
type estimate struct {
	colour colourPlanes
	noise  plane // the mean of the noise's channels, after the same filter
}

func (w *workspace) newEstimate(g grid) estimate { return estimate{w.newColour(g), w.newPlane(g)} }

func (e *estimate) planes() []plane { return []plane{e.colour[0], e.colour[1], e.colour[2], e.noise} }

// brightness returns what the error of a pixel is relative to.
func (e *estimate) brightness(i int) float32 { return positive(e.colour.mean(i)) + darkest }

const (
	scales = 3 // how many sizes the picture is filtered at

	// The change that a coarser scale makes is blurred by changeSigma of its pixels, and judged over
	// agreementSigma of them. It is made in full up to an agreement of coarseChance, after
	// coarseErrors standard errors are taken off that.
	changeSigma, agreementSigma = 1, 4
	coarseChance, coarseErrors  = 0.7, 2
)

// filterScales filters a picture, and takes its low frequencies from the picture filtered at half
// the size (Delbracio et al. 2014), except where the halves agree that the finer one is right.
func (f *filter) filterScales(s *scale, left int) estimate {
	fine := f.regress(s)
	if left == 1 || min(s.width, s.height) < 2*windowRadius {
		return fine
	}
	defer f.scratch()()

	// Bright pixels count for less, so that they do not bleed into dark ones.
	weights := f.newPlane(s.grid)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			weights[i] = 1 / fine.brightness(i)
		}
	})
	half := f.newScale(grid{(s.width + 1) / 2, (s.height + 1) / 2})
	reduced := f.newEstimate(half.grid)
	f.reduce(s.grid, half.grid, weights,
		slices.Concat(s.colour[:], s.noise[:], s.known[:], s.features[:], fine.planes()),
		slices.Concat(half.colour[:], half.noise[:], half.known[:], half.features[:], reduced.planes()))

	change := f.filterScales(&half, left-1)
	f.relativeDifference(half.grid, &change, &reduced)
	for _, p := range change.planes() {
		f.blur(half.grid, p, p, changeSigma)
	}
	agreement := f.agreement(half.grid, &change, agreementSigma, coarseErrors)
	for _, p := range change.planes() {
		f.eachRow(half.grid, func(_, start, end int) {
			for i := start; i < end; i++ {
				p[i] *= geom.Clamp((1-agreement[i])/(1-coarseChance), 0, 1)
			}
		})
		half.extend(p)
	}
	for c, p := range fine.planes() {
		f.addEnlarged(s.grid, half.grid, p, change.planes()[c], weights)
	}
	return fine
}

// reduce sets each pixel of some planes of half the size to the weighted mean of the four that it covers.
func (w *workspace) reduce(whole, half grid, weights plane, from, to []plane) {
	whole.extend(weights)
	whole.extend(from...)
	w.eachRow(half, func(y, start, _ int) {
		for x := range half.width {
			above, below := whole.index(2*x, 2*y), whole.index(2*x, 2*y+1)
			a, b, c, d := weights[above], weights[above+1], weights[below], weights[below+1]
			inverse := 1 / (a + b + c + d)
			for k, p := range from {
				to[k][start+x] = (a*p[above] + b*p[above+1] + c*p[below] + d*p[below+1]) * inverse
			}
		}
	})
}

// addEnlarged interpolates a plane of half the size, divides it by the weights, and adds it to out.
func (w *workspace) addEnlarged(whole, half grid, out, p, weights plane) {
	w.eachRow(whole, func(y, start, _ int) {
		near, far := half.index(0, y/2), half.index(0, y/2+y%2*2-1)
		for x := range whole.width {
			i, j := x/2, x/2+x%2*2-1
			out[start+x] += (9*p[near+i] + 3*(p[near+j]+p[far+i]) + p[far+j]) / (16 * weights[start+x])
		}
	})
}
