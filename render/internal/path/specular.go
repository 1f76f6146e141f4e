package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// maxSpecularBounces is the length of the longest specular chain that has one of the camera's pencils.
const maxSpecularBounces = 12

// specularWalker follows rays through mirrors and smooth glass, on behalf of another walker whose subpaths
// it leaves alone. It plays no roulette. With the same numbers, rays that are near one another make the same choices.
type specularWalker struct {
	walker
	owner *walker
}

func newSpecularWalker(s *Scene, owner *walker) *specularWalker {
	w := &specularWalker{owner: owner}
	w.init(s, owner.Plan, min(owner.Plan.MaxDepth, maxSpecularBounces)+1)
	w.camera, w.rays.intersector, w.gathering = owner.camera, owner.rays.intersector, true
	return w
}

// adopt takes the owner's wavelengths and its point on the lens, and a point whose numbers make the choices on the way. The time is the owner's already.
func (w *specularWalker) adopt(choices sobol.Point) {
	w.wavelengths, w.lens, w.numbers.points = w.owner.wavelengths, w.owner.lens, [2]sobol.Point{choices, choices}
	w.numbers.assign(w.fromCamera.Vertices[0], FromCamera, 0)
	w.fromLight.Vertices[0].uniforms = w.fromCamera.Vertices[0].uniforms
}

// shadeTip shades the tip of a subpath, unless it is in a medium, and reports whether it scatters.
func (w *specularWalker) shadeTip(p *Subpath) bool { return p.Tip().Primitive != nil && w.shade(p) }

// bounce takes a subpath that has begun through so many specular bounces, and reports whether it makes them.
// If there are any lobes, those are the numbers that choose them.
func (w *specularWalker) bounce(p *Subpath, bounces int, lobes []float32) bool {
	for p.roulette = -1; p.Last < bounces; {
		if !w.traceSegment(p) || !w.shadeTip(p) {
			return false
		}
		if len(lobes) > 0 {
			p.Tip().uniforms[laneLobe] = lobes[p.Last-1]
		}
		if !w.sampleScattering(p) || !p.Segment.Specular {
			return false
		}
	}
	return true
}

// land is bounce, and returns the point of a surface that the subpath comes to next, or nil. That is not shaded.
func (w *specularWalker) land(p *Subpath, bounces int, lobes []float32) (v *Vertex) {
	if w.bounce(p, bounces, lobes) && w.traceSegment(p) && p.Tip().Primitive != nil {
		v = p.Tip()
		v.Survival = 1
	}
	w.settleWork()
	return v
}

// look lands the camera's ray through a position of the film.
func (w *specularWalker) look(position geom.Vec2, bounces int) *Vertex {
	w.position = position
	w.beginCamera()
	return w.land(&w.fromCamera, bounces, nil)
}

// shine lands a ray that a light has emitted.
func (w *specularWalker) shine(ray *light.Ray, lobes []float32) *Vertex {
	p := &w.fromLight
	w.begin(p)
	if p.emitted = *ray; !p.emit() {
		return nil
	}
	p.Segment.medium = w.rays.intersector.MediumAt(p.Segment.origin, p.Segment.medium)
	return w.land(p, len(lobes), lobes)
}

// shoot begins a subpath with any ray, and returns it. It has no MIS weights to speak of.
func (w *specularWalker) shoot(p *Subpath, origin, dir geom.Vec, m *medium.Medium) *Subpath {
	w.begin(p).Throughput.Fill(1)
	s := &p.Segment
	s.origin, s.Dir, s.far, s.medium, s.direct = origin, dir, geom.Far, m, false
	return p
}

// probe makes the first surface on a ray the tip of the light subpath, with its BSDF alone. It reports whether there is one that scatters.
func (w *specularWalker) probe(origin, dir geom.Vec) bool {
	p := w.shoot(&w.fromLight, origin, dir, nil)
	ok := w.traceSegment(p) && p.Tip().Primitive != nil && w.shadeSurface(p)
	w.settleWork()
	return ok
}

// settleWork hands the work so far to the owner.
func (w *specularWalker) settleWork() { w.owner.Work, w.Work = w.owner.Work+w.Work, 0 }
