package bsdf

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// ViewCurve is a number that depends on the angle from which the camera's side of a path meets a surface.
// It interpolates two or more values, at cosines with the shading normal that run evenly from −1, behind it, to 1.
type ViewCurve []float32

func (c ViewCurve) at(cos float32) float32 {
	j, t := locate(geom.Clamp((cos+1)/2, 0, 1), len(c))
	return geom.Lerp(t, c[j], c[j+1])
}

// times returns the product of two curves, at the cosines of the longer.
func (c ViewCurve) times(other ViewCurve) ViewCurve {
	const heaviest = 1e6 // keeps the weights of deeply nested mixes finite
	product := make(ViewCurve, max(len(c), len(other)))
	for j := range product {
		cos := 2*float32(j)/float32(len(product)-1) - 1
		product[j] = min(c.at(cos)*other.at(cos), heaviest)
	}
	return product
}

// NewViewMix returns a blend of two materials in which the second has a share, limited to [0, 1],
// that depends on the view. It is what Blender's Fresnel and Layer Weight nodes make of a Mix Shader.
func NewViewMix(first, second *Material, share ViewCurve) *Material {
	// Paths from either end must choose alike, so the choice cannot depend on the view, and weights make up for that.
	var mean, total float32
	for j, x := range share {
		cos := max(2*float32(j)/float32(len(share)-1)-1, 0)
		mean, total = mean+cos*geom.Clamp(x, 0, 1), total+cos
	}
	const least = 0.2 // highlights are bright, and so deserve more than their share
	probability := geom.Clamp(mean/total, least, 1-least)
	ofFirst, ofSecond := slices.Clone(share), slices.Clone(share)
	for j, x := range share {
		x = geom.Clamp(x, 0, 1)
		ofFirst[j], ofSecond[j] = (1-x)/(1-probability), x/probability
	}
	return NewMix(Mix{first.weigh(ofFirst), second.weigh(ofSecond), texture.ConstantFloat(probability)})
}

// NewSum returns the material that scatters what two others do together, which may be more than arrives.
func NewSum(first, second *Material) *Material {
	switch {
	case first.black:
		return second
	case second.black:
		return first
	}
	twice := ViewCurve{2, 2}
	return NewMix(Mix{first.weigh(twice), second.weigh(twice), texture.ConstantFloat(0.5)})
}

// weigh returns m times a weight. That goes down through mixes, so that Shade meets no more than one.
func (m *Material) weigh(weight ViewCurve) *Material {
	product := *m
	switch m.kind {
	case mix:
		product.parts = [2]*Material{m.parts[0].weigh(weight), m.parts[1].weigh(weight)}
	case weighted:
		product.weight = weight.times(m.weight)
	default:
		product = Material{kind: weighted, needs: m.needs, black: m.black, weight: weight, parts: [2]*Material{m}}
	}
	return &product
}

// shadedWeight is the weight of a BSDF that has the trait.
type shadedWeight struct {
	material *Material
	normal   geom.Vec
	atO      float32
}

func (m *Material) shadeWeighted(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, u float32) {
	wo := b.wo
	m.parts[0].Shade(b, s, wo, w, b.mode, u)
	if b.kind == diffuse { // it is Lambertian no longer
		b.kind, b.traits, b.reflectProbability, b.diffuseFrom = diffuseTransmission, cosineLobe, 1, 0
		b.frame = geom.NewFrame(b.frame.Z)
	}
	b.traits |= hasWeight
	b.weight = shadedWeight{m, s.Ns, m.weight.at(wo.Dot(s.Ns))}
}

// applyWeight multiplies f, which is for the direction wi, by the weight.
func (b *BSDF) applyWeight(f *spectrum.Sampled, wi geom.Vec) {
	weight := b.weight.atO
	if b.mode == Importance {
		weight = b.weight.material.weight.at(wi.Dot(b.weight.normal))
	}
	f.Scale(f, weight)
}
