package spectrum

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Compact is the spectrum of an [Unbounded] colour in 16 bytes, for grids of millions. The zero value is black.
type Compact struct {
	coefficients geom.Vec // of a sigmoid
	scale        float32
}

// NewCompact returns the spectrum that [FromRGB] gives a linear sRGB colour.
func NewCompact(c RGB) Compact {
	albedo, scale := Unbounded.split(c)
	if albedo.isGrey() { // a half, which is what a flat sigmoid gives, or else black
		return Compact{scale: scale}
	}
	s := lookUp(albedo)
	return Compact{s.coefficients.Scale(geom.InvSqrt(s.k)), scale}
}

// Sample sets out to the values of c at w.
func (c *Compact) Sample(out *Sampled, w Wavelengths) {
	scaledSigmoid{c.coefficients, 1}.sample(out, abscissa.At(w), c.scale)
}
