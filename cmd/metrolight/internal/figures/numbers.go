package figures

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// mapSlice returns f of each element of a slice.
func mapSlice[A, B any](as []A, f func(A) B) []B {
	bs := make([]B, len(as))
	for i, a := range as {
		bs[i] = f(a)
	}
	return bs
}

// summariseColumns returns a summary, such as a mean over runs, of each column of some rows.
func summariseColumns(rows [][]float64, summary func([]float64) float64) []float64 {
	summaries := make([]float64, len(rows[0]))
	for i := range summaries {
		summaries[i] = summary(mapSlice(rows, func(row []float64) float64 { return row[i] }))
	}
	return summaries
}

// reals converts counts for plotting.
func reals(ns []int) []float64 { return mapSlice(ns, func(n int) float64 { return float64(n) }) }

// count returns n consecutive whole numbers.
func count(first, n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(first + i)
	}
	return xs
}

// scaled returns a multiple of xs.
func scaled(factor float64, xs []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(xs)), factor, xs)
}

func square(x float64) float64  { return x * x }
func mean(xs []float64) float64 { return stat.Mean(xs, nil) }
func rms(xs []float64) float64  { return math.Sqrt(floats.Dot(xs, xs) / float64(len(xs))) }

// minus returns the differences between two slices.
func minus(xs, ys []float64) []float64 { return floats.SubTo(make([]float64, len(xs)), xs, ys) }

// quantile returns the summary that finds the value below which a fraction p lies.
func quantile(p float64) func([]float64) float64 {
	return func(xs []float64) float64 {
		return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(xs)), nil)
	}
}

// indicator returns 1 for true and 0 for false.
func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
