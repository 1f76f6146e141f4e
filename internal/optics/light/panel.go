package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// minSpread is the narrowest half-angle of a panel's beam, in radians, that single precision resolves well.
const minSpread = 5e-4

// panel is a flat lamp that shines from one side: the points centre + u·x + v·y, for (u, v) in
// the square from (−1, −1) to (1, 1), or in the unit disk.
//
// It may shine through a grid of slats, which narrows its beam to a half-angle α and loses no
// power. Its radiance at the angle θ is then (tan α − tan θ) / (tan α − α) times as great, as in Cycles.
type panel struct {
	centre, x, y, normal geom.Vec
	toU, toV             geom.Vec // give u and v, by a dot product with the way from the centre
	round                bool
	unitArea             float32 // of a unit square of u and v

	cot, peak float32   // cot α, and the factor at θ = 0
	reach     geom.Vec2 // the half-widths in u and v of the beam, at unit distance

	// Directions are sampled with the density cos θ (1 − taper·sin²θ/sin²α), which is close to the beam's and can be inverted.
	sin2, taper float32
}

func newPanel(m *model.Light) *panel {
	t := &m.ToWorld
	a := &panel{centre: t.Origin(), x: t.Vector(geom.Vec{X: m.Width / 2}), y: t.Vector(geom.Vec{Y: m.Height / 2}), round: m.Kind == model.DiskLight}
	across := a.x.Cross(a.y)
	a.unitArea, a.normal = across.Len(), across.Unit()
	a.toU, a.toV = a.y.Cross(a.normal).Scale(1/a.unitArea), a.normal.Cross(a.x).Scale(1/a.unitArea)
	a.normal = a.normal.Facing(t.Vector(geom.Vec{Z: 1}))

	// It stands just clear of a wall that it is flush with.
	a.centre = a.centre.AddScaled(a.normal, 4*shape.OffsetRatio*a.bound().box.MaxAbs())

	a.peak, a.sin2, a.reach = 1, 1, geom.Vec2{X: geom.Far, Y: geom.Far}
	if angle := max(float64(m.Spread), minSpread); m.Spread > 0 && angle < math.Pi/2-1e-6 {
		sin, cos := math.Sincos(angle)
		tan := sin / cos
		a.cot, a.peak, a.sin2, a.taper = float32(1/tan), float32(tan/(tan-angle)), float32(sin*sin), float32(cos)
		a.reach = geom.Vec2{X: float32(tan) * a.toU.Len(), Y: float32(tan) * a.toV.Len()}
	}
	return a
}

func (a *panel) area() float32 {
	if a.round {
		return geom.Pi * a.unitArea
	}
	return 4 * a.unitArea
}

func (a *panel) holds(u, v float32) bool {
	if a.round {
		return u*u+v*v <= 1
	}
	return geom.Abs(u) <= 1 && geom.Abs(v) <= 1
}

func (a *panel) at(u, v float32) geom.Vec { return a.centre.Add(a.x.Scale(u).AddScaled(a.y, v)) }

// samplePoint returns a uniform point of the whole panel.
func (a *panel) samplePoint(u geom.Vec2) geom.Vec {
	if a.round {
		return a.at(geom.SampleDisk(u.X, u.Y))
	}
	return a.at(2*u.X-1, 2*u.Y-1)
}

// window is a rectangle of u and v.
type window struct{ corner, size geom.Vec2 }

// windowFor returns a window around the part of the panel whose beam reaches p, and its area. If
// it is no smaller than the panel, the area is the panel's. If p gets no light, the area is zero.
func (a *panel) windowFor(p geom.Vec) (w window, area float32) {
	outward := p.Sub(a.centre)
	height := outward.Dot(a.normal)
	if !(height > 0) {
		return w, 0
	}
	if a.cot == 0 {
		return w, a.area()
	}
	span := func(middle, reach float32) (start, size float32) {
		start = max(middle-reach, -1)
		return start, max(min(middle+reach, 1)-start, 0)
	}
	w.corner.X, w.size.X = span(outward.Dot(a.toU), height*a.reach.X)
	w.corner.Y, w.size.Y = span(outward.Dot(a.toV), height*a.reach.Y)
	return w, min(w.size.X*w.size.Y*a.unitArea, a.area())
}

// setRadiance completes a ray that has its direction, but for its DirectPDF. It reports whether any light goes that way.
func (a *panel) setRadiance(r *Ray, w spectrum.Wavelengths) bool {
	cos, sin2 := r.Dir.Dot(a.normal), r.Dir.Cross(a.normal).Len2()
	falloff := 1 - a.cot*geom.Sqrt(sin2)/cos
	if !(cos > 0 && falloff > 0) {
		return false
	}
	r.EmissionPDF = (1 - a.taper*min(sin2/a.sin2, 1)) / ((1 - a.taper/2) * geom.Pi * a.sin2 * a.area())
	r.setRadiance(w, a.peak*falloff)
	return true
}

// directPDF returns the density of a ray from a uniform point of some area.
func (a *panel) directPDF(r *Ray, area float32) float32 {
	return r.Distance * r.Distance / (area * r.Dir.Dot(a.normal))
}

func (a *panel) sampleLi(r *Ray, p geom.Vec, w spectrum.Wavelengths, u geom.Vec2) bool {
	switch part, area := a.windowFor(p); {
	case area == 0:
		return false
	case area < a.area():
		x, y := part.corner.X+u.X*part.size.X, part.corner.Y+u.Y*part.size.Y
		r.From = geom.Surface{P: a.at(x, y)}
		return a.holds(x, y) && a.complete(r, p, area, w)
	default:
		r.From = geom.Surface{P: a.samplePoint(u)}
		return a.complete(r, p, area, w)
	}
}

// complete completes a ray to p, whose start is a uniform point of some area.
func (a *panel) complete(r *Ray, p geom.Vec, area float32, w spectrum.Wavelengths) bool {
	if !r.pointAt(p) {
		return false
	}
	r.DirectPDF = a.directPDF(r, area)
	return a.setRadiance(r, w)
}

// le completes a ray that has its direction and ends at p, and reports whether it has any light.
func (a *panel) le(r *Ray, p geom.Vec, w spectrum.Wavelengths) bool {
	outward := p.Sub(a.centre)
	r.Distance = outward.Dot(a.normal) / r.Dir.Dot(a.normal)
	within := outward.AddScaled(r.Dir, -r.Distance)
	if !(r.Distance > 0 && a.holds(within.Dot(a.toU), within.Dot(a.toV))) {
		return false
	}
	_, area := a.windowFor(p)
	r.From, r.DirectPDF = geom.Surface{P: a.centre.Add(within)}, a.directPDF(r, area)
	return area > 0 && a.setRadiance(r, w)
}

func (a *panel) sampleLe(r *Ray, w spectrum.Wavelengths, u *Uniforms) bool {
	x, y := geom.SampleDisk(u.Direction.X, u.Direction.Y)
	mean := 1 - a.taper/2
	scale := geom.Sqrt(a.sin2 * 2 * mean / (1 + geom.SafeSqrt(1-2*a.taper*mean*(x*x+y*y))))
	x, y = x*scale, y*scale
	frame := geom.NewFrame(a.normal)
	r.From, r.Dir = geom.Surface{P: a.samplePoint(u.Position)}, frame.World(geom.V(x, y, geom.SafeSqrt(1-x*x-y*y)))
	return a.setRadiance(r, w)
}

// pdfLi returns the density with which sampleLi gives an emitted ray that has reached p.
func (a *panel) pdfLi(r *Ray, p geom.Vec) float32 {
	_, area := a.windowFor(p)
	if r.Distance = p.Sub(r.From.P).Len(); area == 0 {
		return 0
	}
	return a.directPDF(r, area)
}

func (a *panel) bound() bound {
	box := geom.EmptyBox().Grow(a.at(-1, -1)).Grow(a.at(-1, 1)).Grow(a.at(1, -1)).Grow(a.at(1, 1))
	return bound{box: box, normals: cone{axis: a.normal}}
}
