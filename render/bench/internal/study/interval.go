package study

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every Interval, and of every verdict.
const Confidence = 0.95

// Interval is a mean over runs, with its confidence interval. One run leaves it unbounded.
type Interval struct {
	Mean float64 `json:"mean"`
	Low  Number  `json:"low"`
	High Number  `json:"high"`
}

// Factor returns the number by which a geometric mean is multiplied and divided to give its interval.
func (i Interval) Factor() Number { return i.High / Number(i.Mean) }

// estimate is a mean with its standard error, and the degrees of freedom of that.
type estimate struct{ mean, standardError, freedom float64 }

func newEstimate(values []float64) estimate {
	mean, deviation := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	return estimate{mean, deviation / math.Sqrt(n), n - 1}
}

// interval returns Student's interval, which misses with the probability alpha.
func (e estimate) interval(alpha float64) Interval {
	margin := math.Inf(1)
	if e.freedom > 0 {
		margin = distuv.StudentsT{Sigma: 1, Nu: e.freedom}.Quantile(1-alpha/2) * e.standardError
	}
	return Interval{e.mean, Number(e.mean - margin), Number(e.mean + margin)}
}

// isPositive reports whether Student's one-sided test, of significance alpha, finds the mean above zero.
func (e estimate) isPositive(alpha float64) bool {
	if !(e.mean > 0 && e.freedom > 0 && e.standardError >= 0) {
		return false
	}
	return e.standardError == 0 || distuv.StudentsT{Sigma: 1, Nu: e.freedom}.Survival(e.mean/e.standardError) < alpha
}

// exp turns the interval of a logarithm into that of the number itself.
func (i Interval) exp() Interval {
	if !i.Low.Known() {
		return Interval{math.Exp(i.Mean), Number(math.NaN()), Number(math.NaN())}
	}
	return Interval{math.Exp(i.Mean), Number(math.Exp(float64(i.Low))), Number(math.Exp(float64(i.High)))}
}

// arithmeticInterval is for a figure of either sign.
func arithmeticInterval(values []float64) Interval {
	return newEstimate(values).interval(1 - Confidence)
}

// geometricInterval is for an error. Errors are positive and skewed, and their logarithms are
// nearly normal. If some run has no error at all, it returns the mean and the range instead.
func geometricInterval(errors []float64) Interval {
	if least := slices.Min(errors); least <= 0 {
		return Interval{stat.Mean(errors, nil), Number(least), Number(slices.Max(errors))}
	}
	return arithmeticInterval(logarithms(errors)).exp()
}

func logarithms(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = math.Log(value)
	}
	return logs
}

// pairedDifference estimates mean(a) − mean(b), where runs of the same number share a seed and
// a moment. If a and b have as many runs it is the estimate of the paired t-test. In general,
// with m runs in common whose correlation is ρ, its variance is
//
//	sa²/na + sb²/nb − 2ρ·sa·sb·m/(na·nb).
func pairedDifference(a, b []float64) estimate {
	x, y, m := newEstimate(a), newEstimate(b), min(len(a), len(b))
	rho := stat.Correlation(a[:m], b[:m], nil)
	if math.IsNaN(rho) { // one of them never varies
		rho = 0
	}
	shared := 2 * rho * x.standardError * y.standardError * float64(m) / math.Sqrt(float64(len(a))*float64(len(b)))
	variance := x.standardError*x.standardError + y.standardError*y.standardError - shared
	return estimate{x.mean - y.mean, math.Sqrt(max(variance, 0)), float64(m - 1)}
}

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
