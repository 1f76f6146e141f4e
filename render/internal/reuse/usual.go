package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/path"
)

// usualView is how a group's typical member sees the tail in hand. It always does, whatever lies between them.
type usualView struct {
	link
	bsdf bsdf.BSDF // of a start that is not Lambertian
}

const (
	// usualPDF is that of a diffuse bounce.
	usualPDF = 0.2

	// The typical member is no real one, and may lie below the horizon of the start, or have that below its own. Its cosines are at least this.
	leastCosine = 0.1
)

func (g *group) beginUsualView() {
	t, l := g.tail, &g.usual.link
	if t.kind != onSurface {
		*l = link{Link: path.Link{PDF: usualPDF, CosX: usualPDF * geom.Pi}, geometry: 1, guided: 1, f: g.typical.albedo.Scale(usualPDF)}
		return
	}
	if l.aim(g.typical.origin, &t.start); !(l.back.Dot(t.start.ns) > leastCosine/2) {
		l.back = t.start.ns
	}
	l.CosX, l.CosY = max(-l.back.Dot(g.typical.ns), leastCosine), max(l.back.Dot(t.start.ng), leastCosine/2)
	if l.PDF = l.CosX * geom.InvPi; t.shading != lambertian {
		s := &g.shadings[t.shading]
		s.material.Shade(&g.usual.bsdf, &s.surface, l.back, t.wavelengths, bsdf.Radiance, s.choice)
		g.evaluations += 2
	}
}

// usualReception is what a contribution gives the typical member.
type usualReception struct {
	radiance spectrum.RGB // that leaves the start, with its MIS weight
	level    float32      // that it would have had, had that member found it
	pdf      float32      // with which the start would then sample the light's direction
}

func (g *group) receiveAsUsual(c *contribution) (r usualReception) {
	t, l := g.tail, &g.usual.link
	if t.kind != onSurface {
		g.prepare(c)
		return usualReception{level: g.receive(&g.typical, l, c).level}
	}
	var f spectrum.Sampled
	var reverse float32
	if t.shading == lambertian {
		r.pdf, reverse = c.dir.Dot(t.start.ns)*geom.InvPi, l.back.Dot(t.start.ns)*geom.InvPi
		f.Scale(&t.reflectance, r.pdf)
	} else {
		g.evaluations++
		if r.pdf, reverse = g.usual.bsdf.Eval(&f, c.dir); !(r.pdf > 0) {
			return usualReception{}
		}
	}
	density := float32(1)
	if c.bounced {
		density = min(f.Max()*c.survival, r.pdf)
	}
	f.MulScale(&f, &c.light, 1/(1+c.sums.Others(&g.typical.mis, &l.Link, r.pdf, reverse, c.bounced)))
	r.radiance = g.sensor.RGB(t.wavelengths, &f)
	r.level = r.radiance.Mul(g.typical.albedo).Size() / (density * c.guided)
	return r
}
