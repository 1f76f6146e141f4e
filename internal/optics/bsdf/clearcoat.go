package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Clearcoat is a specular lobe of index 1.5 over the rest of a Principled, its
// sheen included (KHR_materials_clearcoat). Unlike a Coat, it neither refracts nor traps light.
//
// The clearcoat and the sheen each dim what lies under them by their albedo E.
// Taking 1 − max(E(θo), E(θi)) makes that reciprocal, and conserves energy.
type Clearcoat struct {
	Weight    *texture.Float
	Roughness *texture.Float // √α
	Bump      BumpMap
}

// shadedLayers is the clearcoat and the sheen at one point. The BSDF's secondary colour is the sheen's.
type shadedLayers struct {
	normal       geom.Vec // of the clearcoat, on the side of wo
	reflectance  schlick  // of the clearcoat, with its weight
	distribution ggx
	coatRow      roughnessRow

	fibres                charlie
	sheenRow              roughnessRow
	sheenMax, sheenLambda float32 // the largest lane of its colour, and Λ(wo)

	baseAlbedo float32 // a rough one, for sampling
	atO        layerAlbedos
}

// layerAlbedos is what the layers do with light from one direction.
type layerAlbedos struct {
	coat, whiteSheen float32 // albedos

	coatProbability, sheenProbability, baseProbability float32
}

func (p *principledMaterial) shadeLayers(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	const f0 = 0.04
	l, coat := &b.layers, &p.Clearcoat
	if l.normal = s.Ns; coat.Bump.NormalMap != nil {
		l.normal, _ = coat.Bump.apply(s)
	}
	l.normal = l.normal.Facing(b.wo)
	weight, roughness := evalUnit(coat.Weight, s), evalUnit(coat.Roughness, s)
	l.reflectance, l.coatRow = schlick{f0 * weight, weight}, newRoughnessRow(roughness)
	l.distribution = newGGX(roughness*roughness, roughness*roughness)

	p.sheenColour.eval(&b.secondary, s, w)
	if l.sheenMax = b.secondary.Max(); l.sheenMax > 0 {
		roughness := evalUnit(p.Sheen.Roughness, s)
		l.fibres, l.sheenRow = newCharlie(roughness), newRoughnessRow(roughness)
		l.sheenLambda = l.fibres.lambda(b.cosO)
	}

	const leastAlbedo = 0.02
	if l.baseAlbedo = 1; b.kind == principled {
		l.baseAlbedo = b.principled.meanF0 + b.principled.meanDiffuse + leastAlbedo
	}
	l.atO = l.albedos(b.wo.Dot(l.normal), b.cosO)
	b.diffuseFrom = 1 - l.atO.baseProbability*(1-b.diffuseFrom)
	b.traits |= multipleLobes | layered
	if l.sheenMax > 0 || weight > 0 && !l.distribution.smooth() {
		b.traits &^= specular
	}
}

// albedos takes the cosines of a direction with the clearcoat's normal and with the base's.
func (l *shadedLayers) albedos(cosCoat, cosBase float32) (a layerAlbedos) {
	const floor = 0.01 // no lobe that might reflect is left out
	var sheen float32
	if l.reflectance.f90 > 0 {
		a.coat = min(l.coatRow.ggxAlbedo(geom.Abs(cosCoat)).albedo(l.reflectance), 1)
	}
	if l.sheenMax > 0 {
		a.whiteSheen = l.sheenRow.sheenAlbedo(geom.Abs(cosBase))
		sheen = l.sheenMax * min(a.whiteSheen+floor, 1)
	}
	under := 1 + floor - a.coat
	sheen, base := under*sheen, under*(1+floor-sheen)*l.baseAlbedo
	inverse := 1 / (a.coat + sheen + base)
	a.coatProbability, a.sheenProbability, a.baseProbability = a.coat*inverse, sheen*inverse, base*inverse
	return a
}

// scales returns the factors on the sheen's lobe and on the base's, for a direction with the albedos atI.
func (l *shadedLayers) scales(atI *layerAlbedos) (sheen, base float32) {
	under, albedo := 1-max(l.atO.coat, atI.coat), max(l.atO.whiteSheen, atI.whiteSheen)
	return under / max(albedo, 1), under * (1 - l.sheenMax*min(albedo, 1))
}

// evalLayered is Eval for a Principled that has layers.
func (b *BSDF) evalLayered(f *spectrum.Sampled, wi geom.Vec, cosine float32) (pdf, reverse float32) {
	l, i := &b.layers, b.frame.Local(wi)
	var sum spectrum.Sampled
	if b.kind == principled {
		pdf, reverse = b.evalOpaque(&sum, i, cosine)
	} else {
		pdf, reverse = b.evalPrincipledGlass(&sum, i, cosine)
	}
	atI := l.albedos(wi.Dot(l.normal), i.Z)
	sheenScale, baseScale := l.scales(&atI)
	pdf, reverse = pdf*l.atO.baseProbability, reverse*atI.baseProbability

	var coat float32
	if !l.distribution.smooth() && min(wi.Dot(l.normal), b.wo.Dot(l.normal)) > minCosine {
		frame := geom.NewFrame(l.normal)
		o, i := frame.Local(b.wo), frame.Local(wi)
		h := o.Add(i)
		reflected, coatCosine := l.distribution.torranceSparrow(o, i, h), i.Z
		if b.mode == Importance {
			coatCosine = cosine * o.Z / b.cosO
		}
		coat = l.reflectance.at(schlickWeight(halfCosine(h))) * reflected.f * coatCosine
		pdf, reverse = pdf+l.atO.coatProbability*reflected.pdf, reverse+atI.coatProbability*reflected.reverse
	}
	f.Fill(coat)
	f.AddScaled(&sum, baseScale)
	if l.sheenMax > 0 && i.Z > 0 {
		f.AddScaled(&b.secondary, sheenScale*l.fibres.eval(b.localO, i, l.sheenLambda, l.fibres.lambda(i.Z))*cosine)
		pdf, reverse = pdf+l.atO.sheenProbability*i.Z*geom.InvPi, reverse+atI.sheenProbability*b.cosO*geom.InvPi
	}
	return pdf, reverse
}

// sampleLayered is Sample for a Principled that has layers.
func (b *BSDF) sampleLayered(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	l := &b.layers
	above := l.atO.coatProbability + l.atO.sheenProbability
	var ok bool
	switch {
	case uLobe < l.atO.coatProbability:
		return b.sampleClearcoat(out, weight, u1, u2)
	case uLobe < above:
		return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
	case b.kind == principled:
		ok = b.sampleOpaque(out, weight, uLobe, u1, u2)
	default:
		ok = b.samplePrincipledGlass(out, weight, min((uLobe-above)/l.atO.baseProbability, geom.BelowOne), u1, u2)
	}
	if ok && out.Specular { // any other sample has been through Eval, which knows of the layers
		atI := l.albedos(out.Wi.Dot(l.normal), out.Wi.Dot(b.frame.Z))
		_, scale := l.scales(&atI)
		weight.Scale(weight, scale/l.atO.baseProbability)
		out.PDF, out.Reverse = out.PDF*l.atO.baseProbability, out.Reverse*atI.baseProbability
	}
	return ok
}

func (b *BSDF) sampleClearcoat(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	l := &b.layers
	if l.distribution.smooth() {
		wi, cos := reflect(b.wo, l.normal), b.wo.Dot(l.normal)
		back := l.albedos(cos, wi.Dot(b.frame.Z))
		*out = Scatter{Wi: wi, PDF: l.atO.coatProbability, Reverse: back.coatProbability, Eta: 1, Specular: true}
		weight.Fill(l.reflectance.at(schlickWeight(cos)) * b.adjoint(wi, b.cosO) / l.atO.coatProbability)
		return true
	}
	frame := geom.NewFrame(l.normal)
	i := l.distribution.sampleReflection(frame.Local(b.wo), u1, u2)
	return i.Z > 0 && b.finishSample(out, weight, frame.World(i), 1)
}
