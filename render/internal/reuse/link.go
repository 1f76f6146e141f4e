package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/path"
)

// link is the segment from a receiver x to the start of a tail y.
type link struct {
	path.Link

	back     geom.Vec // from y towards x
	geometry float32  // cos θy / r², which is one for the sky
	cos      float32  // with x's shading normal, or zero if y is out of sight

	// Only bright light needs the PDF, and x's BSDF times its cosine.
	evaluated bool
	f         spectrum.RGB
	guided    float32 // the density of its numbers, by x's guide
}

// span sets l's geometry as if nothing were in its way, and reports whether light could pass.
func (l *link) span(x *receiver, t *tail) bool {
	if l.back, l.geometry, l.evaluated = t.start.origin.Neg(), 1, false; t.kind == onSurface {
		if l.aim(x.origin, &t.start); !(l.geometry > 0 && l.back.Dot(t.start.ns) > 0) {
			return false
		}
	}
	l.cos, l.CosX = -l.back.Dot(x.ns), -l.back.Dot(x.ng)
	return l.cos > 0 && l.CosX > 0
}

func (l *link) aim(from geom.Vec, y *point) {
	span := from.Sub(y.origin)
	l.Distance2 = span.Len2()
	l.back = span.Scale(geom.InvSqrt(l.Distance2))
	l.CosY = l.back.Dot(y.ng)
	l.geometry = l.CosY / l.Distance2
}

// evaluate sets what a link has from x's BSDF, unless that is known, and reports whether x scatters its light.
func (g *group) evaluate(l *link, x *receiver) bool {
	switch {
	case l.cos == 0:
		return false
	case l.evaluated:
	case x.bsdf == lambertian:
		l.PDF = l.cos * geom.InvPi
		l.f, l.guided = x.albedo.Scale(l.PDF), x.guidedPDF(l.back.Neg())
	default:
		g.evaluations++
		var f spectrum.Sampled
		l.PDF, _ = g.bsdfs[x.bsdf].Eval(&f, l.back.Neg())
		l.f, l.guided = g.colour(&f).Mul(x.throughput), 1
	}
	l.evaluated = true
	return l.PDF > 0
}

// guidedPDF returns the density of the numbers with which a Lambertian receiver bounces along a direction.
func (x *receiver) guidedPDF(dir geom.Vec) float32 {
	if x.guide == nil {
		return 1
	}
	return x.guide.Density(x.guide.Cell(bsdf.InvertLambertian(x.ns, dir)))
}
