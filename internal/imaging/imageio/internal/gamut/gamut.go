// Package gamut relates the RGB space that an image file declares to sRGB.
package gamut

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Chromaticities are the CIE 1931 x and y of red, green, blue and white.
type Chromaticities [8]float32

var (
	// SRGB is the space of ITU-R BT.709 and sRGB.
	SRGB = Chromaticities{0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}
	// XYZ is the space whose three channels are CIE X, Y and Z.
	XYZ = Chromaticities{1, 0, 0, 1, 0, 0, 1.0 / 3, 1.0 / 3}
)

// A Space is a linear RGB colour space.
type Space struct {
	Luminance [3]float32  // the weights of R, G and B in Y
	ToSRGB    *[9]float32 // row-major, and nil for sRGB itself
}

// Space returns the space with these chromaticities. Its conversion to sRGB
// keeps XYZ: there is no adaptation from one white to the other.
func (c Chromaticities) Space() (Space, error) {
	toXYZ, ok := c.toXYZ()
	srgb, _ := SRGB.toXYZ()
	var toSRGB mat.Dense
	if !ok || toSRGB.Solve(srgb, toXYZ) != nil {
		return Space{}, errors.New("the chromaticities do not span a colour space")
	}
	var s Space
	for i := range s.Luminance {
		s.Luminance[i] = float32(toXYZ.At(1, i))
	}
	if !slices.EqualFunc(c[:], SRGB[:], func(a, b float32) bool { return math.Abs(float64(a-b)) < 5e-4 }) {
		s.ToSRGB = new([9]float32)
		for i := range s.ToSRGB {
			s.ToSRGB[i] = float32(toSRGB.At(i/3, i%3))
		}
	}
	return s, nil
}

// toXYZ returns the matrix whose columns are the primaries (x, y, 1−x−y), each
// scaled so that together they make the white with Y = 1 (SMPTE RP 177).
func (c Chromaticities) toXYZ() (m *mat.Dense, ok bool) {
	xyz := func(i int) []float64 {
		x, y := float64(c[2*i]), float64(c[2*i+1])
		return []float64{x, y, 1 - x - y}
	}
	m = mat.NewDense(3, 3, nil)
	for i := range 3 {
		m.SetCol(i, xyz(i))
	}
	white := mat.NewVecDense(3, xyz(3))
	white.ScaleVec(1/white.AtVec(1), white)
	var scales mat.VecDense
	if !(mat.Norm(m, 2)+white.Norm(2) < 1e6) || scales.SolveVec(m, white) != nil { // also catches NaN
		return nil, false
	}
	m.Apply(func(_, column int, v float64) float64 { return v * scales.AtVec(column) }, m)
	return m, true
}
