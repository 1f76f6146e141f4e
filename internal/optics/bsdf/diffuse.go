package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Diffuse is a Lambertian reflector: f = Reflectance/π.
type Diffuse struct {
	Reflectance *texture.Color // limited to [0, 1]
	Bump        BumpMap
}

// NewDiffuse returns the material that p describes.
func NewDiffuse(p Diffuse) *Material {
	m := &Material{kind: diffuse, needs: colourNeeds(p.Reflectance), reflection: newAlbedo(p.Reflectance)}
	m.black = m.reflection.isBlack()
	return m.withBump(p.Bump)
}

func (b *BSDF) sampleDiffuse(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	frame := geom.NewFrame(b.frame.Z)
	i := geom.SampleCosine(u1, u2)
	if i.Z <= minCosine {
		return false
	}
	wi := frame.World(i)
	*out = Scatter{Wi: wi, PDF: i.Z * geom.InvPi, Reverse: b.cosO * geom.InvPi, Eta: 1}
	if b.mode == Radiance {
		assign(weight, &b.reflection)
	} else {
		weight.Scale(&b.reflection, b.adjoint(wi, i.Z))
	}
	return true
}
