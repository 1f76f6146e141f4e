package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/geom"
)

// distribution chooses among weighted things by inverting their running sum.
// Unlike an alias table, it keeps neighbouring numbers on neighbouring things.
type distribution struct {
	cdf   []float32 // from zero to one; flat throughout if the total is zero
	total float32
}

func newDistribution(weights []float32) distribution {
	var total, sum float64
	for _, w := range weights {
		total += float64(w)
	}
	d := distribution{make([]float32, len(weights)+1), float32(total)}
	for i, w := range weights {
		if sum += float64(w); total > 0 {
			d.cdf[i+1] = float32(sum / total)
		}
	}
	return d
}

// pick returns the thing at u.
func (d *distribution) pick(u float32) (i int) {
	for n := len(d.cdf) - 1; n > 1; {
		half := n / 2
		i += half &^ int(int32(math.Float32bits(u-d.cdf[i+half]))>>31) // if u has reached it, without a branch
		n -= half
	}
	return i
}

// sample returns the thing at u, and how far through its share u lies.
func (d *distribution) sample(u float32) (i int, rest float32) {
	i = d.pick(u)
	return i, geom.Clamp((u-d.cdf[i])/d.chance(i), 0, geom.BelowOne)
}

// chance returns the probability of a thing, which rounding may have made zero.
func (d *distribution) chance(i int) float32 { return d.cdf[i+1] - d.cdf[i] }
