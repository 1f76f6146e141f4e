package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/render/internal/lobes"
)

// A manifold walk is an anchored move whose anchor lies beyond mirrors and glass (Jakob and Marschner 2012). The position on the
// film moves, and so does a diffuse vertex. Newton's method then turns the bounce there, until the specular chain that follows ends
// where it did: at the same point of a surface or a lamp, or in the same direction of the sky. The derivatives are differences.

// specularSpan is the first stretch of a camera subpath that goes from a diffuse bounce through specular ones. The zero value is none.
type specularSpan struct {
	from, bounces int
	start         spanStart
	dir           geom.Vec // in which it leaves that
	lobes         [lobes.MaxBounces]float32

	// It ends at a point, whose tangent plane has a frame. If it leaves the scene, the frame's Z is its direction.
	end     geom.Vec
	frame   geom.Frame
	escapes bool
	length  float32 // of its last segment, or one if that has no end
}

// spanStart is the diffuse vertex of one.
type spanStart struct {
	geom.Surface
	normal geom.Vec // of its BSDF
	medium *medium.Medium
}

func spanStartOf(v *Vertex) spanStart {
	return spanStart{v.Surface, v.BSDF.Normal(), v.MediumTowards(v.BSDF.Normal())}
}

// findSpan returns that of the path just evaluated by a strategy.
func (e *Evaluator) findSpan(s Strategy) (span specularSpan) {
	p := &e.fromCamera
	for k := 3; k < s.T; k++ {
		v := p.Vertices[k]
		from := int(v.chainStart)
		if from == 0 || from == k-1 || !p.Vertices[from+1].afterDiffuse || k+1 < s.T && p.Vertices[k+1].chainStart == v.chainStart {
			continue
		}
		span = specularSpan{from: from, bounces: k - 1 - from, start: spanStartOf(p.Vertices[from]), dir: p.Vertices[from+1].Incoming}
		if span.escapes = v.Primitive == nil; span.bounces > lobes.MaxBounces || span.escapes && (s.S > 0 || k+1 < s.T) {
			break
		}
		if span.frame, span.length = geom.NewFrame(v.Incoming), 1; !span.escapes {
			span.end, span.frame, span.length = v.P, geom.NewFrame(v.Ng), v.P.Sub(p.Vertices[k-1].P).Len()
		}
		for i := range span.bounces {
			if bounce := p.Vertices[from+1+i]; bounce.BSDF.HasLobes() {
				span.lobes[i] = e.numbers.get1D(bounce, laneLobe)
			}
		}
		return span
	}
	return specularSpan{}
}

// retraces reports whether a span that has been found after a walk is the one that was aimed at.
func (s *specularSpan) retraces(old *specularSpan) bool {
	if s.from != old.from || s.bounces != old.bounces || s.escapes != old.escapes || s.lobes != old.lobes {
		return false
	}
	if s.escapes {
		return s.frame.Z.Sub(old.frame.Z).Len() < 4*walkTolerance
	}
	return s.end.Sub(old.end).Len() <= 4*walkTolerance*s.length
}

const (
	// A walk takes so many steps at most, and has arrived when it misses by so small an angle.
	walkSteps, walkTolerance = 6, 5e-5

	// walkDelta is the angle over which derivatives are taken, and the most by which the walk back may end up wrong.
	walkDelta = 1e-3
)

// walkManifold amends the bounce at the tip of the camera subpath, so that it leads to the end of the current path's span.
// It reports false if it finds no such bounce, or if the walk back would not find the current one.
func (e *Evaluator) walkManifold() bool {
	v, span := e.fromCamera.Tip(), &e.kept.span
	if v.Primitive == nil || !v.Connectable {
		return false
	}
	e.specular.adopt(sobol.At(0, 0))
	start := spanStartOf(v)
	dir, density := e.solveSpan(span, &start, span.dir)
	if !(density > 0) {
		return false
	}
	back, oldDensity := e.solveSpan(span, &span.start, dir)
	if !(oldDensity > 0 && back.Sub(span.dir).Len() < walkDelta) {
		return false
	}
	e.turnBounce(v, dir, density/oldDensity)
	return true
}

// solveSpan returns the direction from a start that leads to the end of a span, by Newton's method from a guess.
// It also returns a number in proportion to the density with which a diffuse bounce finds that end, or zero if it fails.
func (e *Evaluator) solveSpan(span *specularSpan, start *spanStart, dir geom.Vec) (_ geom.Vec, density float32) {
	for range walkSteps {
		across := geom.NewFrame(dir)
		here, ok1 := e.missOf(span, start, dir)
		right, ok2 := e.missOf(span, start, dir.AddScaled(across.X, walkDelta).Unit())
		above, ok3 := e.missOf(span, start, dir.AddScaled(across.Y, walkDelta).Unit())
		if !ok1 || !ok2 || !ok3 {
			break
		}
		alongX, alongY := right.Sub(here).Scale(1/walkDelta), above.Sub(here).Scale(1/walkDelta)
		step := geom.Solve2(alongX, alongY, here)
		if dir = dir.AddScaled(across.X, -step.X).AddScaled(across.Y, -step.Y).Unit(); !dir.IsFinite() {
			break
		}
		if here.Len() < 16*walkTolerance*span.length { // and the last step has done the rest
			return dir, dir.Dot(start.normal) / geom.Abs(alongX.Cross(alongY))
		}
	}
	return dir, 0
}

// missOf follows a ray along the chain of a span, and returns by how much it misses the end. It reports whether it gets there at all.
func (e *Evaluator) missOf(span *specularSpan, start *spanStart, dir geom.Vec) (geom.Vec2, bool) {
	w := e.specular
	defer w.settleWork()
	p := w.shoot(&w.fromCamera, start.RayOrigin(dir), dir, start.medium)
	if !w.bounce(p, span.bounces, span.lobes[:span.bounces]) {
		return geom.Vec2{}, false
	}
	s := &p.Segment
	facing := s.Dir.Dot(span.frame.Z)
	if span.escapes {
		return span.frame.InPlane(s.Dir), facing > 0
	}
	reach := span.end.Sub(s.origin).Dot(span.frame.Z) / facing
	return span.frame.InPlane(s.origin.AddScaled(s.Dir, reach).Sub(span.end)), reach > 0 && reach < geom.Far
}
