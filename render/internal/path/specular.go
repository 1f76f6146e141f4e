package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// maxSpecularBounces is the length of the longest specular chain that has one of the camera's pencils.
const maxSpecularBounces = 12

// SpecularWalker follows rays through mirrors and smooth glass, on behalf of another walker whose subpaths
// it leaves alone. It plays no roulette. With the same numbers, rays that are near one another make the same choices.
type SpecularWalker struct {
	walker
	owner *walker
}

func newSpecularWalker(s *Scene, owner *walker) *SpecularWalker {
	w := &SpecularWalker{owner: owner}
	w.init(s, owner.Plan, min(owner.Plan.MaxDepth, maxSpecularBounces)+1)
	w.camera, w.rays.intersector, w.gathering = owner.camera, owner.rays.intersector, true
	return w
}

// adopt takes the owner's wavelengths and its point on the lens, and a point whose numbers make the choices on the way. The time is the owner's already.
func (w *SpecularWalker) adopt(choices sobol.Point) {
	w.wavelengths, w.lens, w.numbers.points = w.owner.wavelengths, w.owner.lens, [2]sobol.Point{choices, choices}
	w.numbers.assign(w.fromCamera.Vertices[0], FromCamera, 0)
	w.fromLight.Vertices[0].uniforms = w.fromCamera.Vertices[0].uniforms
}

// shadeTip shades the tip of a subpath, unless it is in a medium, and reports whether it scatters.
func (w *SpecularWalker) shadeTip(p *Subpath) bool { return p.Tip().Primitive != nil && w.shade(p) }

// bounce takes a subpath that has begun through so many specular bounces, and reports whether it makes them.
// If there are any numbers, those choose its lobes.
func (w *SpecularWalker) bounce(p *Subpath, bounces int, numbers []float32) bool {
	for p.roulette = -1; p.Last < bounces; {
		if !w.traceSegment(p) || !w.shadeTip(p) {
			return false
		}
		if len(numbers) > 0 {
			p.Tip().uniforms[laneLobe] = numbers[p.Last-1]
		}
		if !w.sampleScattering(p) || !p.Segment.Specular {
			return false
		}
	}
	return true
}

// land is bounce, and returns the point of a surface that the subpath comes to next, or nil. That is not shaded.
func (w *SpecularWalker) land(p *Subpath, bounces int, numbers []float32) (v *Vertex) {
	if w.bounce(p, bounces, numbers) && w.traceSegment(p) && p.Tip().Primitive != nil {
		v = p.Tip()
		v.Survival = 1
	}
	w.settleWork()
	return v
}

// Look returns where the camera's ray through a position of the film lands after so many specular bounces, or nil.
func (w *SpecularWalker) Look(position geom.Vec2, bounces int) *Vertex {
	w.position = position
	w.beginCamera()
	return w.land(&w.fromCamera, bounces, nil)
}

// Shine lands a ray that a light has emitted, after a bounce for each of the numbers that choose lobes.
func (w *SpecularWalker) Shine(ray *light.Ray, numbers []float32) *Vertex {
	p := &w.fromLight
	w.begin(p)
	if p.emitted = *ray; !p.emit() {
		return nil
	}
	p.Segment.medium = w.rays.intersector.MediumAt(p.Segment.origin, p.Segment.medium)
	return w.land(p, len(numbers), numbers)
}

// shoot begins a subpath with any ray, and returns it. It has no MIS weights to speak of.
func (w *SpecularWalker) shoot(p *Subpath, origin, dir geom.Vec, m *medium.Medium) *Subpath {
	w.begin(p).Throughput.Fill(1)
	s := &p.Segment
	s.origin, s.Dir, s.far, s.medium, s.direct = origin, dir, geom.Far, m, false
	return p
}

// Probe returns the first surface on a ray, with its BSDF alone, or nil if there is none that scatters.
func (w *SpecularWalker) Probe(origin, dir geom.Vec) *Vertex {
	defer w.settleWork()
	if p := w.shoot(&w.fromLight, origin, dir, nil); w.traceSegment(p) && p.Tip().Primitive != nil && w.shadeSurface(p) {
		return p.Tip()
	}
	return nil
}

// settleWork hands the work so far to the owner.
func (w *SpecularWalker) settleWork() { w.owner.Work, w.Work = w.owner.Work+w.Work, 0 }
