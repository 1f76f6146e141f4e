package path

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// arrival is how a subpath came to a vertex: the bounce before, and the number that chose the vertex's material.
type arrival struct {
	pdf, reverse      float32 // as in a Segment
	specular, diffuse bool
	choice            float32
}

// arrivalOf returns that of a subpath's tip.
func arrivalOf(p *Subpath) arrival {
	s := &p.Segment
	return arrival{s.PDF, s.reverse, s.Specular, p.Tip().afterDiffuse, s.Choice}
}

// summary is what the vertices of an Evaluator's path do not say of it. It is that Evaluator's Observer.
type summary struct {
	strategy Strategy
	estimate float32 // the size of its light before MIS, or zero if it is not one path from one light

	// If S < 2, these are of the last segment.
	source
	last     arrival
	inVacuum bool
}

// source is the end of a path on its light.
type source struct {
	line                   light.Line
	directPDF, emissionPDF float32
}

func sourceOf(r *light.Ray) source {
	return source{light.Line{Light: r.Light, From: r.From.P, Dir: r.Dir}, r.DirectPDF, r.EmissionPDF}
}

// Shaded implements [Observer].
func (*summary) Shaded(*Subpath) {}

// Scattered implements [Observer].
func (*summary) Scattered(*Subpath) {}

// Found implements [Observer].
func (s *summary) Found(p *Subpath, k *Connection) {
	if k.Strategy.S < 2 {
		s.source, s.last, s.inVacuum = sourceOf(&k.Light), arrivalOf(p), p.Tip().InVacuum
	}
}

// complete completes s, given all that has been found.
func (s *summary) complete(found []Contribution) {
	c := &found[0]
	if s.strategy = c.Strategy; len(found) == 1 && !c.Strategy.IsMerge() && !c.Confirmed && c.Panes == 0 && (c.Strategy.S > 1 || s.line.Light != nil) {
		s.estimate = c.Colour.Size() * c.Rate / c.Weight
	}
}

// wholePath is a path from the camera to a light, in the same order whichever strategy has made it.
type wholePath struct {
	summary
	vertices []joint   // the first stands for the camera, and is not used; the rest scatter
	weights  []float64 // by S: see weighStrategies
}

// joint is a scattering vertex of a whole path.
type joint struct {
	*Vertex
	side   Side
	bounce arrival // of the next vertex of its subpath; zero if it is connected instead
}

func (w *wholePath) depth() int { return len(w.vertices) - 1 }

// describeLast sets w to the path that has just been evaluated.
func (e *Evaluator) describeLast(w *wholePath) {
	made := func(p *Subpath) []*Vertex { return p.Vertices[1 : e.caches[p.side&1].shaded+1] }
	e.describe(w, made(&e.fromCamera), made(&e.fromLight), &e.summary, e.fromLight.start)
}

// describe sets w to the path that has some scattering vertices on each side, and whose light subpath, if any, has some start.
func (e *Evaluator) describe(w *wholePath, fromCamera, fromLight []*Vertex, s *summary, start EmissionPoint) {
	w.summary, w.vertices = *s, append(w.vertices[:0], joint{})
	for side, vertices := range [...][]*Vertex{FromCamera: fromCamera, FromLight: fromLight} {
		for i, v := range vertices {
			j := joint{Vertex: v, side: Side(side)}
			if i+1 < len(vertices) {
				j.bounce = vertices[i+1].arrival
			} else if s.strategy.S == 0 {
				j.bounce = s.last
			}
			w.vertices = append(w.vertices, j)
		}
	}
	slices.Reverse(w.vertices[1+len(fromCamera):])
	if w.depth() == 0 {
		return
	}
	last := w.vertices[w.depth()].P
	if len(fromLight) > 0 {
		var ray light.Ray
		e.lights.SampleLe(&ray, e.wavelengths, &light.Uniforms{
			Direction: geom.Vec2{X: start[0], Y: start[1]}, Position: geom.Vec2{X: start[2], Y: start[3]}, Choice: start[4],
		})
		ray.DirectPDF = e.lights.PDFLi(&ray, last)
		w.source = sourceOf(&ray)
	}
	w.line.To = last
}

// direction returns that in which a subpath from some side leaves the k-th vertex. One from the light does not leave the first.
func (w *wholePath) direction(k int, side Side) geom.Vec {
	switch {
	case side == FromLight:
		return w.vertices[k-1].P.Sub(w.vertices[k].P).Unit()
	case k == w.depth():
		return w.line.Dir.Neg()
	}
	return w.vertices[k+1].P.Sub(w.vertices[k].P).Unit()
}

// bouncesNotIn yields the vertices whose bounces w's strategy samples and another does not, with the side that samples them.
func (w *wholePath) bouncesNotIn(other Strategy) iter.Seq2[int, Side] {
	return func(yield func(int, Side) bool) {
		for k := max(other.T-1, 1); k <= w.strategy.T-2 && yield(k, FromCamera); k++ {
		}
		for k := w.strategy.T + 1; k <= min(other.T, w.depth()) && yield(k, FromLight); k++ {
		}
	}
}

// isClear reports whether the segments that w's strategy traces and another does not are all in vacuum, and end on surfaces.
func (w *wholePath) isClear(other Strategy) bool {
	own := w.strategy
	for _, v := range w.vertices[min(own.T, other.T):min(max(own.T, other.T), w.depth()+1)] {
		if !v.InVacuum || v.Primitive == nil {
			return false
		}
	}
	return own.S > 0 || w.inVacuum
}

// retraces reports whether w is the same path as one of another strategy, and could jump to that as far as its segments go.
func (w *wholePath) retraces(old *wholePath) bool {
	// Rays start a little off their surfaces, and curved glass magnifies that. The first is in units of that gap, and the second in radians.
	const slack, tolerance = 1024, 1e-2
	for k := 1; k <= w.depth(); k++ {
		v, was := &w.vertices[k], &old.vertices[k]
		if v.bounce.specular != was.bounce.specular || !(v.P.Sub(was.P).Len() <= slack*max(v.Offset, was.Offset)) {
			return false
		}
	}
	return w.line.Light == old.line.Light && w.line.Dir.Sub(old.line.Dir).Len() < tolerance && w.isClear(old.strategy)
}

// weighStrategies sets the probabilities with which a jump from w draws each strategy, and reports whether it has any. They are the
// MIS weights, in vacuum and without merging. Elsewhere they are not quite, which loses some jumps and adds no bias.
func (e *Evaluator) weighStrategies(w *wholePath) bool {
	depth := w.depth()
	w.weights = slices.Grow(w.weights[:0], depth+2)[:depth+2]
	if clear(w.weights); depth == 0 { // a lamp in view keeps its strategy
		w.weights[w.strategy.S] = 1
		return true
	}
	var sight camera.Projection
	seen := e.camera.Project(&sight, w.vertices[1].P, e.lens)

	// Each strategy's density is relative to that of S = 1. The next has the k-th vertex from the light instead of the camera.
	at := e.densitiesAt(w, depth, sight.Origin)
	if w.line.Light.IsVisible() {
		w.weights[0] = misPower(at.pdf / w.directPDF)
	}
	if !w.vertices[depth].bounce.specular {
		w.weights[1] = misPower(e.Plan.lightSampleCount(int32(depth)))
	}
	relative, fromLight := 1.0, w.emissionPDF/w.directPDF*w.vertices[depth].mis.along(w.line.Dir)
	for k := depth; k > 1; k-- {
		v, before := &w.vertices[k], &w.vertices[k-1]
		dir, falloff, atBefore := w.direction(k, FromLight), 1/v.P.Sub(before.P).Len2(), e.densitiesAt(w, k-1, sight.Origin)
		if relative *= misPower(fromLight / (atBefore.pdf * falloff * v.mis.along(dir))); !v.bounce.specular && !before.bounce.specular {
			w.weights[depth+2-k] = relative * misPower(e.Plan.connectionCount(FromCamera, k-1))
		}
		fromLight, at = at.reverse*falloff*before.mis.along(dir), atBefore
	}
	if first := &w.vertices[1]; seen && !first.bounce.specular {
		fromCamera := sight.PDF * first.mis.along(sight.Origin.Sub(first.P).Unit())
		w.weights[depth+1] = relative * misPower(e.Plan.LightSubpaths*e.Plan.lightTracingShare()*fromLight/fromCamera)
	}

	sum := floats.Sum(w.weights)
	floats.Scale(1/sum, w.weights)
	return sum > 0 && sum <= math.MaxFloat64
}

// densitiesAt returns those with which the k-th vertex of a path scatters towards the light, and back towards an eye.
func (e *Evaluator) densitiesAt(w *wholePath, k int, eye geom.Vec) (at densities) {
	e.Work += connectionWork
	var f spectrum.Sampled
	switch v := &w.vertices[k]; {
	case v.bounce.pdf > 0:
		at = densities{v.bounce.pdf, v.bounce.reverse}
	case k == 1 && v.side == FromLight:
		at.pdf, at.reverse = v.eval(&f, eye.Sub(v.P).Unit())
	default:
		at.pdf, at.reverse = v.eval(&f, w.direction(k, v.side))
	}
	if w.vertices[k].side == FromLight {
		return densities{at.reverse, at.pdf}
	}
	return at
}

// draw returns a strategy in proportion to its weight, given a uniform number.
func (w *wholePath) draw(u float64) Strategy {
	for s, weight := range w.weights {
		if u -= weight; u < 0 {
			return Strategy{s, w.depth() + 2 - s}
		}
	}
	return w.strategy
}
