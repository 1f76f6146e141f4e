package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// New returns a light that has no shape, in a medium that may be nil.
func New(m *model.Light, around *medium.Medium) Light {
	l := Light{scale: m.Scale, hidden: m.HiddenFromCamera, onlyCamera: m.OnlyCamera && m.IsInfinite()}
	if m.Map == nil || m.Kind != model.Sky {
		l.colour = texture.ConstantColor(m.Spectrum)
	}
	switch m.Kind {
	case model.PointLight, model.SpotLight:
		l.kind, l.point, l.front = pointKind, newPoint(m), around
		l.power = l.scale * m.Spectrum.Luminance() * geom.Pi * l.point.solidAngleOverPi()
		if l.point.radius > 0 {
			l.kind, l.scale = ballKind, l.scale/(*ball)(l.point).area()
		}
	case model.RectangleLight, model.DiskLight:
		l.kind, l.panel, l.front = panelKind, newPanel(m), around
		l.power = l.scale * m.Spectrum.Luminance() * geom.Pi * l.panel.area()
	case model.DistantLight:
		if l.kind, l.sky = distantKind, newSky(m); m.AngularRadius >= minAngularRadius {
			l.kind, l.sky.sun = sunKind, newSun(l.sky.world(geom.Vec{Z: -1}), m.AngularRadius)
		}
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

	web        *photometry.Web // or nil
	samplesWeb bool            // directions come from the web, whose beam is narrower than the cone

	radius        float32 // zero unless it is a ball
	soft          bool
	inverseRange2 float32 // zero if it has no range
}

func newPoint(m *model.Light) *point {
	p := &point{orientation: newOrientation(m.ToWorld), inner: 2, outer: 2, falloff: m.Falloff, web: m.Web}
	if m.Map != nil {
		p.pattern = newPattern(m.Map, &p.orientation)
	}
	if m.Kind == model.SpotLight {
		height := func(angle float32) float32 { return float32(1 - math.Cos(float64(angle))) }
		p.inner, p.outer = height(m.FalloffStart), height(m.FalloffEnd)
	}
	p.samplesWeb = p.web != nil && p.web.Flux() < p.web.Peak()*2*geom.Pi*p.outer
	switch {
	case m.Radius > max(1e-9, shape.OffsetRatio*m.ToWorld.Origin().MaxAbs()): // a smaller ball is lost in rounding
		p.radius, p.soft = m.Radius, m.SoftFalloff
	case m.Range > 0:
		p.inverseRange2 = 1 / max(m.Range*m.Range, 1e-30)
	}
	return p
}

// solidAngleOverPi integrates the falloff over the sphere: for a spot light that has a web, only roughly.
func (p *point) solidAngleOverPi() float32 {
	if p.pattern != nil {
		return p.pattern.pixels.Mean() * geom.InvPi
	}
	cone := p.inner + p.outer // a smooth step has a mean of 1/2
	switch p.falloff {
	case model.QuarticFalloff:
		cone = 2 * geom.Lerp(1.0/5, p.inner, p.outer)
	case model.SquareFalloff:
		cone = 2 * geom.Lerp(1.0/3, p.inner, p.outer)
	}
	if p.web != nil {
		return min(cone*p.web.Peak(), p.web.Flux()*geom.InvPi)
	}
	return cone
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
	measured := p.webAt(local)
	r.EmissionPDF = p.directionPDF(local, stretch)
	r.setRadiance(w, falloff*measured)
	return measured > 0
}

// webAt returns the web's factor on a direction in the light's space.
func (p *point) webAt(local geom.Vec) float32 {
	if p.web == nil {
		return 1
	}
	return p.web.Intensity(local)
}

// sampleDirection returns one in the world.
func (p *point) sampleDirection(u geom.Vec2) geom.Vec {
	switch {
	case p.pattern != nil:
		return p.world(p.pattern.sample(u))
	case p.samplesWeb:
		return p.world(p.web.Sample(u))
	}
	return p.world(geom.SampleCone(u.X, u.Y, p.outer))
}

// directionPDF returns the density of sampleDirection within the cone, given what local returns. There must be no pattern.
func (p *point) directionPDF(local geom.Vec, stretch float32) float32 {
	if p.samplesWeb {
		return stretch * p.web.PDF(local)
	}
	return stretch / (2 * geom.Pi * p.outer)
}

func (p *point) fades() bool { return p.soft || p.inverseRange2 > 0 }

// rangeFactor returns what is left of the light at a squared distance.
func (p *point) rangeFactor(distance2 float32) float32 {
	x := distance2 * p.inverseRange2
	return max(1-x*x, 0)
}

func (p *point) sampleLi(r *Ray, to geom.Vec, w spectrum.Wavelengths) bool {
	r.From = geom.Surface{P: p.toWorld.Origin()}
	if !r.pointAt(to) {
		return false
	}
	r.DirectPDF = r.Distance * r.Distance
	shines := p.setRadiance(r, w)
	if p.inverseRange2 == 0 {
		return shines
	}
	left := p.rangeFactor(r.DirectPDF)
	r.Radiance.Scale(&r.Radiance, left)
	return shines && left > 0
}

func (p *point) sampleLe(r *Ray, w spectrum.Wavelengths, u geom.Vec2) bool {
	r.From, r.Dir = geom.Surface{P: p.toWorld.Origin()}, p.sampleDirection(u)
	return p.setRadiance(r, w)
}

func (p *point) bound() bound {
	centre, reach := p.toWorld.Origin(), geom.V(p.radius, p.radius, p.radius)
	return bound{box: geom.Box{Min: centre.Sub(reach), Max: centre.Add(reach)}, normals: allDirections}
}
