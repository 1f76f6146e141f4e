package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/piecewise"
	"github.com/metrolight/metrolight/render/internal/path"
)

const focusCells = path.FocusSide * path.FocusSide

// yields is the variance that the light subpaths from each cell of a focus have
// brought. It is in fixed point, so that workers can add to their own in any order.
type yields [2][focusCells]int64

// note counts the contributions of a sample. One that is far above the ceiling counts as
// if it were at it, since chains make up for its rarity and luck should not steer the focus.
func (y *yields) note(found []path.Contribution, ceiling float32) {
	const one = 1 << 24
	for i := range found {
		if c := &found[i]; c.Strategy.S > 1 {
			amount := int64(square(min(c.Level, max(ceiling, 1))) * one)
			y[0][c.Cells[0]%focusCells] += amount
			y[1][c.Cells[1]%focusCells] += amount
		}
	}
}

// take moves all that another has into y.
func (y *yields) take(from *yields) {
	for i := range y {
		for cell, amount := range &from[i] {
			y[i][cell] += amount
		}
	}
	*from = yields{}
}

// focusing learns a plan's Focus.
type focusing struct {
	Yields yields // since the last revision

	// Moments is the variance that each cell would have yielded at a density of one, with older ones fading.
	Moments [2][focusCells]float32
}

const (
	evenShare = 0.25 // of each density
	fade      = 0.7  // of the moments, at each revision
)

// revise takes in what has been yielded under a focus.
func (f *focusing) revise(under *path.Focus) {
	for i := range f.Moments {
		for cell, amount := range &f.Yields[i] {
			moment := float32(amount)
			if under[i] != nil {
				moment *= under[i].Density(cell%path.FocusSide, cell/path.FocusSide)
			}
			f.Moments[i][cell] = fade*f.Moments[i][cell] + moment
		}
	}
	f.Yields = yields{}
}

// focus returns densities in proportion to the roots of the moments, which makes
// the variance least. They are blurred and mixed with an even one, since a cell
// that has yielded nothing may only have been unlucky.
func (f *focusing) focus() (focus path.Focus) {
	for i := range focus {
		var roots [focusCells]float32
		var sum float32
		for cell := range roots {
			roots[cell] = float32(math.Sqrt(float64(blur(&f.Moments[i], cell%path.FocusSide, cell/path.FocusSide))))
			sum += roots[cell]
		}
		if sum > 0 && sum <= math.MaxFloat32 {
			focus[i] = piecewise.NewSquare(path.FocusSide, path.FocusSide, func(x, y int) float32 {
				return evenShare + (1-evenShare)*roots[y*path.FocusSide+x]*focusCells/sum
			})
		}
	}
	return focus
}

// blur returns a binomial mean of the cells around (x, y).
func blur(cells *[focusCells]float32, x, y int) (mean float32) {
	weights := [3]float32{0.25, 0.5, 0.25}
	clamp := func(i int) int { return min(max(i-1, 0), path.FocusSide-1) }
	for j, row := range weights {
		for i, column := range weights {
			mean += row * column * cells[clamp(y+j)*path.FocusSide+clamp(x+i)]
		}
	}
	return mean
}
