package bench

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every Interval.
const Confidence = 0.95

// Interval is a mean over runs, with Student's confidence interval. One run leaves it unbounded.
type Interval struct {
	Mean float64 `json:"mean"`
	Low  Number  `json:"low"`
	High Number  `json:"high"`
}

func newInterval(values []float64) Interval {
	mean, deviation := stat.MeanStdDev(values, nil)
	margin := math.Inf(1)
	if n := float64(len(values)); n > 1 {
		margin = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1+Confidence)/2) * deviation / math.Sqrt(n)
	}
	return Interval{mean, Number(mean - margin), Number(mean + margin)}
}

// Margin returns half the width of the interval.
func (i Interval) Margin() Number { return (i.High - i.Low) / 2 }

// Number is a figure that is NaN or infinite if it could not be measured.
type Number float64

// Known reports whether n is finite.
func (n Number) Known() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

// MarshalJSON writes null for a number that is not known.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}
