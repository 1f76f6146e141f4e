package spectrum

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Table is an immutable spectrum. Each entry is its average over one cell.
type Table struct {
	rows           [sets]Sampled
	min, max, mean float32
}

// tabulate returns the table whose entry for cell n is value(n).
func tabulate(value func(n int) float64) *Table {
	t := &Table{min: math.MaxFloat32, max: -math.MaxFloat32}
	var sum float64
	for n := range cells {
		x := float32(value(n))
		t.rows[n%sets][n/sets] = x
		t.min, t.max = smaller(t.min, x), larger(t.max, x)
		sum += float64(x)
	}
	t.mean = float32(sum / cells)
	return t
}

// Constant returns the spectrum that is x at every wavelength.
func Constant(x float32) *Table { return tabulate(func(int) float64 { return float64(x) }) }

// At returns the values of t at w. The caller must not change them.
func (t *Table) At(w Wavelengths) *Sampled { return &t.rows[w.Set%sets] }

// Hero returns the value of t at the hero wavelength. It interpolates between
// cells, so that a refracted ray turns continuously with w.U.
func (t *Table) Hero(w Wavelengths) float32 {
	x := w.U*cells - 0.5
	n := min(int(x), cells-2) // rounding towards zero extends the first interval, as min does the last
	a, b := t.cell(n), t.cell(n+1)
	return smaller(larger(a+(x-float32(n))*(b-a), t.min), t.max)
}

func (t *Table) cell(n int) float32 { return t.rows[uint(n)%sets][uint(n)/sets%Lanes] }

// IsConstant reports whether t is the same at every wavelength.
func (t *Table) IsConstant() bool { return t.min == t.max }

// Max returns the largest entry.
func (t *Table) Max() float32 { return t.max }

// Mean returns the average entry, which gives most weight to what the eye sees best.
func (t *Table) Mean() float32 { return t.mean }

// Scaled returns x·t.
func (t *Table) Scaled(x float32) *Table {
	return tabulate(func(n int) float64 { return float64(t.cell(n) * x) })
}

// Plus returns t + u.
func (t *Table) Plus(u *Table) *Table {
	return tabulate(func(n int) float64 { return float64(t.cell(n) + u.cell(n)) })
}

// Combine returns f(t, u), wavelength by wavelength.
func (t *Table) Combine(u *Table, f func(a, b float32) float32) *Table {
	return tabulate(func(n int) float64 { return float64(f(t.cell(n), u.cell(n))) })
}

// RGB returns the linear sRGB colour of t taken as a radiance: the mean of [Wavelengths.RGB].
func (t *Table) RGB() RGB { return narrow(SRGB.toXYZ.solve(t.xyz())) }

// Luminance returns the CIE Y of t, on the scale where Constant(1) has Y = 1.
func (t *Table) Luminance() float32 { return float32(t.xyz().Y) }

func (t *Table) xyz() (sum r3.Vec) {
	for n := range observer {
		sum = r3.Add(sum, r3.Scale(float64(t.cell(n)), observer[n]))
	}
	return sum
}
