package denoise

import (
	"image"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// The features, as the regression sees them.
const (
	albedoR = iota
	albedoG
	albedoB
	normalX
	normalY
	normalZ
	logDepth
	emits // from zero to one
	directLight
	logDirectLight
	featureCount
)

// roles says what each feature is for.
var roles = [featureCount]struct {
	// slope is the relative change of the colour that a unit of the feature is expected to make.
	// It is the prior of a ridge regression. A feature that has none is not fitted.
	slope float32

	// A pixel has 1/e of the weight if its feature differs from the centre's by 1/sharpness.
	sharpness float32
}{
	albedoR: {1, 1.25}, albedoG: {1, 1.25}, albedoB: {1, 1.25},
	normalX: {1, 0.7}, normalY: {1, 0.7}, normalZ: {1, 0.7},
	logDepth: {8, 3}, emits: {0, 2.2},
	directLight: {0.7, 0}, logDirectLight: {0, 0.3},
}

const (
	positionSlope = 0.05 // as in roles, for a step of one pixel

	// Colours are compared as log(colour + logOffset), in which noise is about equally strong
	// on both sides of an edge, and has no long tail.
	logOffset = 1

	// A pixel is the centre of a window only if the windows so far have given it less weight than
	// this. So flat regions get few windows, and details get many.
	pilotCoverage, finalCoverage = 0.5, 4

	// Two halves give a pixel's variance with one degree of freedom. So it is averaged over
	// varianceSigma pixels, and the pixel's own counts for only ownVariance.
	varianceSigma, ownVariance = 3, 0.06

	// patchAllowance is the distance up to which patches count as the same. Noise alone makes it one, on average.
	patchAllowance = 0.75
)

// regression fits windows of some planes, and averages the fits where they overlap.
type regression struct {
	*scale
	guide         colourPlanes // what patches are compared by
	guideVariance plane        // the mean over its channels
	level         plane        // the brightness, roughly
	precision     plane        // a factor on each pixel's weight; zero in the border

	coverage      float32
	targets, sums []plane
	weights       plane
}

// regress filters a picture at one scale. A first, rough fit gives each pixel's brightness. The
// second weights pixels by its inverse square, and so makes the relative error least.
func (f *filter) regress(s *scale) estimate {
	result := f.newEstimate(s.grid)
	defer f.scratch()()
	r := regression{
		scale: s, guide: f.newColour(s.grid), guideVariance: f.newPlane(s.grid),
		level: f.newPlane(s.grid), precision: f.newPlane(s.grid),
	}
	mean, noise, pilot := f.newPlane(s.grid), f.newPlane(s.grid), f.newPlane(s.grid)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			for c, guide := range &r.guide {
				colour, noise := s.colour[c][i], s.noise[c][i]
				a, b := f.halves(colour, noise)
				a, b = geom.Log(positive(a)+logOffset), geom.Log(positive(b)+logOffset)
				guide[i] = f.Share*a + (1-f.Share)*b
				r.guideVariance[i] += (a - b) * (a - b) * f.Share * (1 - f.Share) / 3
			}
			mean[i], noise[i], r.precision[i] = s.colour.mean(i), s.noise.mean(i), 1
		}
	})
	f.blur(s.grid, r.level, mean, 1)
	f.blur(s.grid, s.variance, r.guideVariance, varianceSigma)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			r.guideVariance[i] = geom.Lerp(ownVariance, s.variance[i], r.guideVariance[i]) + 1e-10
		}
	})
	s.extend(r.guide[0], r.guide[1], r.guide[2], r.guideVariance)
	s.extend(s.features[:]...)

	r.run(&f.workspace, pilotCoverage, []plane{mean}, []plane{pilot})
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			brightness := positive(pilot[i]) + darkest/2
			r.precision[i] = 1 / (brightness * brightness)
		}
	})
	r.run(&f.workspace, finalCoverage, []plane{s.colour[0], s.colour[1], s.colour[2], noise}, result.planes())
	return result
}

// tileSize is the side of the squares in which one thread places windows.
const tileSize = 32

// run sets the planes of out, which are zero, to the filtered targets.
func (r *regression) run(w *workspace, coverage float32, targets, out []plane) {
	defer w.scratch()()
	r.coverage, r.targets, r.sums, r.weights = coverage, targets, out, w.newPlane(r.grid)
	windows := make([]*window, w.threads)
	parallel.Tiles(r.size(), tileSize, w.threads, func(thread int, tile image.Rectangle) {
		if windows[thread] == nil {
			windows[thread] = newWindow(r)
		}
		r.coverTile(windows[thread], tile)
	})
	w.eachRow(r.grid, func(_, start, end int) {
		for _, sum := range out {
			for i := start; i < end; i++ {
				sum[i] /= r.weights[i]
			}
		}
	})
}

// bayerOrder visits a square of 4×4 pixels so that those visited so far are always spread evenly.
var bayerOrder = [16]int{0, 10, 2, 8, 5, 15, 7, 13, 1, 11, 3, 9, 4, 14, 6, 12}

// coverTile fits windows around the pixels of a tile until each has enough weight.
func (r *regression) coverTile(w *window, tile image.Rectangle) {
	for _, place := range bayerOrder {
		for y := tile.Min.Y + place/4; y < tile.Max.Y; y += 4 {
			for x := tile.Min.X + place%4; x < tile.Max.X; x += 4 {
				if i := r.index(x, y); r.weights[i] < r.coverage*r.precision[i] {
					w.fit(i)
				}
			}
		}
	}
}
