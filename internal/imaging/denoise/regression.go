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
	directLight
	logDirectLight
	emittedLight
	reflectedAlbedo
	occlusion
	featureCount
)

// roles says what each feature is for. These constants and those below were fitted on the five rooms that
// docs/denoising.md names. A factor of 1.6 in any one changes the error there by a few percent at most.
var roles = [featureCount]struct {
	// slope is the relative change of the colour that a unit of the feature is expected to make.
	// It is the prior of a ridge regression. A feature that has none is not fitted.
	slope float32

	// A pixel has 1/e of the weight if its feature differs from the centre's by 1/sharpness.
	sharpness float32
}{
	albedoR: {1, 1.25}, albedoG: {1, 1.25}, albedoB: {1, 1.25}, reflectedAlbedo: {1, 1},
	normalX: {1, 0.7}, normalY: {1, 0.7}, normalZ: {1, 0.7},
	logDepth: {8, 3}, occlusion: {0.7, 0.5},
	directLight: {1.3, 0}, logDirectLight: {0, 0.4}, emittedLight: {0.1, 0},
}

const (
	positionSlope = 0.04 // as in roles, for a step of one pixel

	// Colours are compared as log(colour + logOffset), in which noise is about equally strong
	// on both sides of an edge, and has no long tail.
	logOffset = 1.3

	// knownDiscount is how much of the known light's contrast is taken out of the patches. An edge
	// of direct light does not divide what is filtered, but it does change how noisy that is.
	knownDiscount = 0.5

	// A pixel is the centre of a window only if the windows so far have given it less weight than
	// this. So flat regions get few windows, and details get many.
	pilotCoverage, finalCoverage = 0.5, 4

	// Two halves give a pixel's variance with one degree of freedom. So it is averaged over
	// varianceSigma pixels, and the pixel's own counts for only ownVariance.
	varianceSigma, ownVariance = 3, 0.09

	// patchAllowance is the distance up to which patches count as the same. Noise alone makes it one, on average.
	patchAllowance = 0.75

	// The distance of patches is divided by 1 + patchDoubt·variance, since very noisy ones say little.
	patchDoubt = 5
)

// regression fits windows of some planes, and averages the fits where they overlap.
type regression struct {
	*scale
	guide         colourPlanes // what patches are compared by
	guideVariance plane        // the mean over its channels
	level         plane        // the brightness without the known light, roughly
	precision     plane        // a factor on each pixel's weight; zero in the border

	coverage      float32
	targets, sums []plane
	weights       plane
}

// regress filters a picture at one scale, but for its known light. A first, rough fit gives each pixel's
// brightness. The second weights pixels by its inverse square, and so makes the relative error least.
func (f *filter) regress(s *scale) estimate {
	result := f.newEstimate(s.grid)
	defer f.scratch()()
	r := regression{
		scale: s, guide: f.newColour(s.grid), guideVariance: f.newPlane(s.grid),
		level: f.newPlane(s.grid), precision: f.newPlane(s.grid),
	}
	rest, mean, pilot := f.newEstimate(s.grid), f.newPlane(s.grid), f.newPlane(s.grid)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			rest.colour.set(i, s.colour.at(i).Add(s.known.at(i).Scale(-1)))
			mean[i], rest.noise[i] = rest.colour.mean(i), s.noise.mean(i)
		}
	})
	r.guessLevel(&f.workspace, mean)
	r.prepareGuide(f)
	s.extend(s.features[:]...)

	r.setLevel(&f.workspace, r.level, 1)
	r.run(&f.workspace, pilotCoverage, []plane{mean}, []plane{pilot})
	r.setLevel(&f.workspace, pilot, darkest/2)
	r.run(&f.workspace, finalCoverage, rest.planes(), result.planes())
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			result.colour.set(i, result.colour.at(i).Add(s.known.at(i)))
		}
	})
	return result
}

// guessLevel sets the level to a blur of a plane. Pixels with much known light count for little, since they have much noise.
func (r *regression) guessLevel(w *workspace, p plane) {
	defer w.scratch()()
	weights := w.newPlane(r.grid)
	w.eachRow(r.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			weights[i] = 1 / square(r.known.mean(i)+1)
			r.level[i] = p[i] * weights[i]
		}
	})
	w.blur(r.grid, r.level, r.level, 1.5)
	w.blur(r.grid, weights, weights, 1.5)
	w.eachRow(r.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			r.level[i] = positive(r.level[i] / weights[i])
		}
	})
}

// setLevel sets the level, and the precision to the inverse square of the whole brightness plus a floor.
func (r *regression) setLevel(w *workspace, level plane, floor float32) {
	w.eachRow(r.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			r.level[i] = positive(level[i])
			r.precision[i] = 1 / square(r.level[i]+r.known.mean(i)+floor)
		}
	})
}

// prepareGuide sets the guide and its variance, and the variance of the scale.
func (r *regression) prepareGuide(f *filter) {
	f.eachRow(r.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			for c, guide := range &r.guide {
				a, b := f.halves(r.colour[c][i], r.noise[c][i])
				a, b = geom.Log(positive(a)+logOffset), geom.Log(positive(b)+logOffset)
				guide[i] = f.Share*a + (1-f.Share)*b - knownDiscount*geom.Log(1+r.known[c][i]/(r.level[i]+logOffset))
				r.guideVariance[i] += (a - b) * (a - b) * f.Share * (1 - f.Share) / 3
			}
		}
	})
	f.blur(r.grid, r.variance, r.guideVariance, varianceSigma)
	f.eachRow(r.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			r.guideVariance[i] = geom.Lerp(ownVariance, r.variance[i], r.guideVariance[i]) + 1e-10
		}
	})
	r.extend(r.guide[0], r.guide[1], r.guide[2], r.guideVariance)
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
