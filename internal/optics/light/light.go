// Package light has the sources of light, and the ways to choose among them.
//
// A path can come by a light in three ways: by running into it, by sampling it from a point
// (Set.SampleLi), or by starting from it (Set.SampleLe). To weigh these against
// one another, each way also reports how likely the others were.
//
// A ray runs into an area light at one of the scene's surfaces, and into a sky or a sun on
// leaving the scene. A lamp that has a size is no part of the scene, and a [Finder] finds it.
package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

type kind uint8

const (
	triangleKind kind = iota
	quadricKind
	pointKind
	ballKind
	panelKind
	distantKind
	sunKind // a distant light that has a size
	skyKind
)

// Group is the number of some lights that go by one name, such as all the triangles of a lamp.
type Group uint32

// Light is one source. Each triangle of an emitting mesh is one.
type Light struct {
	kind kind

	hidden, onlyCamera bool // from rays that come straight from the camera, and from all others

	Group Group

	// The radiance, intensity or irradiance is scale × colour.
	colour *texture.Color
	scale  float32

	area  area
	point *point // for a ball too
	panel *panel
	sky   *sky // for every infinite light

	front, back *medium.Medium // on the side of the normal and behind it

	power       float32 // emitted, as luminance
	emissionPMF float32 // that SampleLe chooses it
	index       int32   // among those that emit
	bitTrail    uint64  // its way down the tree, first turn lowest
}

// area is the part of a Light that only surfaces have.
type area struct {
	mesh     *shape.Mesh
	triangle shape.Triangle
	normal   geom.Vec
	gap      float32
	density  float32 // one over the triangle's area

	quadric *shape.Quadric
	centre  geom.Vec
	radius  float32 // zero unless the quadric is a ball

	alpha               *texture.Float
	detail              shape.Detail
	twoSided, invisible bool
}

// Ray is light on its way from a source to a point.
type Ray struct {
	Light    *Light
	From     geom.Surface // P, Ng and Offset; the last two are zero for a light that has no surface
	Dir      geom.Vec     // unit, away from the light
	Distance float32
	Radiance spectrum.Sampled

	// DirectPDF is the density, per unit solid angle at the point, with which
	// SampleLi gives this ray. EmissionPDF is that with which SampleLe does, per unit solid
	// angle and unit area across the ray. Both include the choice of the light.
	// A light that is a point counts as having unit area, and one that is a
	// direction as having unit solid angle.
	DirectPDF, EmissionPDF float32

	descent descent // of the last SampleLi
}

// IsVisible reports whether a ray can run into l.
func (l *Light) IsVisible() bool {
	return l.kind != pointKind && l.kind != distantKind && !l.area.invisible
}

// IsHidden reports whether rays that come straight from the camera miss l.
func (l *Light) IsHidden() bool { return l.hidden }

func (l *Light) isLamp() bool { return l.kind == ballKind || l.kind == panelKind }

// bound encloses a finite light.
func (l *Light) bound() bound {
	switch {
	case l.HasSurface():
		return l.area.bound()
	case l.kind == panelKind:
		return l.panel.bound()
	}
	return l.point.bound()
}

// HasSurface reports whether l is an area light.
func (l *Light) HasSurface() bool { return l.kind <= quadricKind }

// IsOpenSky reports whether l is a sky that looks the same from everywhere.
func (l *Light) IsOpenSky() bool { return l.kind == skyKind && l.sky.portal == nil }

// IsInfinite reports whether l is infinitely far away.
func (l *Light) IsInfinite() bool { return l.kind >= distantKind }

// Medium returns the medium in which the ray starts.
func (r *Ray) Medium() *medium.Medium {
	if r.From.Ng.Dot(r.Dir) < 0 {
		return r.Light.back
	}
	return r.Light.front
}

// Fades reports whether what the ray carries depends on where it ends, so that a light subpath must call FadeAt.
func (r *Ray) Fades() bool { return r.Light.point != nil && r.Light.point.fades() }

// FadeAt returns the factor on the radiance of an emitted ray that Fades, given the first point that it reaches.
func (r *Ray) FadeAt(p geom.Vec) float32 {
	source := r.Light.point
	if !source.soft {
		return source.rangeFactor(p.Sub(r.From.P).Len2())
	}
	if (*ball)(source).shinesOn(p, r.Dir) {
		return 1
	}
	return 0
}

// setRadiance sets the ray's radiance to the light's colour at From, times a factor.
func (r *Ray) setRadiance(w spectrum.Wavelengths, factor float32) {
	r.Radiance.Scale(r.Light.colour.Eval(&r.From, w, &r.Radiance), r.Light.scale*factor)
}

// pointAt points the ray from From to p, and reports whether they are apart.
func (r *Ray) pointAt(p geom.Vec) bool {
	span := p.Sub(r.From.P)
	r.Distance, r.Dir = span.Len(), span.Unit()
	return r.Distance > 0
}
