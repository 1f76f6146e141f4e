package spectrum

import (
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// Space is an RGB colour space: three primaries, and an illuminant whose colour is (1, 1, 1).
type Space struct {
	illuminant *Table
	toXYZ      basis
	reflected  [cells]r3.Vec // the colour of the illuminant's light in each cell
}

// SRGB is the space of Rec. 709's primaries and D65, in which pictures are made.
var SRGB = newSpace("stdillum-D65", xy(0.64, 0.33), xy(0.30, 0.60), xy(0.15, 0.06))

var spaces = map[string]*Space{
	"srgb":       SRGB,
	"dci-p3":     newSpace("stdillum-D65", xy(0.68, 0.32), xy(0.265, 0.69), xy(0.15, 0.06)),
	"rec2020":    newSpace("stdillum-D65", xy(0.708, 0.292), xy(0.17, 0.797), xy(0.131, 0.046)),
	"aces2065-1": newSpace("illum-acesD60", xy(0.7347, 0.2653), xy(0, 1), xy(0.0001, -0.077)),
}

// SpaceNamed returns "srgb", "dci-p3", "rec2020" or "aces2065-1", in any letter case.
func SpaceNamed(name string) (*Space, bool) {
	s, ok := spaces[strings.ToLower(name)]
	return s, ok
}

// xy returns a colour, in XYZ, of the given chromaticity.
func xy(x, y float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: 1 - x - y} }

func newSpace(illuminant string, red, green, blue r3.Vec) *Space {
	s := &Space{illuminant: named[illuminant]()}
	white := basis{red, green, blue}.solve(s.illuminant.xyz())
	s.toXYZ = basis{r3.Scale(white.X, red), r3.Scale(white.Y, green), r3.Scale(white.Z, blue)}
	for n := range s.reflected {
		s.reflected[n] = r3.Scale(float64(s.illuminant.cell(n)), s.toXYZ.solve(observer[n]))
	}
	return s
}

// ToSRGB returns the map from s to the linear sRGB of the same XYZ. It does not adapt the white.
func (s *Space) ToSRGB() Matrix {
	if s == SRGB {
		return Identity()
	}
	return s.toXYZ.each(SRGB.toXYZ.solve).matrix()
}

// Table returns the smooth spectrum of a colour in s, which is first clamped
// to the range of its role. A grey gives a constant, or a multiple of the
// illuminant. The widest spaces hold colours that no reflectance has: those
// give a spectrum of a colour nearby. It is safe for concurrent use.
func (s *Space) Table(c RGB, role Role) *Table {
	albedo, scale := role.split(c)
	if albedo.isGrey() {
		if role == Illuminant {
			return s.illuminant.Scaled(albedo.R * scale)
		}
		return Constant(albedo.R * scale)
	}
	curve := s.fit(widen(albedo), s.guess(albedo))
	return tabulate(func(n int) float64 {
		x, _ := curve.at(n)
		if role == Illuminant {
			x *= float64(s.illuminant.cell(n))
		}
		return x * float64(scale)
	})
}

// guess returns the lattice's spectrum for the sRGB colour nearest to an albedo in s.
func (s *Space) guess(albedo RGB) sigmoid {
	const least = 1e-20 // keeps the coefficients finite
	c := s.ToSRGB().Apply(albedo).Clamp(0.999).Add(RGB{least, least, least})
	return lookUp(c).sigmoid()
}
