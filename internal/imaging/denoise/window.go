package denoise

import "github.com/metrolight/metrolight/internal/numeric/geom"

// The columns of a window's design matrix are a constant, the position, and the features that vary in it.
const (
	fixedTerms = 3
	maxTerms   = fixedTerms + featureCount
	maxTargets = 4
)

// window is the regression around one pixel, for one goroutine.
type window struct {
	*regression
	distance, weight, weighted block

	// columns holds the terms and then the targets, and has room for dot4 to read past them.
	columns [maxTerms + maxTargets + 3]block
	terms   int
	ridge   [maxTerms]float32

	// Row j holds the weighted products of term j with itself and with the columns after it.
	products [maxTerms][maxTerms + maxTargets + 3]float32
}

// spatialDistance makes weights fall off from the centre as a wide Gaussian, and gives none to the spare column.
var spatialDistance = func() (d block) {
	const sigma = 12
	for i := range d {
		x, y := offsetOf(i)
		if d[i] = (x*x + y*y) / (2 * sigma * sigma); x > windowRadius {
			d[i] = farthest
		}
	}
	return d
}()

// offsetOf returns where an entry of a block is, from the centre.
func offsetOf(i int) (x, y float32) {
	return float32(i%blockWidth - windowRadius), float32(i/blockWidth - windowRadius)
}

func newWindow(r *regression) *window {
	w := &window{regression: r}
	for i := range w.columns[0] {
		w.columns[0][i] = 1
		w.columns[1][i], w.columns[2][i] = offsetOf(i)
	}
	return w
}

// fit fits the window around a pixel, and adds its weighted prediction to all the pixels in it.
func (w *window) fit(centre int) {
	stride := w.stride()
	corner := centre - windowRadius*(stride+1)
	w.weigh(centre, corner)
	for t, target := range w.targets {
		load(&w.columns[w.terms+t], target[corner:], stride, 0)
	}
	for j := range w.terms {
		multiply(&w.weighted, &w.weight, &w.columns[j])
		for k := j; k < w.terms+len(w.targets); k += 4 {
			dot4((*[4]float32)(w.products[j][k:]), &w.weighted, (*[4]block)(w.columns[k:]))
		}
	}
	w.eliminate()

	var coefficients [maxTerms]float32
	for t, sum := range w.sums {
		w.substitute(coefficients[:w.terms], w.terms+t)
		predict(sum[corner:], stride, &w.weight, w.columns[:w.terms], coefficients[:w.terms])
	}
	coefficients[0] = 1
	predict(w.weights[corner:], stride, &w.weight, w.columns[:1], coefficients[:1])
}

// weigh sets the weights of the window's pixels, and gathers the terms with their ridges.
//
// A weight is about exp(−d). The distance d is the sum of parts for the position, for the features, and for
// the patches of 3×3 pixels around the two (Rousselle, Knaus and Zwicker 2012):
//
//	max(0, mean((guide₁ − guide₂)² / (variance₁ + variance₂)) − patchAllowance) / (1 + patchDoubt·variance)
func (w *window) weigh(centre, corner int) {
	stride := w.stride()
	clear(w.weight[:])
	for dy := -1; dy <= 1; dy++ {
		for dx := -1; dx <= 1; dx++ {
			at, from := centre+dy*stride+dx, corner+dy*stride+dx
			addPatchDistance(&w.weight, w.guide[0][from:], w.guide[1][from:], w.guide[2][from:], w.guideVariance[from:], stride,
				&[4]float32{w.guide[0][at], w.guide[1][at], w.guide[2][at], w.guideVariance[at]})
		}
	}

	// The ridge is the variance of the colour over that of the prior, both relative to the brightness.
	variance, level := w.variance[centre]+1e-4, w.level[centre]+darkest/2
	w.distance, w.terms = spatialDistance, fixedTerms
	w.ridge[1] = variance / square(positionSlope*level)
	w.ridge[2] = w.ridge[1]
	for k, role := range &roles {
		column := &w.columns[w.terms]
		spread := load(column, w.features[k][corner:], stride, w.features[k][centre])
		if spread == 0 {
			continue
		}
		if role.sharpness > 0 {
			addSquares(&w.distance, column, role.sharpness*role.sharpness)
		}
		slope := role.slope
		if k != directLight && k != emittedLight { // which are radiances themselves
			slope *= level
		}
		if spread*slope*slope*w.precision[centre] > 0.1*w.variance[centre] { // otherwise the ridge would all but ignore it
			w.ridge[w.terms] = variance / (slope * slope)
			w.terms++
		}
	}
	const values = 3 * 3 * 3 // in a patch
	trust := 1 / (1 + patchDoubt*variance)
	falloff(&w.weight, &w.distance, w.precision[corner:], stride, trust/values, trust*patchAllowance)
}

// eliminate brings the normal equations, with their ridges, to triangular form. They are
// symmetric and positive definite, so half of the matrix is enough, and no pivoting is needed.
func (w *window) eliminate() {
	end := w.terms + len(w.targets)
	for j := 1; j < w.terms; j++ {
		w.products[j][j] = w.products[j][j]*1.001 + w.ridge[j] // the thousandth outweighs rounding
	}
	for j := range w.terms {
		pivot := w.products[j][:end]
		pivot[j] = 1 / geom.Clamp(pivot[j], 1e-30, geom.Far)
		for k := j + 1; k < w.terms; k++ {
			row, factor := w.products[k][k:end], pivot[k]*pivot[j]
			for i, x := range pivot[k:][:len(row)] {
				row[i] -= factor * x
			}
		}
	}
}

// substitute solves the triangular equations for one column. Their diagonal holds its inverse.
func (w *window) substitute(coefficients []float32, column int) {
	for j := len(coefficients) - 1; j >= 0; j-- {
		row := &w.products[j]
		x := row[column]
		for k := j + 1; k < len(coefficients); k++ {
			x -= row[k] * coefficients[k]
		}
		coefficients[j] = x * row[j]
	}
}
