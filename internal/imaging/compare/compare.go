// Package compare measures how far a picture is from a reference.
//
// Errors are relative to a scale s = g + 0.1·mean(min(g, g₉₀)), where g is the
// reference pixel's brightness, max((R+G+B)/3, 0), and g₉₀ its 90th percentile.
// The floor keeps black pixels from deciding the figure, and the percentile keeps
// a lamp in view from deciding the floor. Scaling both pictures changes nothing.
package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Difference says how a picture differs from a reference.
type Difference struct {
	// MSE is the mean of (a−b)² over pixels and channels.
	MSE float64
	// RelativeMSE is the mean of ((a−b)/s)², or NaN if the reference is black.
	RelativeMSE float64
	// Brightness is mean(a)/mean(b), or NaN unless mean(b) is positive.
	Brightness float64

	width, height int
	relative      []float64 // each pixel's own relative MSE
}

// Files compares the picture in one file with the reference in another.
func Files(picture, reference string) (*Difference, error) {
	a, err := Load(picture)
	if err != nil {
		return nil, err
	}
	b, err := Load(reference)
	if err != nil {
		return nil, err
	}
	return Measure(a, b)
}

// Measure compares picture a with the reference b.
func Measure(a, b Picture) (*Difference, error) {
	width, height := b.linear.Width, b.linear.Height
	if a.linear.Width != width || a.linear.Height != height {
		return nil, fmt.Errorf("the sizes differ: %s is %d×%d and %s is %d×%d",
			a.name, a.linear.Width, a.linear.Height, b.name, width, height)
	}
	d := &Difference{width: width, height: height, relative: make([]float64, width*height)}
	floor, n := b.ScaleFloor(), float64(width*height)
	var sumA, sumB float64
	for i := range d.relative {
		var squared float64
		for c := 3 * i; c < 3*i+3; c++ {
			delta := float64(a.linear.Floats[c]) - float64(b.linear.Floats[c])
			squared += delta * delta / 3
		}
		if scale := max(b.grey(i), 0) + floor; squared > 0 {
			d.relative[i] = squared / (scale * scale)
		}
		d.MSE += squared / n
		d.RelativeMSE += d.relative[i] / n
		sumA, sumB = sumA+a.grey(i), sumB+b.grey(i)
	}
	d.Brightness = sumA / sumB
	if sumB <= 0 {
		d.Brightness = math.NaN()
	}
	if floor == 0 {
		d.RelativeMSE = math.NaN()
	}
	return d, nil
}

// ScaleFloor returns 0.1·mean(min(g, g₉₀)). Where nine pixels in ten are black
// that would be zero, and it returns 0.1·mean(g).
func (p Picture) ScaleFloor() float64 {
	greys := make([]float64, p.linear.Width*p.linear.Height)
	for i := range greys {
		greys[i] = max(p.grey(i), 0)
	}
	slices.Sort(greys)
	ceiling := quantile(greys, 0.9)
	if ceiling == 0 {
		ceiling = math.Inf(1)
	}
	var sum float64
	for _, g := range greys {
		sum += min(g, ceiling)
	}
	return 0.1 * sum / float64(len(greys))
}

// quantile interpolates between sorted values, with the first at p = 0 and the
// last at p = 1: Hyndman and Fan's definition 7, which NumPy uses and gonum lacks.
func quantile(sorted []float64, p float64) float64 {
	whole, fraction := math.Modf(p * float64(len(sorted)-1))
	low, high := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return low + fraction*(high-low)
}

// String returns the three figures, one to a line.
func (d *Difference) String() string {
	var text strings.Builder
	line := func(name string, value float64) {
		if math.IsNaN(value) {
			fmt.Fprintf(&text, "%-18sundefined: the reference is black\n", name)
		} else {
			fmt.Fprintf(&text, "%-18s%.6g\n", name, value)
		}
	}
	line("MSE", d.MSE)
	line("relative MSE", d.RelativeMSE)
	line("brightness ratio", d.Brightness)
	return text.String()
}
