package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/path"
)

// What an approximation misses stays with the owner. So light that is bright or glossy, and the
// sky's, is worked out for each receiver: with both BSDFs, its MIS weight and its ceiling.

// shareBright takes a contribution from the owner, and divides it among that one's block of some order, whose links are known.
func (g *group) shareBright(c *contribution, order int) {
	var colours [maxGroup]spectrum.RGB
	var own, total float32
	g.prepare(c)
	lo, hi := g.block(order)
	for i := lo; i < hi; i++ {
		x, l := g.members[i], &g.links[i]
		if c.depth > x.spareDepth || !g.evaluate(l, x) {
			continue
		}
		r := g.receive(x, l, c)
		if !(r.level < geom.Far) {
			continue
		}
		// What x would have had above the ceiling, had it found the light itself, is left to the chains.
		claim := r.colour.Size() / x.albedo.Size()
		if g.tail.kind != skySampled {
			claim *= l.guided
		}
		if ceiling := g.plan.Ceiling * path.TailWorth(r.sharpness); r.level > ceiling {
			r.colour = r.colour.Scale(ceiling / r.level)
		}
		if colours[i], total = r.colour.Scale(x.weight), total+claim; i == g.owner {
			own = claim
		}
	}
	estimate := 1 / (c.rate * g.tail.pdf * g.links[g.owner].geometry)
	if !(own > 0 && total < geom.Far && estimate < geom.Far) {
		return
	}
	for i := lo; i < hi; i++ {
		share := own / total
		if i == g.owner {
			share--
		}
		x, gain := g.members[i], colours[i].Scale(share*estimate)
		if x.gain = x.gain.Add(gain); g.slots > 0 {
			g.itemise(g.numbers[i], c.group, gain)
		}
	}
}

// scatterer is the start of a tail, as the light of one contribution finds it.
type scatterer struct {
	colour spectrum.RGB // of what a Lambertian one reflects, or of the sky
	pdf    float32      // with which such a one samples the light's direction

	// Any other is shaded from that direction, for importance, and so can be evaluated for every receiver.
	bsdf bsdf.BSDF
	dir  geom.Vec
}

// prepare readies g.start for a contribution.
func (g *group) prepare(c *contribution) {
	t, y := g.tail, &g.start
	switch {
	case t.kind != onSurface:
		y.colour = g.sensor.RGB(t.wavelengths, &c.light)
	case t.shading == lambertian:
		var reflected spectrum.Sampled
		y.pdf = c.dir.Dot(t.start.ns) * geom.InvPi
		reflected.MulScale(&c.light, &t.reflectance, y.pdf)
		y.colour = g.sensor.RGB(t.wavelengths, &reflected)
	case y.dir != c.dir:
		s := &g.shadings[t.shading]
		s.material.Shade(&y.bsdf, &s.surface, c.dir, t.wavelengths, bsdf.Importance, s.choice)
		y.dir, g.evaluations = c.dir, g.evaluations+2
	}
}

// reception is what a contribution gives one receiver.
type reception struct {
	colour    spectrum.RGB // the integrand, with its MIS weight, for each unit of area at the start of the tail
	weight    float32      // in MIS
	level     float32      // that it would have had, had the receiver found it
	sharpness float32
}

func (g *group) receive(x *receiver, l *link, c *contribution) (r reception) {
	t, y := g.tail, &g.start
	var others, density float32
	switch r.colour, r.sharpness = y.colour, l.PDF; t.kind {
	case skyHit, skySampled:
		others, density = c.sums.SkyOthers(&x.mis, &l.Link, g.lights.InfiniteStartPDF(x.origin, t.start.origin), t.kind == skyHit), l.PDF
		if t.kind == skySampled {
			density = t.pdf
		}
	default:
		pdf, reverse := y.pdf, l.back.Dot(t.start.ns)*geom.InvPi
		var weight float32 // of a bounce at y
		if t.shading == lambertian {
			weight = t.reflectance.Max()
		} else {
			var f spectrum.Sampled
			g.evaluations++
			if reverse, pdf = y.bsdf.Eval(&f, l.back); !(reverse > 0 && pdf > 0) {
				return reception{}
			}
			adjoint := geom.Abs(c.dir.Dot(t.start.ng) / l.back.Dot(t.start.ng))
			weight = f.Max() * adjoint / pdf
			f.MulScale(&f, &c.light, adjoint)
			r.colour = g.sensor.RGB(t.wavelengths, &f)
		}
		others, density = c.sums.Others(&x.mis, &l.Link, pdf, reverse, c.bounced), l.PDF
		if r.sharpness += pdf; c.bounced {
			density = l.PDF * pdf * min(weight*c.survival, 1)
		}
		density *= c.guided
	}
	if t.kind != skySampled {
		density *= l.guided
	}
	r.weight = 1 / (1 + others)
	r.colour = r.colour.Mul(l.f).Scale(r.weight)
	r.level = r.colour.Size() * (x.weight * x.sensitivity / density)
	r.colour = r.colour.Scale(l.geometry)
	return r
}
