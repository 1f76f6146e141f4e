package spectrum

import (
	"errors"
	"fmt"
	"math"
)

// Piecewise returns the spectrum that is linear between the given values and
// zero beyond them. The wavelengths, in nanometres, must increase.
func Piecewise(nm, values []float32) (*Table, error) {
	if len(nm) != len(values) {
		return nil, fmt.Errorf("spectrum has %d wavelengths but %d values", len(nm), len(values))
	}
	if len(nm) < 2 {
		return nil, errors.New("spectrum needs values at two or more wavelengths")
	}
	line := make(polyline, len(nm))
	for i := range line {
		line[i] = knot{float64(nm[i]), float64(values[i])}
		if sum := line[i].nm + line[i].value; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("spectrum is not finite: %g at %g nm", values[i], nm[i])
		}
		if i > 0 && nm[i] <= nm[i-1] {
			return nil, fmt.Errorf("spectrum's wavelengths must increase, but %g nm follows %g nm", nm[i], nm[i-1])
		}
	}
	return line.table(), nil
}

// A polyline is a piecewise-linear function of wavelength, zero beyond its ends.
type polyline []knot

type knot struct{ nm, value float64 }

// integrals returns the exact integral of p over each cell.
func (p polyline) integrals() (sums [cells]float64) {
	for n, i := 0, 1; n < cells && i < len(p); {
		a, b := p[i-1], p[i]
		if lo, hi := max(a.nm, edges[n]), min(b.nm, edges[n+1]); lo < hi {
			t := ((lo+hi)/2 - a.nm) / (b.nm - a.nm)
			sums[n] += (hi - lo) * (a.value + t*(b.value-a.value))
		}
		if b.nm < edges[n+1] {
			i++
		} else {
			n++
		}
	}
	return sums
}

func (p polyline) table() *Table {
	sums := p.integrals()
	return tabulate(func(n int) float64 { return sums[n] / (edges[n+1] - edges[n]) })
}

// extended returns p with its first and last values held to beyond the visible range.
func (p polyline) extended() polyline {
	first, last := p[0], p[len(p)-1]
	first.nm, last.nm = min(first.nm, shortest)-1, max(last.nm, longest)+1
	return append(append(polyline{first}, p...), last)
}
