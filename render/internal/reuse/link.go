package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/path"
)

// link is the segment from a receiver x to the start of a tail y.
type link struct {
	path.Link // whose PDF is zero if y is out of sight

	f        spectrum.RGB // x's BSDF times its cosine
	back     geom.Vec     // from y towards x
	geometry float32      // cos θy / r², which is one for the sky
}

// link sets l as if nothing were in its way, and reports whether light could pass.
func (g *group) link(l *link, x *receiver, t *tail) bool {
	dir := t.start.origin
	if l.geometry = 1; t.kind == onSurface {
		l.aim(x.origin, &t.start)
		if dir = l.back.Neg(); !(l.geometry > 0 && l.back.Dot(t.start.ns) > 0) {
			return false
		}
	}
	cos := dir.Dot(x.ns)
	if l.CosX = dir.Dot(x.ng); !(cos > 0 && l.CosX > 0) {
		return false
	}
	if x.bsdf == lambertian {
		l.PDF = cos * geom.InvPi
		l.f = x.albedo.Scale(l.PDF)
		return true
	}
	g.evaluations++
	var f spectrum.Sampled
	l.PDF, _ = g.bsdfs[x.bsdf].Eval(&f, dir)
	l.f = g.colour(&f).Mul(x.throughput)
	return l.PDF > 0
}

func (l *link) aim(from geom.Vec, y *point) {
	span := from.Sub(y.origin)
	l.Distance2 = span.Len2()
	l.back = span.Scale(geom.InvSqrt(l.Distance2))
	l.CosY = l.back.Dot(y.ng)
	l.geometry = l.CosY / l.Distance2
}

// usualLink returns the link of the typical member, which always sees the tail.
func (g *group) usualLink(t *tail) link {
	l := link{Link: path.Link{PDF: usualPDF}, f: g.typical.albedo.Scale(usualPDF)}
	if t.kind == onSurface {
		if l.aim(g.typical.origin, &t.start); !(l.back.Dot(t.start.ns) > 0.05) {
			l.back = t.start.ns
		}
	}
	l.geometry, l.CosX, l.CosY = 1, usualPDF*geom.Pi, usualPDF*geom.Pi
	return l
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
func (g *group) prepare(t *tail, c *contribution) {
	y := &g.start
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

func (g *group) receive(x *receiver, l *link, t *tail, c *contribution) (r reception) {
	y := &g.start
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
	}
	r.weight = 1 / (1 + others)
	r.colour = r.colour.Mul(l.f).Scale(r.weight)
	r.level = r.colour.Size() * (x.weight * x.sensitivity / density)
	r.colour = r.colour.Scale(l.geometry)
	return r
}
