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
	Remap bool           // whether α is the square root of the texture, like pbrt's remaproughness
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
	if r.Remap {
		return newGGX(geom.SafeSqrt(u), geom.SafeSqrt(v))
	}
	return newGGX(u, v)
}

// sets is the number of values that Wavelengths.Set takes.
const sets = 64

// albedo is a colour limited to [0, 1].
type albedo struct {
	table   *spectrum.Table // if the colour is constant and needs no limiting
	texture *texture.Color  // otherwise
}

var white = spectrum.Constant(1)

// newAlbedo takes nil for white.
func newAlbedo(c *texture.Color) albedo {
	if c == nil {
		return albedo{table: white}
	}
	table, ok := c.Constant()
	for set := 0; ok && set < sets; set++ {
		for _, x := range table.At(spectrum.Wavelengths{Set: uint8(set)}) {
			ok = ok && x >= 0 && x <= 1
		}
	}
	if ok {
		return albedo{table: table}
	}
	return albedo{texture: c}
}

func (a *albedo) isBlack() bool { return a.table != nil && a.table.Max() == 0 }

func (a *albedo) eval(out *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	if a.table != nil {
		assign(out, a.table.At(w))
		return
	}
	evalClamped(out, a.texture, s, w, 1)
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
