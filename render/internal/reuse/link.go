package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
)

// link is the segment from a receiver x to the start of a tail y.
type link struct {
	f   spectrum.RGB // x's BSDF times its cosine
	pdf float32      // with which x samples it; zero if y is out of sight

	back       geom.Vec // from y towards x
	distance2  float32
	cosX, cosY float32 // with the geometric normals
	geometry   float32 // cos θy / r², which is one for the sky
}

// link sets l as if nothing were in its way, and reports whether light could pass.
func (g *group) link(l *link, x *Receiver, tail *Tail) bool {
	dir := tail.Start.Origin
	if l.geometry = 1; tail.Kind == Surface {
		l.aim(x.Origin, &tail.Start)
		if dir = l.back.Neg(); !(l.geometry > 0 && l.back.Dot(tail.Start.Ns) > 0) {
			return false
		}
	}
	cos := dir.Dot(x.Ns)
	if l.cosX = dir.Dot(x.Ng); !(cos > 0 && l.cosX > 0) {
		return false
	}
	if x.bsdf == lambertian {
		l.pdf = cos * geom.InvPi
		l.f = x.albedo.Scale(l.pdf)
		return true
	}
	g.cost.Evaluations++
	var f spectrum.Sampled
	l.pdf, _ = g.bsdfs[x.bsdf].Eval(&f, dir)
	l.f = g.colour(&f).Mul(x.throughput)
	return l.pdf > 0
}

func (l *link) aim(from geom.Vec, y *Point) {
	span := from.Sub(y.Origin)
	l.distance2 = span.Len2()
	l.back = span.Scale(geom.InvSqrt(l.distance2))
	l.cosY = l.back.Dot(y.Ng)
	l.geometry = l.cosY / l.distance2
}

// usualLink returns the link of the typical member, which always sees the tail.
func (g *group) usualLink(tail *Tail) link {
	l := link{f: g.typical.albedo.Scale(usualPDF), pdf: usualPDF}
	if tail.Kind == Surface {
		if l.aim(g.typical.Origin, &tail.Start); !(l.back.Dot(tail.Start.Ns) > 0.05) {
			l.back = tail.Start.Ns
		}
	}
	l.geometry, l.cosX, l.cosY = 1, usualPDF*geom.Pi, usualPDF*geom.Pi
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
func (g *group) prepare(tail *Tail, c *Contribution) {
	y := &g.start
	switch {
	case tail.Kind != Surface:
		y.colour = g.sensor.RGB(tail.Wavelengths, &c.Light)
	case tail.shading == lambertian:
		var reflected spectrum.Sampled
		y.pdf = c.Dir.Dot(tail.Start.Ns) * geom.InvPi
		reflected.MulScale(&c.Light, &tail.Reflectance, y.pdf)
		y.colour = g.sensor.RGB(tail.Wavelengths, &reflected)
	case y.dir != c.Dir:
		s := &g.shadings[tail.shading]
		s.Material.Shade(&y.bsdf, &s.Surface, c.Dir, tail.Wavelengths, bsdf.Importance, s.Choice)
		y.dir, g.cost.Evaluations = c.Dir, g.cost.Evaluations+2
	}
}

// reception is what a contribution gives one receiver.
type reception struct {
	colour    spectrum.RGB // the integrand, with its MIS weight, for each unit of area at the start of the tail
	level     float32      // that it would have had, had the receiver found it
	sharpness float32
}

// skyToCamera returns the partial sum for a light subpath that goes from the sky to a receiver, and is connected to the camera.
func (g *group) skyToCamera(x *Receiver, l *link, tail *Tail) float32 {
	density := g.plan.Lights.InfiniteStartPDF(x.Origin, tail.Start.Origin) * l.cosX
	return density * density * x.DVCM
}

func (g *group) receive(x *Receiver, l *link, tail *Tail, c *Contribution) (r reception) {
	y, sums := &g.start, &c.Sums
	var others, density float32
	switch r.colour, r.sharpness = y.colour, l.pdf; tail.Kind {
	case SkyHit:
		others, density = (sums.Bounce+sums.Prefix*g.skyToCamera(x, l, tail))/(l.pdf*l.pdf), l.pdf
	case SkySampled:
		others, density = sums.Bounce*l.pdf*l.pdf+sums.Prefix*g.skyToCamera(x, l, tail), tail.PDF
	default:
		pdf, reverse := y.pdf, l.back.Dot(tail.Start.Ns)*geom.InvPi
		var weight float32 // of a bounce at y
		if tail.shading == lambertian {
			weight = tail.Reflectance.Max()
		} else {
			var f spectrum.Sampled
			g.cost.Evaluations++
			if reverse, pdf = y.bsdf.Eval(&f, l.back); !(reverse > 0 && pdf > 0) {
				return reception{}
			}
			adjoint := geom.Abs(c.Dir.Dot(tail.Start.Ng) / l.back.Dot(tail.Start.Ng))
			weight = f.Max() * adjoint / pdf
			f.MulScale(&f, &c.Light, adjoint)
			r.colour = g.sensor.RGB(tail.Wavelengths, &f)
		}
		connection := x.Connections * l.distance2
		back, forth := reverse*l.cosX, l.pdf*l.cosY
		reach, sharp := (connection*connection+back*back*(x.DVCM+x.Merges))/(forth*forth), float32(0)
		if l.pdf > g.plan.SharpDensity {
			if c.Depth > 1 {
				reach += tail.Merges
			}
			if pdf > g.plan.SharpDensity {
				sharp = sums.Sharp
			}
		}
		prefix := sums.Prefix * reach
		if r.sharpness += pdf; c.Bounced {
			others, density = sums.Constant+sharp+(sums.Bounce+prefix)/(pdf*pdf), l.pdf*pdf*min(weight*c.Survival, 1)
		} else {
			others, density = (sums.Bounce+sharp)*pdf*pdf+prefix, l.pdf
		}
	}
	r.colour = r.colour.Mul(l.f).Scale(1 / (1 + others))
	r.level = r.colour.Size() * (x.Weight * x.Sensitivity / density)
	r.colour = r.colour.Scale(l.geometry)
	return r
}
