package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Emitter is what all the triangles of an emitting shape have in common.
type Emitter struct {
	Emission        *model.Emission
	Alpha           *texture.Float // nil for opaque
	Invisible       bool           // it shines, but rays pass through it
	Hidden          bool           // from rays that come straight from the camera
	Inside, Outside *medium.Medium
}

// Triangle returns the light of one triangle of a mesh.
func (e *Emitter) Triangle(mesh *shape.Mesh, t shape.Triangle) Light {
	if !bvh.HasArea(t.A, t.B, t.C) {
		return Light{}
	}
	size := t.B.Sub(t.A).Cross(t.C.Sub(t.A)).Len() / 2
	var middle geom.Surface
	mesh.Surface(&middle, &t, 1.0/3, 1.0/3, shape.Normals)
	l := e.light(triangleKind, size, size)
	l.area.mesh, l.area.triangle, l.area.normal, l.area.gap, l.area.density = mesh, t, middle.Ng, middle.Offset, 1/size
	return l
}

// Quadric returns the light of a quadric.
func (e *Emitter) Quadric(q *shape.Quadric) Light {
	var middle geom.Surface
	q.Sample(&middle, 0.4, 0.4, shape.Normals)
	l := e.light(quadricKind, 1/q.Density(middle.Ng), q.OwnArea())
	l.area.quadric, l.area.normal = q, middle.Ng
	if centre, radius, ok := q.Ball(); ok && e.Alpha == nil && !e.Invisible {
		l.area.centre, l.area.radius = centre, radius
	}
	return l
}

// light takes the area in the world, and the area over which pbrt-v4 spreads a given power.
func (e *Emitter) light(k kind, size, nominal float32) Light {
	l := Light{
		kind: k, hidden: e.Hidden, colour: e.Emission.Radiance, scale: e.Emission.Scale, front: e.Outside, back: e.Inside,
		area: area{alpha: e.Alpha, twoSided: e.Emission.TwoSided, invisible: e.Invisible},
	}
	if _, constant := l.colour.Constant(); !constant || e.Alpha != nil {
		l.area.detail = shape.Coordinates
	}
	spread := geom.Pi * l.area.sides()
	if e.Emission.Power > 0 {
		l.scale *= e.Emission.Power / (spread * nominal)
	}
	l.power = spread * size * l.scale * l.colour.MeanLuminance()
	return l
}

func (a *area) sides() float32 {
	if a.twoSided {
		return 2
	}
	return 1
}

// samplePoint puts s at a point of the surface, with the density that densityAt gives.
func (a *area) samplePoint(s *geom.Surface, u, v float32) {
	if a.quadric != nil {
		a.quadric.Sample(s, u, v, a.detail)
		return
	}
	b1, b2 := geom.SampleTriangle(u, v)
	if t := &a.triangle; a.detail > shape.Normals {
		a.mesh.Surface(s, t, b1, b2, a.detail)
	} else {
		s.P, s.Offset = t.A.Add(t.B.Sub(t.A).Scale(b1).AddScaled(t.C.Sub(t.A), b2)), a.gap
	}
	s.Ng = a.normal
}

// areaPDF returns the density per unit area of a point with the normal n.
func (a *area) areaPDF(n geom.Vec) float32 {
	if a.quadric != nil {
		return a.quadric.Density(n)
	}
	return a.density
}

// coneFrom returns 1 − cos θ for the cone that a ball fills as seen from p, or
// zero if the light is no ball or p is not clearly outside it.
func (a *area) coneFrom(p geom.Vec) float32 {
	if a.radius == 0 {
		return 0
	}
	sin2 := a.radius * a.radius / p.Sub(a.centre).Len2()
	if !(sin2 < 0.999) {
		return 0
	}
	return coneHeight(sin2)
}

// sampleCone puts s at the point of a ball that lies in a uniform direction from p.
func (a *area) sampleCone(s *geom.Surface, p geom.Vec, cone, u, v float32) {
	outward := p.Sub(a.centre)
	distance := outward.Len()
	d := geom.SampleCone(u, v, cone)

	// In units of the radius, the ray misses the centre by (x, y) and enters half a chord early.
	x, y := d.X*distance/a.radius, d.Y*distance/a.radius
	halfChord := geom.SafeSqrt(1 - x*x - y*y)
	frame := geom.NewFrame(outward.Scale(1 / distance))
	normal := geom.V(x*d.Z-d.X*halfChord, y*d.Z-d.Y*halfChord, x*d.X+y*d.Y+d.Z*halfChord)
	a.quadric.SurfaceFacing(s, frame.World(normal), a.detail)
}

func (a *area) sampleLi(r *Ray, p geom.Vec, w spectrum.Wavelengths, u, v float32) bool {
	cone := a.coneFrom(p)
	if cone > 0 {
		a.sampleCone(&r.From, p, cone, u, v)
	} else {
		a.samplePoint(&r.From, u, v)
	}
	if !r.pointAt(p) || !a.setPDFs(r, cone) {
		return false
	}
	r.setRadiance(w, a.coverage(&r.From))
	return true
}

// setPDFs sets the densities of a ray, and reports whether the light shines that way.
func (a *area) setPDFs(r *Ray, cone float32) bool {
	cos := r.From.Ng.Dot(r.Dir)
	if a.twoSided {
		cos = geom.Abs(cos)
	}
	if !(cos > 0) {
		return false
	}
	density := a.areaPDF(r.From.Ng)
	r.DirectPDF, r.EmissionPDF = density*r.Distance*r.Distance/cos, density*geom.InvPi/a.sides()
	if cone > 0 {
		r.DirectPDF = 1 / (2 * geom.Pi * cone)
	}
	return true
}

func (a *area) coverage(s *geom.Surface) float32 {
	if a.alpha == nil {
		return 1
	}
	return geom.Clamp(a.alpha.Eval(s), 0, 1)
}

func (a *area) sampleLe(r *Ray, w spectrum.Wavelengths, u *Uniforms) {
	a.samplePoint(&r.From, u.Position.X, u.Position.Y)
	normal, first := r.From.Ng, u.Direction.X
	if a.twoSided {
		if first *= 2; first >= 1 {
			normal, first = normal.Neg(), first-1
		}
	}
	frame := geom.NewFrame(normal)
	r.Dir = frame.World(geom.SampleCosine(first, u.Direction.Y))
	r.EmissionPDF = a.areaPDF(normal) * geom.InvPi / a.sides()
	r.setRadiance(w, a.coverage(&r.From))
}

func (a *area) bound() bound {
	if a.quadric != nil && a.quadric.Kind != model.Disk {
		return bound{box: a.quadric.Bounds(), normals: allDirections}
	}
	b := bound{normals: cone{axis: a.normal}}
	if a.twoSided {
		b.normals = allDirections
	}
	if t := &a.triangle; a.quadric == nil {
		b.box = geom.EmptyBox().Grow(t.A).Grow(t.B).Grow(t.C)
	} else {
		b.box = a.quadric.Bounds()
	}
	return b
}
