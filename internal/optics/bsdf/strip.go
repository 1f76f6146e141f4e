package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// NewStrip returns m as it looks on one of pbrt's flat curves, which turns about its
// axis to face each ray from the camera's side of a path. It is for the surface of a
// tube, which has the same outline. It returns m itself if that needs a round body,
// as hair and glass do.
//
// The normal depends on the view, so for importance the material is evaluated from the
// other end of the path. That makes light subpaths the exact adjoint.
func NewStrip(m *Material) *Material {
	if m.black || !m.isSheet() {
		return m
	}
	return &Material{kind: strip, needs: m.needs | needsUV | needsTangents, parts: [2]*Material{m}}
}

// isSheet reports whether the material is certain to have no inside.
func (m *Material) isSheet() bool {
	if m.kind == mix {
		return m.parts[0].isSheet() && m.parts[1].isSheet()
	}
	return m.OnlyReflects() || m.kind == diffuseTransmission || m.kind == thinDielectric
}

// shadedStrip is what it takes to shade a point of a strip from any direction.
type shadedStrip struct {
	material    *Material
	p, along    geom.Vec
	uv          geom.Vec2
	width, u    float32
	wavelengths spectrum.Wavelengths
}

func (m *Material) shadeStrip(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, u float32) {
	wo, mode := b.wo, b.mode
	b.strip = shadedStrip{m.parts[0], s.P, s.Dpdu, s.UV, s.Dpdv.Len(), u, w}
	if b.strip.shade(b, wo); b.IsSpecular() { // a mirror that faces the ray is its own adjoint
		return
	}
	b.kind, b.traits, b.wo, b.mode = strip, b.traits&(multipleLobes|dispersive), wo, mode
}

// shade sets b to the scattering of radiance when the strip faces a direction, and returns the share of its length that shows.
func (t *shadedStrip) shade(b *BSDF, view geom.Vec) float32 {
	side := view.Cross(t.along.Unit())
	across := side.Unit()
	n := t.along.Cross(across).Unit()
	s := geom.Surface{P: t.p, Ng: n, Ns: n, UV: t.uv, Dpdu: t.along, Dpdv: across.Scale(t.width), SecondUV: t.uv, Color: geom.RGBA{1, 1, 1, 1}}
	t.material.Shade(b, &s, view, t.wavelengths, Radiance, t.u)
	return side.Len()
}

func (b *BSDF) evalStrip(f *spectrum.Sampled, wi geom.Vec) (pdf, reverse float32) {
	var facing BSDF
	var back spectrum.Sampled
	shownO := b.strip.shade(&facing, b.wo)
	if pdf, _ = facing.Eval(f, wi); !(pdf > 0) {
		return 0, 0
	}
	shownI := b.strip.shade(&facing, wi)
	if reverse, _ = facing.Eval(&back, b.wo); b.mode == Radiance {
		return pdf, reverse
	}
	if !(reverse > 0) {
		back.Fill(0)
	}
	f.Scale(&back, shownI/shownO)
	return pdf, reverse
}

func (b *BSDF) sampleStrip(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	var facing BSDF
	if b.strip.shade(&facing, b.wo); !facing.Sample(out, weight, uLobe, u1, u2) {
		return false
	}
	return out.Specular || b.finishSample(out, weight, out.Wi, 1)
}
