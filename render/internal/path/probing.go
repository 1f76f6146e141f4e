package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// The packages that fit pencils and highlight boxes trace their rays by what is here. Each vertex is good until the next ray.

// Specular returns the tracer's walker, ready for rays through the middle of the lens. A sequence gives it its wavelengths, its time and its choices.
func (t *Tracer) Specular(sequence uint64) *SpecularWalker {
	t.startSample(&SampleID{Camera: sobol.At(sequence, 0)}, nil)
	t.lens = geom.Vec2{}
	t.specular.adopt(sobol.At(^sequence, 0))
	return t.specular
}

// Sighting is a ray of the camera that has come to a surface by specular bounces, where a pencil could end.
type Sighting struct {
	Position geom.Vec2
	Bounces  int
	End      *Vertex
	Walker   *SpecularWalker // with which the rays near it make the same choices
}

// Sight traces one ray through a rectangle of the film, and calls visit for each Sighting on its way.
// The ray is that of a point's numbers, unless it is to go through the middle of the rectangle and of the lens.
func (t *Tracer) Sight(low, high geom.Vec2, point sobol.Point, middle bool, visit func(Sighting)) {
	t.startSample(&SampleID{Camera: point}, nil)
	u := t.position // which is within the first pixel
	if middle {
		u, t.lens = geom.Vec2{X: 0.5, Y: 0.5}, geom.Vec2{}
	}
	t.position = geom.Vec2{X: low.X + u.X*(high.X-low.X), Y: low.Y + u.Y*(high.Y-low.Y)}
	t.walkToGatherPoints(func(v *Vertex, _ float32) {
		if bounces := t.fromCamera.Last - 1; v.specularOnly && v.Primitive != nil && !v.Fibre && bounces <= maxSpecularBounces {
			t.specular.adopt(point)
			visit(Sighting{t.position, bounces, v, t.specular})
		}
	})
}

// Wavelengths returns those that w's rays carry.
func (w *SpecularWalker) Wavelengths() spectrum.Wavelengths { return w.wavelengths }

// Shone returns the chain of the last ray that Shine has landed.
func (w *SpecularWalker) Shone() pencil.Chain { return w.fromLight.Chain() }

// ShadeShone shades the end of that chain, and reports whether it scatters.
func (w *SpecularWalker) ShadeShone() bool {
	defer w.settleWork()
	return w.shadeTip(&w.fromLight)
}

// Follow takes the camera's ray through a position along a specular chain, with a bounce for each of the
// numbers that choose lobes. It reports whether the ray makes them.
func (w *SpecularWalker) Follow(position geom.Vec2, numbers []float32) bool {
	defer w.settleWork()
	w.position = position
	w.beginCamera()
	return w.bounce(&w.fromCamera, len(numbers), numbers)
}

// Arrive takes that ray on to the next surface, and returns it, shaded, or nil if it does not scatter.
func (w *SpecularWalker) Arrive() *Vertex {
	defer w.settleWork()
	if p := &w.fromCamera; w.traceSegment(p) && w.shadeTip(p) {
		return p.Tip()
	}
	return nil
}

// Reflect has the ray leave that surface as if it were a mirror.
func (w *SpecularWalker) Reflect() {
	s, v := &w.fromCamera.Segment, w.fromCamera.Tip()
	s.Dir = v.MirrorDirection()
	s.origin = v.RayOrigin(s.Dir)
}

// MirrorDirection returns that in which v would reflect its subpath, if it were a mirror.
func (v *Vertex) MirrorDirection() geom.Vec {
	n := v.BSDF.Normal()
	return v.Incoming.AddScaled(n, -2*v.Incoming.Dot(n))
}

// Leaving returns the point and the direction of the last bounce of the camera's ray.
func (w *SpecularWalker) Leaving() (from, dir geom.Vec) {
	return w.fromCamera.Tip().P, w.fromCamera.Segment.Dir
}

// Signature returns that of the ray's chain so far, given whether its last bounce is glossy.
func (w *SpecularWalker) Signature(glossy bool) ChainSignature {
	p := &w.fromCamera
	return signatureOf(p, p.Last, p.Segment.Dir, glossy)
}

// IsBlocked reports whether the ray meets anything opaque within some distance of that bounce.
func (w *SpecularWalker) IsBlocked(distance float32) bool {
	w.owner.Work += ShadowWork
	s := &w.fromCamera.Segment
	return isOpaque(w.rays.intersector.AnyHit(s.origin, s.Dir, distance*shortOf))
}
