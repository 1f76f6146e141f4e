package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// blenderView is all that depends on the direction from which a Blender is seen.
type blenderView struct {
	sheen ltcSheen

	// The factors on the coat's lobe, on all that lies under it, on the specular layer's lobe, and on the diffuse base.
	coat, base, specular, diffuse float32

	coatPath float32 // the length of the way through the coat, over its thickness
	energy   compensation

	// flat is the share of the base's microfacet lobe that lies about the normal without its bumps. It rises to one
	// where a bump would mirror the view into the surface, which would otherwise be black there.
	flat float32

	coatAlbedo, facetAlbedo float32 // rough ones, for sampling
}

// compensation makes up for the light that meets more than one microfacet.
type compensation struct {
	missing  float32 // (1 − E)/E, where E is the albedo of single scattering by white microfacets
	meanKept float32 // the mean of E over all directions
}

func newCompensation(kept, meanKept float32) compensation {
	return compensation{max(1/max(kept, 0.1)-1, 0), min(meanKept, 1)}
}

// gain returns the factor on a lobe whose microfacets have the given mean reflectance (Kulla and Conty 2017).
func (c compensation) gain(reflectance float32) float32 {
	return 1 + c.missing*reflectance*c.meanKept/(1-reflectance*(1-c.meanKept))
}

// reflectionCompensation returns the albedo of white mirror microfacets at the cosine cos, and what makes up for it.
func reflectionCompensation(g ggx, r roughnessRow, cos float32) (kept float32, c compensation) {
	if g.smooth() {
		return 1, compensation{meanKept: 1}
	}
	kept = r.ggxAlbedo(cos).albedo(schlick{1, 1})
	return kept, newCompensation(kept, r.meanGGXAlbedo().albedo(schlick{1, 1}))
}

// meanFresnel is Kulla and Conty's fit of a dielectric's reflectance under uniform light.
func meanFresnel(eta float32) float32 {
	if eta < 1 {
		return geom.Clamp(0.997118+eta*(0.1014-eta*(0.965241+eta*0.130607)), 0, 1)
	}
	return (eta - 1) / (4.08567 + 1.00071*eta)
}

// grazingShare returns how far a reflectance has gone from f0, its value at normal incidence, towards one.
func grazingShare(reflectance, f0 float32) float32 { return geom.Clamp((reflectance-f0)/(1-f0), 0, 1) }

// meanGrazingShare returns the mean of grazingShare over the microfacets that reflect a direction with the cosine cos.
func meanGrazingShare(g ggx, r roughnessRow, cos, eta float32) float32 {
	if g.smooth() {
		return grazingShare(fresnelDielectric(cos, eta), NormalReflectance(eta))
	}
	return r.dielectricAlbedo(cos, eta).grazing
}

// sunken rises from zero to one as a bumped normal mirrors the view down into the surface, whose own normal is up.
func sunken(view, bumped, up geom.Vec) float32 {
	const gentle = 0.2 // the share of its height that the mirrored view may keep and still count as clear
	cos := view.Dot(up)
	height := 2*max(view.Dot(bumped), 0)*bumped.Dot(up) - cos
	return geom.Clamp(1-height/(gentle*max(cos, minCosine)), 0, 1)
}

// blenderView sets v for a unit direction of view, which is behind the frame only if it is refracted.
func (b *BSDF) blenderView(v *blenderView, view geom.Vec) {
	l, eta := &b.blender, b.eta
	if view.Dot(b.frame.Z) < 0 {
		view, eta = view.Neg(), 1/eta
	}
	cos := min(view.Dot(b.frame.Z), 1)
	*v = blenderView{base: l.scale, diffuse: 1}
	if l.bumped {
		v.flat = sunken(view, l.frame.Z, b.frame.Z)
		cos = geom.Clamp(geom.Lerp(v.flat, view.Dot(l.frame.Z), cos), minCosine, 1)
	}
	if l.sheenMax > 0 {
		v.sheen = newLTCSheen(cos, l.sheenRoughness)
		v.base *= 1 - l.sheenMax*v.sheen.albedo
	}
	if c := &l.coat; c.weight > 0 {
		cos := geom.Clamp(view.Dot(c.normal), minCosine, 1)
		kept, energy := reflectionCompensation(c.distribution, c.roughness, cos)
		gain := c.weight * (1 - sunken(view, c.normal, b.frame.Z)) * energy.gain(meanFresnel(c.eta))
		albedo := min(gain*kept*geom.Lerp(meanGrazingShare(c.distribution, c.roughness, cos, c.eta), NormalReflectance(c.eta), 1), 1)
		v.coat, v.coatAlbedo, v.coatPath = v.base*gain, v.base*albedo, 1/max(refractedCosine(cos, c.eta), 1e-3)
		v.base *= 1 - albedo
	}
	if l.glass {
		// The table knows of no film, and would make up for more than is lost under one.
		if v.facetAlbedo, v.energy.meanKept = 1, 1; !b.distribution.smooth() && !l.material.SingleScattering && !l.filmed {
			albedo := l.roughness.dielectricAlbedo(cos, eta)
			v.energy = newCompensation(albedo.kept, albedo.meanKept)
		}
		return
	}

	kept, energy := reflectionCompensation(b.distribution, l.roughness, cos)
	if v.energy = energy; l.material.SingleScattering {
		v.energy.missing, kept = 0, 1
	}
	if v.facetAlbedo = l.metallic * geom.Lerp(schlickWeight(cos), l.meanMetal, 1); l.dielectric > 0 && (l.f0 > 0 || l.filmed) {
		gain := v.energy.gain(geom.Lerp(grazingShare(meanFresnel(eta), l.f0), l.maxF0, 1))
		grazing := meanGrazingShare(b.distribution, l.roughness, cos, eta)
		reflectance := geom.Lerp(grazing, l.maxF0, 1)
		if l.filmed { // rough microfacets are not met at a grazing angle
			var film spectrum.Sampled
			b.principled.film.over(&film, &b.gloss, 1, max(cos, b.distribution.width()))
			reflectance = film.Max()
		}
		albedo := min(gain*kept*reflectance, 1)
		v.specular, v.diffuse = l.dielectric*gain, 1-albedo
		v.facetAlbedo += l.dielectric * albedo
	}
}

// tint multiplies f by the colour that the coat gives to what lies under it.
func (l *shadedBlender) tint(f *spectrum.Sampled, v *blenderView) {
	if !l.coat.tinted {
		return
	}
	for lane, depth := range &l.coatDepth {
		f[lane] *= geom.Lerp(l.coat.weight, 1, geom.Exp(-min(depth*v.coatPath, 60)))
	}
}

// blenderShares has the probability of each lobe, in the order in which uLobe picks them. The sheen is sampled as diffuse.
type blenderShares struct{ coat, bumped, flat, diffuse float32 }

// blenderShares returns the probabilities for a subpath that arrives from the direction of v.
// A light subpath does not know the view, and so leaves out no lobe that some view might see.
func (b *BSDF) blenderShares(v *blenderView, mode Mode) (p blenderShares) {
	const floor, tiny = 2e-3, 1e-20
	l, flat, under := &b.blender, v.flat, v.base+floor
	if mode == Importance && l.bumped {
		flat = geom.Clamp(flat, 0.05, 0.95)
	}
	var facets float32
	if l.glass || l.metallic > 0 || l.f0 > 0 || l.filmed {
		facets = under * (v.facetAlbedo + floor)
	}
	p = blenderShares{
		coat: v.coatAlbedo + floor*l.coat.weight, bumped: facets * (1 - flat), flat: facets * flat,
		diffuse: under*l.meanDiffuse*(v.diffuse+floor) + l.sheenMax*(v.sheen.albedo+floor),
	}
	total := p.coat + facets + p.diffuse + tiny
	return blenderShares{p.coat / total, p.bumped / total, p.flat / total, p.diffuse / total}
}
