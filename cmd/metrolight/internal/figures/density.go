package figures

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// A density is a function of one variable whose integral is known, with the range over which to show it.
type density struct {
	f        func(float64) float64
	integral float64
	lo, hi   float64
}

// pdf returns the normalised density at x.
func (d density) pdf(x float64) float64 { return d.f(x) / d.integral }

func (d density) histogram(buckets int) *sampling.Histogram {
	return sampling.NewHistogram(d.lo, d.hi, buckets)
}

// estimate returns the normalised histogram of some samples.
func (d density) estimate(buckets int, samples []float64) []float64 {
	h := d.histogram(buckets)
	for _, x := range samples {
		h.Add(x, 1)
	}
	return h.Density()
}

func (d density) width(buckets int) float64 { return (d.hi - d.lo) / float64(buckets) }

// centres returns the middle of each bucket.
func (d density) centres(buckets int) []float64 {
	return mapSlice(count(0, buckets), func(i float64) float64 { return d.lo + (i+0.5)*d.width(buckets) })
}

// exact returns the mean of the normalised density over each bucket, to which a histogram converges.
func (d density) exact(buckets int) []float64 {
	width := d.width(buckets)
	return mapSlice(d.centres(buckets), func(x float64) float64 {
		return integrate(d.pdf, x-width/2, x+width/2, 8+400/buckets) / width
	})
}

// chart returns a normalised histogram with the exact curve over it.
func (d density) chart(title, xLabel string, estimate []float64) *chart.Chart {
	c := chart.New(title, xLabel, "probability density")
	c.Bars("histogram", chart.Blue, d.width(len(estimate)), d.centres(len(estimate)), estimate)
	c.Curve("exact", chart.Black, d.lo, d.hi, d.pdf)
	return c
}

// integrate returns the integral of f by Gauss–Legendre quadrature on n points.
func integrate(f func(float64) float64, lo, hi float64, n int) float64 {
	return quad.Fixed(f, lo, hi, n, quad.Legendre{}, 0)
}

// unitGaussian returns the Gaussian of unit height, exp(−x²/2).
func unitGaussian(x float64) float64 { return math.Exp(-x * x / 2) }

// gaussianArea is the integral of unitGaussian, √(2π).
const gaussianArea = math.Sqrt2 * math.SqrtPi

// shareY gives some charts the same y axis, so that they can be compared by eye.
func shareY(charts ...*chart.Chart) {
	top := math.Inf(-1)
	for _, c := range charts {
		top = max(top, c.Y.Max)
	}
	for _, c := range charts {
		c.Y.Max = top
	}
}
