package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// blenderEvent is a pair of directions at a Blender, told apart by which of them is on the camera's side.
type blenderEvent struct {
	wi    geom.Vec
	atI   blenderView
	fromI blenderShares

	// adjoint takes the BSDF times the cosine of the light to what Eval returns.
	adjoint float32
}

// setEvent fills in e for the direction wi, and returns the terms of whichever direction is the view.
func (b *BSDF) setEvent(e *blenderEvent, wi geom.Vec) *blenderView {
	b.blenderView(&e.atI, wi)
	e.wi, e.fromI, e.adjoint = wi, b.blenderShares(&e.atI, 1-b.mode), 1
	if b.mode == Radiance {
		return &b.blender.atO
	}
	e.adjoint = geom.Abs(wi.Dot(b.projection)) / b.cosO
	return &e.atI
}

// lightCosine returns the cosine of whichever of two local directions is on the light's side.
func (b *BSDF) lightCosine(o, i geom.Vec) float32 {
	if b.mode == Radiance {
		return geom.Abs(i.Z)
	}
	return o.Z
}

func (b *BSDF) evalBlender(f *spectrum.Sampled, wi geom.Vec) (pdf, reverse float32) {
	l, cosI := &b.blender, wi.Dot(b.frame.Z)
	if cosI < 0 && !l.glass {
		return 0, 0
	}
	var e blenderEvent
	v := b.setEvent(&e, wi)
	f.Fill(0)
	if !b.distribution.smooth() {
		forth, back := b.addFacets(f, &l.frame, wi, v, 1-v.flat)
		pdf, reverse = l.fromO.bumped*forth, e.fromI.bumped*back
		if l.fromO.flat+e.fromI.flat > 0 {
			forth, back = b.addFacets(f, &b.frame, wi, v, v.flat)
			pdf, reverse = pdf+l.fromO.flat*forth, reverse+e.fromI.flat*back
		}
	}
	view, light := b.wo, wi
	if b.mode == Importance {
		view, light = wi, b.wo
	}
	var shadowing float32
	if cosI > 0 && b.traits&cosineLobe != 0 {
		pdf, reverse = pdf+l.fromO.diffuse*cosI*geom.InvPi, reverse+e.fromI.diffuse*b.cosO*geom.InvPi
		if shadowing = b.bumpShadowing(light); l.meanDiffuse > 0 && shadowing > 0 {
			l.diffuse.add(f, &b.reflection, &b.transmission, l.frame.Z, view, light, shadowing*v.diffuse)
		}
	}
	l.tint(f, v)
	f.Scale(f, v.base*e.adjoint)
	if l.sheenMax > 0 && shadowing > 0 {
		f.AddScaled(&b.secondary, v.sheen.eval(l.frame.Z, view, light)*shadowing*l.scale*e.adjoint)
	}

	if c := &l.coat; c.weight > 0 && !c.distribution.smooth() && min(cosI, wi.Dot(c.normal), b.wo.Dot(c.normal)) > minCosine {
		frame := geom.NewFrame(c.normal)
		o, i := frame.Local(b.wo), frame.Local(wi)
		reflected := c.distribution.torranceSparrow(o, i, o.Add(i))
		value := fresnelDielectric(halfCosine(o.Add(i)), c.eta) * reflected.f * b.lightCosine(o, i) * v.coat * e.adjoint
		for lane := range f {
			f[lane] += value
		}
		pdf, reverse = pdf+l.fromO.coat*reflected.pdf, reverse+e.fromI.coat*reflected.reverse
	}
	return pdf, reverse
}

// bumpShadowing returns the share of the light that reaches a bumped diffuse lobe (Chiang, Li and Burley 2019).
func (b *BSDF) bumpShadowing(light geom.Vec) float32 {
	if !b.blender.bumped {
		return 1
	}
	n, up := b.blender.frame.Z, b.frame.Z
	if !(light.Dot(n) > minCosine) {
		return 0
	}
	g := min(light.Dot(up)/(light.Dot(n)*n.Dot(up)), 1)
	if b.blender.material.HardBumps {
		const steepness = 16 // a step would leave the weight of a sample at the horizon unbounded
		return min(steepness*g, 1)
	}
	return g * (1 + g*(1-g))
}

// addFacets adds to f the base's rough lobe about a frame, times weight and the cosine of the light, and returns its densities.
func (b *BSDF) addFacets(f *spectrum.Sampled, frame *geom.Frame, wi geom.Vec, v *blenderView, weight float32) (pdf, reverse float32) {
	o, i := frame.Local(b.wo), frame.Local(wi)
	if !(o.Z > minCosine && geom.CopySign(1, wi.Dot(b.frame.Z))*i.Z > minCosine) {
		return 0, 0
	}
	var colour spectrum.Sampled
	var l lobe
	var probability float32
	if i.Z > 0 {
		h := o.Add(i)
		l = b.distribution.torranceSparrow(o, i, h)
		probability = b.facetReflectance(&colour, halfCosine(h), v)
	} else {
		r, ok := newRefraction(o, i, b.eta)
		if !ok {
			return 0, 0
		}
		l, weight = b.distribution.transmission(o, i, &r, 1), weight*b.radianceScale()
		probability = b.facetTransmittance(&colour, r.cos, r.cosT, v)
	}
	f.AddScaled(&colour, weight*l.f*b.lightCosine(o, i))
	return probability * l.pdf, probability * l.reverse
}

// dielectricReflectance sets out to that of a microfacet of the base, given the cosines on its two sides.
// It returns the probability that such a microfacet of glass is sampled for reflection.
func (b *BSDF) dielectricReflectance(out *spectrum.Sampled, cos, cosT float32) float32 {
	switch l := &b.blender; {
	case l.material.Node == RefractionNode:
		out.Fill(0)
		return 0
	case !l.filmed || cosT == 0:
		reflectance := fresnel(cos, cosT, b.eta)
		schlickSpectrum(out, &b.gloss, 1, grazingShare(reflectance, l.f0), 1)
		return reflectance
	case l.glass && l.inside: // the film is on the outside
		cos = cosT
	}
	b.principled.film.over(out, &b.gloss, 1, cos)
	return geom.Clamp(out.Mean(), 0.05, 0.95)
}

// facetReflectance sets out to what a microfacet of the base reflects at the cosine cos, and returns the probability of sampling that.
func (b *BSDF) facetReflectance(out *spectrum.Sampled, cos float32, v *blenderView) float32 {
	l, cosT := &b.blender, refractedCosine(cos, b.eta)
	if l.glass {
		share := b.dielectricReflectance(out, cos, cosT)
		out.Mul(out, &b.reflection)
		b.compensateGlass(out, v)
		return share
	}
	if out.Fill(0); v.specular > 0 {
		b.dielectricReflectance(out, cos, cosT)
		out.Scale(out, v.specular)
	}
	if l.metallic > 0 {
		grazing, meanGrazing := schlickWeight(cos), float32(1.0/21)
		if l.material.Node == GlossyNode {
			grazing, meanGrazing = 0, 0
		}
		dip := grazing * cos * (1 - cos)
		for lane, f0 := range &b.transmission {
			reflectance := max(geom.Lerp(grazing, f0, 1)-l.edge[lane]*dip, 0)
			mean := max(geom.Lerp(meanGrazing, f0, 1)-l.edge[lane]*meanGrazing/6, 0)
			out[lane] += l.metallic * reflectance * v.energy.gain(mean)
		}
	}
	return 1
}

// facetTransmittance sets out to what a microfacet of the glass transmits, and returns the probability of sampling that.
func (b *BSDF) facetTransmittance(out *spectrum.Sampled, cos, cosT float32, v *blenderView) float32 {
	share := b.dielectricReflectance(out, cos, cosT)
	for lane, tint := range &b.transmission {
		out[lane] = tint * max(1-out[lane], 0)
	}
	b.compensateGlass(out, v)
	return 1 - share
}

func (b *BSDF) compensateGlass(f *spectrum.Sampled, v *blenderView) {
	if v.energy.missing > 0 {
		for lane, colour := range &b.transmission {
			f[lane] *= v.energy.gain(colour)
		}
	}
}

func (b *BSDF) sampleBlender(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	l := &b.blender
	switch p := &l.fromO; {
	case b.SamplesDiffuse(uLobe):
		return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
	case uLobe < p.coat:
		return b.sampleBlenderCoat(out, weight, u1, u2)
	case uLobe < p.coat+p.bumped || p.flat == 0:
		return p.bumped > 0 && b.sampleFacets(out, weight, false, (uLobe-p.coat)/p.bumped, u1, u2)
	default:
		return b.sampleFacets(out, weight, true, (uLobe-p.coat-p.bumped)/p.flat, u1, u2)
	}
}

func (b *BSDF) sampleBlenderCoat(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	l, c := &b.blender, &b.blender.coat
	frame := geom.NewFrame(c.normal)
	o := frame.Local(b.wo)
	if !(o.Z > minCosine) {
		return false
	}
	i := geom.V(-o.X, -o.Y, o.Z)
	if !c.distribution.smooth() {
		i = c.distribution.sampleReflection(o, u1, u2)
	}
	wi := frame.World(i)
	switch {
	case !(min(i.Z, wi.Dot(b.frame.Z)) > minCosine):
		return false
	case !c.distribution.smooth():
		return b.finishSample(out, weight, wi, 1)
	}
	var e blenderEvent
	v := b.setEvent(&e, wi)
	*out = Scatter{Wi: wi, PDF: l.fromO.coat, Reverse: e.fromI.coat, Eta: 1, Specular: true}
	weight.Fill(fresnelDielectric(o.Z, c.eta) * v.coat * e.adjoint / l.fromO.coat)
	return true
}

// sampleFacets samples the base's microfacets, about the bumped normal or the flat one.
func (b *BSDF) sampleFacets(out *Scatter, weight *spectrum.Sampled, flat bool, uLobe, u1, u2 float32) bool {
	l, frame := &b.blender, &b.blender.frame
	if flat {
		frame = &b.frame
	}
	o, h := frame.Local(b.wo), geom.V(0, 0, 1)
	if !(o.Z > minCosine) {
		return false
	}
	if !b.distribution.smooth() {
		h = b.distribution.sampleNormal(o, u1, u2)
	}
	cos := o.Dot(h)
	cosT := refractedCosine(cos, b.eta)
	i, eta, side := reflect(o, h), float32(1), float32(1)
	if l.glass && min(uLobe, geom.BelowOne) >= b.dielectricReflectance(weight, cos, cosT) {
		i, eta, side = refract(o, h, cos, cosT, b.eta), b.eta, -1
	}
	wi := frame.World(i)
	switch {
	case !(min(side*i.Z, side*wi.Dot(b.frame.Z)) > minCosine) || side < 0 && cosT == 0:
		return false
	case !b.distribution.smooth():
		return b.finishSample(out, weight, wi, eta)
	}

	var e blenderEvent
	v := b.setEvent(&e, wi)
	share, forth, back := 1-v.flat, l.fromO.bumped, e.fromI.bumped
	if flat {
		share, forth, back = v.flat, l.fromO.flat, e.fromI.flat
	}
	*out = Scatter{Wi: wi, PDF: forth, Reverse: back, Eta: eta, Specular: true}
	scale := share * v.base * e.adjoint / forth
	if side > 0 {
		scale /= b.facetReflectance(weight, cos, v)
	} else {
		scale *= b.radianceScale() * b.lightCosine(o, i) / (cosT * b.facetTransmittance(weight, cos, cosT, v))
		out.PDF, out.Reverse = forth*eta*eta*cosT, back*cos
	}
	l.tint(weight, v)
	weight.Scale(weight, scale)
	return share > 0
}

// blenderAlbedo is Albedo for a Blender.
func (b *BSDF) blenderAlbedo(out *spectrum.Sampled) {
	l := &b.blender
	if l.glass {
		b.sampledAlbedo(out)
		return
	}
	out.Scale(&b.gloss, l.dielectric)
	out.AddScaled(&b.reflection, 1-l.maxF0)
	out.AddScaled(&b.transmission, l.metallic)
	if l.tint(out, &l.atO); l.sheenMax > 0 {
		out.Scale(out, 1-l.sheenMax*l.atO.sheen.albedo)
		out.AddScaled(&b.secondary, l.atO.sheen.albedo)
	}
}
