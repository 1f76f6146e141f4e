package bsdf

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// A material that refracts has air in front of it. Where its surface lies between two kinds
// of matter, another is made from it, so that shading need know nothing of solids.

// Index returns the index of refraction of the matter behind m, or nil if m does not refract. It takes nil for air.
func (m *Material) Index() *spectrum.Table {
	if glass := m.refractingPart(); glass != nil {
		return glass.eta
	}
	return nil
}

// refractingPart returns m or the first of its parts that refracts, or nil.
func (m *Material) refractingPart() *Material {
	switch {
	case m == nil || m.kind == thinDielectric || m.OnlyReflects():
		return nil
	case m.eta != nil:
		return m
	}
	if glass := m.parts[0].refractingPart(); glass != nil {
		return glass
	}
	return m.parts[1].refractingPart()
}

// Between returns m as it is with the matter of one material behind it and that of another in front. Either may be nil for air.
// Light that crosses it also takes the tint of hidden, which is nil or a material whose own surface m stands in for.
func (m *Material) Between(behind, front, hidden *Material) *Material {
	if m.refractingPart() == nil {
		return m
	}
	derived := *m
	if m.eta == nil {
		for i, part := range m.parts {
			if behind == m { // each part keeps its own index
				derived.parts[i] = part.Between(part, front, hidden)
			} else {
				derived.parts[i] = part.Between(behind, front, hidden)
			}
		}
		return &derived
	}
	derived.eta = indexOrAir(behind).Combine(indexOrAir(front), func(a, b float32) float32 { return clampIndex(a) / clampIndex(b) })
	if m.principled != nil {
		derived.principled = m.principled.withIndex(m.eta.Mean(), derived.eta.Mean())
	}
	if other := hidden.refractingPart(); other != nil && other.transmission.table != nil {
		derived.transmission = m.transmission.tinted(other.transmission.table, other.tintExponent()/m.tintExponent())
	}
	return &derived
}

func indexOrAir(m *Material) *spectrum.Table {
	if index := m.Index(); index != nil {
		return index
	}
	return white
}

// tintExponent returns the power of m's transmission that light keeps at one crossing.
func (m *Material) tintExponent() float64 {
	if m.kind == principled || m.kind == blender && m.blender.Node == PrincipledNode {
		return 0.5
	}
	return 1
}

// tinted returns a times a power of a tint.
func (a *albedo) tinted(tint *spectrum.Table, exponent float64) albedo {
	times := func(x, y float32) float32 { return x * float32(math.Pow(float64(y), exponent)) }
	if a.table != nil {
		return albedo{table: a.table.Combine(tint, times)}
	}
	return albedo{texture: a.texture.Times(texture.ConstantColor(white.Combine(tint, times))), limit: a.limit}
}

// withIndex returns p with its reflectance scaled from what suits one index to what suits another.
func (p principledMaterial) withIndex(from, to float32) *principledMaterial {
	const least = 1e-6
	if before := NormalReflectance(from); before > least && p.F0 != nil {
		p.f0 = newAlbedo(p.F0.Scale(texture.ConstantFloat(NormalReflectance(to) / before)))
	} else {
		p.f0 = albedo{table: spectrum.Constant(NormalReflectance(to))}
	}
	return &p
}

// IsInvisible reports whether all light is certain to pass straight through m, as it does between equal indices.
func (m *Material) IsInvisible() bool {
	switch m.kind {
	case mix:
		return m.parts[0].IsInvisible() && m.parts[1].IsInvisible()
	case principled:
		if !m.principled.isAllGlass() || m.principled.layered || m.principled.iridescent {
			return false
		}
	case blender:
		if !m.blender.isBareGlass() {
			return false
		}
	case dielectric:
	default:
		return false
	}
	const clear = 0.999 // the spectrum of white may be a little under one
	tint := m.transmission.table
	return m.eta != nil && m.eta.IsConstant() && m.eta.Max() == 1 && tint != nil && tint.Mean() > clear
}
