package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// New returns a light that has no shape, in a medium that may be nil.
func New(m *model.Light, around *medium.Medium) Light {
	l := Light{scale: m.Scale}
	if m.Map == nil || m.Kind != model.Sky {
		l.colour = texture.ConstantColor(m.Spectrum)
	}
	switch m.Kind {
	case model.PointLight, model.SpotLight:
		l.kind, l.point, l.front = pointKind, newPoint(m), around
		l.power = l.scale * m.Spectrum.Luminance() * geom.Pi * l.point.solidAngleOverPi()
	case model.DistantLight:
		l.kind, l.sky = distantKind, newSky(m)
	case model.Sky:
		l.kind, l.sky = skyKind, newSky(m)
	}
	return l
}

// orientation carries directions between the world and a light's own space,
// which may be skewed.
type orientation struct {
	toWorld, toLight geom.Transform
	volume           float32
}

func newOrientation(toWorld geom.Transform) orientation {
	toLight, _ := toWorld.Inverse()
	return orientation{toWorld, toLight, float32(math.Abs(toWorld.Determinant()))}
}

func (o *orientation) world(local geom.Vec) geom.Vec { return o.toWorld.Vector(local).Unit() }

// local returns the unit direction d in the light's space, and the solid angle there per unit in the world.
func (o *orientation) local(d geom.Vec) (local geom.Vec, stretch float32) {
	local = o.toLight.Vector(d)
	inverse := 1 / local.Len()
	return local.Scale(inverse), inverse * inverse * inverse / o.volume
}

// point is a spot light, or a point light as one whose cones are the whole sphere.
type point struct {
	orientation
	inner, outer float32 // 1 − cos θ where the light starts to fade, and where it ends
	falloff      model.Falloff
	pattern      *pattern // or nil
}

func newPoint(m *model.Light) *point {
	p := &point{newOrientation(m.ToWorld), 2, 2, m.Falloff, nil}
	if m.Map != nil {
		p.pattern = newPattern(m.Map, &p.orientation)
	}
	if m.Kind == model.SpotLight {
		height := func(angle float32) float32 { return float32(1 - math.Cos(float64(angle))) }
		p.inner, p.outer = height(m.FalloffStart), height(m.FalloffEnd)
	}
	return p
}

// solidAngleOverPi integrates the falloff over the sphere. A smooth step has a mean of 1/2, t⁴ of 1/5 and t² of 1/3.
func (p *point) solidAngleOverPi() float32 {
	if p.pattern != nil {
		return p.pattern.pixels.Mean() * geom.InvPi
	}
	switch p.falloff {
	case model.QuarticFalloff:
		return 2 * geom.Lerp(1.0/5, p.inner, p.outer)
	case model.SquareFalloff:
		return 2 * geom.Lerp(1.0/3, p.inner, p.outer)
	}
	return p.inner + p.outer
}

// setRadiance completes a ray that has its direction, and reports whether any light goes that way.
func (p *point) setRadiance(r *Ray, w spectrum.Wavelengths) bool {
	local, stretch := p.local(r.Dir)
	if p.pattern != nil {
		return p.pattern.setRadiance(r, w, local, stretch)
	}
	falloff := float32(1)
	if height := local.Sub(geom.Vec{Z: 1}).Len2() / 2; height > p.inner && p.inner < 2 {
		if height >= p.outer {
			return false
		}
		switch t := (p.outer - height) / (p.outer - p.inner); p.falloff {
		case model.QuarticFalloff:
			falloff = t * t * t * t
		case model.SquareFalloff:
			falloff = t * t
		default:
			falloff = t * t * (3 - 2*t)
		}
	}
	r.EmissionPDF = stretch / (2 * geom.Pi * p.outer)
	r.setRadiance(w, falloff)
	return true
}

func (p *point) sampleLi(r *Ray, to geom.Vec, w spectrum.Wavelengths) bool {
	r.From = geom.Surface{P: p.toWorld.Origin()}
	if !r.pointAt(to) {
		return false
	}
	r.DirectPDF = r.Distance * r.Distance
	return p.setRadiance(r, w)
}

func (p *point) sampleLe(r *Ray, w spectrum.Wavelengths, u geom.Vec2) bool {
	if r.From = (geom.Surface{P: p.toWorld.Origin()}); p.pattern != nil {
		r.Dir = p.world(p.pattern.sample(u))
	} else {
		r.Dir = p.world(geom.SampleCone(u.X, u.Y, p.outer))
	}
	return p.setRadiance(r, w)
}

func (p *point) bound() bound {
	return bound{box: geom.EmptyBox().Grow(p.toWorld.Origin()), normals: allDirections}
}
