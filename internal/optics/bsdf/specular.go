package bsdf

// glossyWidth is the width of a microfacet distribution below which a surface shows a recognisable image.
const glossyWidth = 0.1

// IsRough reports whether some of the light is scattered widely. Otherwise the surface
// is a mirror or a window, perhaps a blurred one.
func (b *BSDF) IsRough() bool {
	switch {
	case b.IsSpecular():
		return false
	case b.kind == hair || b.kind == strip: // it is no surface that photons could be gathered on
		return false
	case b.kind == subsurface || b.kind == subsurfaceGloss: // its photons leave where they did not land
		return false
	case b.traits&(cosineLobe|layered) != 0, b.kind == principled && b.principled.sheet:
		return true
	case b.kind == conductor || b.kind == dielectric || b.kind == principled || b.kind == principledGlass || b.kind == blender:
		return b.distribution.width() >= glossyWidth
	case b.kind == coatedConductor:
		return max(b.distribution.width(), b.coat.distribution.width()) >= glossyWidth
	}
	return true
}
