package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Roughness gives the widths α of a GGX distribution of microfacets. The zero
// value is smooth, and so is any surface on which both widths are below 0.001.
type Roughness struct {
	U, V  *texture.Float // along Dpdu and across it; nil is zero
	Remap bool           // whether α is the square root of the texture, like pbrt-v4's remaproughness

	// RemapV3 makes α a quartic in the logarithm of the texture, like pbrt-v3's remaproughness. It is never smooth.
	RemapV3 bool
}

// roughness is a Roughness made ready for shading.
type roughness struct {
	Roughness
	needs needs
	fixed ggx // the distribution, if there is no texture to look up
}

func newRoughness(p Roughness) roughness {
	r := roughness{Roughness: p}
	if p.U == nil {
		r.U = texture.ConstantFloat(0)
	}
	if p.V == nil {
		r.V = texture.ConstantFloat(0)
	}
	u, fixedU := r.U.Constant()
	v, fixedV := r.V.Constant()
	switch {
	case fixedU && fixedV:
		r.fixed = r.distribution(u, v)
		if r.fixed.x != r.fixed.y {
			r.needs = needsTangents
		}
	case r.U == r.V:
		r.needs = needsUV
	default:
		r.needs = needsUV | needsTangents
	}
	return r
}

func (r *roughness) textured() bool    { return r.needs&needsUV != 0 }
func (r *roughness) anisotropic() bool { return r.needs&needsTangents != 0 }

func (r *roughness) eval(s *geom.Surface) ggx {
	if !r.textured() {
		return r.fixed
	}
	u := r.U.Eval(s)
	if r.U == r.V {
		return r.distribution(u, u)
	}
	return r.distribution(u, r.V.Eval(s))
}

func (r *roughness) distribution(u, v float32) ggx {
	switch {
	case r.RemapV3:
		return newGGX(alphaV3(u), alphaV3(v))
	case r.Remap:
		return newGGX(geom.SafeSqrt(u), geom.SafeSqrt(v))
	}
	return newGGX(u, v)
}

func alphaV3(roughness float32) float32 {
	x := geom.Log(geom.Clamp(roughness, 1e-3, geom.Far))
	return 1.62142 + x*(0.819955+x*(0.1734+x*(0.0171201+x*0.000640711)))
}

// sets is the number of values that Wavelengths.Set takes.
const sets = 64

// albedo is a colour limited to [0, limit], which is nearly always one.
type albedo struct {
	table   *spectrum.Table // if the colour is constant and needs no limiting
	texture *texture.Color  // otherwise
	limit   float32
}

var (
	white = spectrum.Constant(1)
	black = texture.ConstantColor(spectrum.Constant(0))
	zero  = texture.ConstantFloat(0)
)

// newAlbedo takes nil for white.
func newAlbedo(c *texture.Color) albedo { return newColour(c, 1) }

func newColour(c *texture.Color, limit float32) albedo {
	if c == nil {
		return albedo{table: white}
	}
	table, ok := c.Constant()
	for set := 0; ok && set < sets; set++ {
		for _, x := range table.At(spectrum.Wavelengths{Set: uint8(set)}) {
			ok = ok && x >= 0 && x <= limit
		}
	}
	if ok {
		return albedo{table: table}
	}
	return albedo{texture: c, limit: limit}
}

func (a *albedo) isBlack() bool { return a.table != nil && a.table.Max() == 0 }

func (a *albedo) eval(out *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	if a.table != nil {
		assign(out, a.table.At(w))
		return
	}
	evalClamped(out, a.texture, s, w, a.limit)
}

// assign is *to = *from. For two pointers that might overlap, the compiler
// would call memmove; by way of a variable it uses a few vector moves.
func assign(to, from *spectrum.Sampled) {
	value := *from
	*to = value
}

// evalClamped sets out to the colour c, limited to [0, limit].
func evalClamped(out *spectrum.Sampled, c *texture.Color, s *geom.Surface, w spectrum.Wavelengths, limit float32) {
	for lane, x := range c.Eval(s, w, out) {
		out[lane] = geom.Clamp(x, 0, limit)
	}
}

// colourNeeds returns what it takes to evaluate the colours, of which any may be nil.
func colourNeeds(colours ...*texture.Color) needs {
	for _, c := range colours {
		if c == nil {
			continue
		}
		if _, ok := c.Constant(); !ok {
			return needsUV
		}
	}
	return 0
}

// evalUnit returns the value of t, limited to [0, 1].
func evalUnit(t *texture.Float, s *geom.Surface) float32 { return geom.Clamp(t.Eval(s), 0, 1) }

// isZero reports whether t is nowhere above zero, as far as is known without evaluating it.
func isZero(t *texture.Float) bool {
	x, constant := t.Constant()
	return constant && x <= 0
}

// isOne reports whether t is nowhere below one, as far as is known without evaluating it.
func isOne(t *texture.Float) bool {
	x, constant := t.Constant()
	return constant && x >= 1
}
