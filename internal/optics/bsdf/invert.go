package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Uniforms are the numbers that Sample takes.
type Uniforms struct {
	Lobe      float32
	Direction geom.Vec2
}

// InvertSample turns some uniform numbers into ones from which Sample makes the direction wi, by a delta
// lobe or by one that is not. They are distributed as uniform numbers are, given that they make it.
// Where several lobes could, pick chooses one (Bitterli, Jakob, Novák and Jarosz 2018).
//
// Unless InvertsEveryLobe holds, only the lobe of SamplesDiffuse is considered. It returns
// the share of the direction's density that those lobes have, and zero if it has no numbers.
func (b *BSDF) InvertSample(u *Uniforms, wi geom.Vec, delta bool, pick float32) (share float32) {
	p := preimage{delta: delta, i: geom.Vec{Z: wi.Dot(b.frame.Z)}}
	switch {
	case b.kind == diffuse || b.kind == diffuseTransmission:
		frame := geom.NewFrame(b.frame.Z)
		p.i = frame.Local(wi)
	case !delta && !b.IsSpecular():
		p.o, p.i = b.localO, b.frame.Local(wi)
	}
	if b.findLobes(&p); !(p.density > 0) {
		return 0
	}
	lobes, left := p.lobes[:p.count], pick*p.density
	for ; len(lobes) > 1 && left >= lobes[0].density; lobes = lobes[1:] {
		left -= lobes[0].density
	}
	u.Lobe = min(geom.Lerp(u.Lobe, lobes[0].from, lobes[0].to), lobes[0].to*geom.BelowOne)
	if delta {
		return 1
	}
	u.Direction = lobes[0].direction
	var f spectrum.Sampled
	if pdf, _ := b.Eval(&f, wi); pdf > 0 {
		return p.density / pdf
	}
	return 0
}

// InvertsEveryLobe reports whether InvertSample does.
func (b *BSDF) InvertsEveryLobe() bool {
	switch b.kind {
	case diffuse, diffuseTransmission, conductor, dielectric, thinDielectric, coatedDiffuse, coatedConductor, substrate:
		return true
	case principled, principledGlass:
		return b.traits&layered == 0 && (b.kind == principled || b.eta != 1 || b.IsSpecular())
	}
	return false
}

// findLobes offers a preimage each lobe of Sample, with its range of uLobe.
func (b *BSDF) findLobes(p *preimage) {
	switch c := &b.coat; {
	case !b.InvertsEveryLobe():
		if b.traits&cosineLobe != 0 {
			p.cosine(b.diffuseFrom, 1, p.i)
		}
	case b.kind == diffuse:
		p.cosine(0, 1, p.i)
	case b.kind == diffuseTransmission:
		p.cosine(0, b.reflectProbability, p.i)
		p.cosine(b.reflectProbability, 1, geom.V(p.i.X, p.i.Y, -p.i.Z))
	case b.kind == conductor:
		p.reflection(0, 1, b.distribution)
	case b.kind == thinDielectric:
		p.specular(0, b.reflectProbability, above)
		p.specular(b.reflectProbability, 1, below)
	case b.kind == dielectric || b.kind == principledGlass:
		b.findGlassLobes(p)
	case b.kind == coatedConductor && b.IsSpecular():
		p.specular(0, 1, above)
	case b.kind == coatedConductor || b.kind == coatedDiffuse:
		top, gloss := c.probabilities.top, c.probabilities.top+c.probabilities.base
		p.reflection(0, top, c.distribution)
		p.reflection(top, gloss, c.proxy)
		p.cosine(gloss, 1, p.i)
	case b.kind == principled && b.principled.sheet:
		p.reflection(0, b.diffuseFrom, b.distribution)
		p.cosine(b.diffuseFrom, 1, p.i.Neg())
	default: // a Substrate, or an opaque Principled
		p.reflection(0, b.diffuseFrom, b.distribution)
		p.cosine(b.diffuseFrom, 1, p.i)
	}
}

// findGlassLobes is findLobes where the Fresnel term of a microfacet chooses between reflection and refraction.
func (b *BSDF) findGlassLobes(p *preimage) {
	reflectance := func(cos float32) float32 {
		if b.kind == dielectric {
			return fresnelDielectric(cos, b.eta)
		}
		return b.glassFresnel(cos, refractedCosine(cos, b.eta)).largest
	}
	switch g := b.distribution; {
	case b.IsSpecular():
		p.specular(0, reflectance(b.cosO), above)
		p.specular(reflectance(b.cosO), 1, below)
	case p.delta:
	case p.i.Z > 0:
		p.reflection(0, reflectance(halfCosine(p.o.Add(p.i))), g)
	default:
		if r, ok := newRefraction(p.o, p.i, b.eta); ok {
			p.add(reflectance(r.cos), 1, g.transmission(p.o, p.i, &r, 1).pdf, g.invertNormal(p.o, r.normal))
		}
	}
}

// The sides of a surface, as the sign of a direction's Z.
const above, below = 1, -1

// preimage gathers the numbers from which Sample makes one direction.
type preimage struct {
	o, i  geom.Vec // in the frame; for a delta lobe only the side of i is known
	delta bool

	lobes   [3]invertedLobe
	count   int
	density float32 // of them all
}

// invertedLobe is the numbers from which one lobe makes it.
type invertedLobe struct {
	from, to  float32 // uLobe
	direction geom.Vec2
	density   float32
}

// add takes in a lobe that has some density once it is chosen.
func (p *preimage) add(from, to, pdf float32, direction geom.Vec2) {
	if density := (to - from) * pdf; density > 0 {
		p.lobes[p.count] = invertedLobe{from, to, direction, density}
		p.count, p.density = p.count+1, p.density+density
	}
}

func (p *preimage) specular(from, to, side float32) {
	if p.delta && p.i.Z*side > 0 {
		p.add(from, to, 1, geom.Vec2{})
	}
}

// cosine takes in a lobe that makes the direction from i, a result of SampleCosine.
func (p *preimage) cosine(from, to float32, i geom.Vec) {
	if u, v := geom.InvertDisk(i.X, i.Y); !p.delta {
		p.add(from, to, i.Z*geom.InvPi, geom.Vec2{X: u, Y: v})
	}
}

// reflection takes in that of some microfacets, which may be smooth.
func (p *preimage) reflection(from, to float32, g ggx) {
	if h := p.o.Add(p.i); g.smooth() {
		p.specular(from, to, above)
	} else if !p.delta && p.i.Z > 0 {
		p.add(from, to, g.torranceSparrow(p.o, p.i, h).pdf, g.invertNormal(p.o, h))
	}
}

// invertNormal returns the numbers from which sampleNormal makes the direction of h.
func (g ggx) invertNormal(o, h geom.Vec) geom.Vec2 {
	stretched := geom.V(g.x*o.X, g.y*o.Y, o.Z).Unit()
	return geom.InvertCone(reflect(stretched, geom.V(h.X/g.x, h.Y/g.y, h.Z).Unit()), 1+stretched.Z)
}
