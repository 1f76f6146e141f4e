package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/mlt"
)

// When a mutation changes a path's strategy and keeps its numbers, those make another path altogether. A reversible
// jump (Bitterli et al. 2018) keeps the path instead. It draws a strategy in proportion to its MIS weight. One subpath
// then grows over vertices that were the other's, by inverting the sampling of each edge that leads there.
//
// The new numbers are drawn evenly from all that make the path, and the old ones are dropped. So the Jacobian is the ratio
// of the densities of the two strategies (Green 1995). The light of the path is the same by both, and so that is the inverse
// ratio of their estimates before MIS. All of it cancels against the target's ratio and the odds of the draw, and a jump
// is rejected only where something cannot be inverted: an edge through a medium or a cut-out, or some lobes and lamps.

// jumper is the state of a jump.
type jumper struct {
	active        bool // subpaths are to follow the path before
	before, after wholePath
	share         float32 // the product of those that the inverted lobes have had in their edges' densities
}

// jump makes the chain's current path by another strategy, or the same. It finds nothing if it cannot, or could not jump back.
func (e *Evaluator) jump(u *mlt.Sample) []Contribution {
	j, old := &e.jumper, &e.kept
	if e.numbers.chain, e.numbers.inputs = u, e.numbers.inputs[:0]; old.estimate == 0 {
		return nil
	}
	e.beginPath()
	e.describe(&j.before, e.caches[FromCamera].current, e.caches[FromLight].current, &old.summary, old.start)
	if !e.weighStrategies(&j.before) {
		return nil
	}
	to := j.before.draw(u.Rand())
	u.Amend(1, mlt.Coordinate{Dim: DimStrategy, X: (float64(to.S) + u.Rand()) / float64(to.S+to.T)})
	u.At(DimStrategy) // a coordinate is kept only if it is read
	if to == old.strategy {
		return e.evaluate(u, to)
	}
	back := e.shareOfWayBack(to)
	if back == 0 {
		return nil
	}

	j.active, j.share = true, 1
	found := e.evaluate(u, to)
	if j.active = false; e.summary.estimate == 0 {
		return nil
	}
	if e.describeLast(&j.after); !j.after.retraces(&j.before) || !e.weighStrategies(&j.after) {
		return nil
	}
	u.Amend(float64(old.estimate/e.summary.estimate*j.share/back) * j.after.weights[old.strategy.S] / j.before.weights[to.S])
	return found
}

// shareOfWayBack returns the jumper's share for the jump back from a strategy, or zero if that jump cannot be made.
func (e *Evaluator) shareOfWayBack(to Strategy) float32 {
	w, share := &e.jumper.before, float32(1)
	var lit light.Uniforms
	switch from := w.strategy; {
	case from.S == 1 && !e.lights.InvertLi(&lit, &w.line), from.S > 1 && to.S < 2 && !e.lights.InvertLe(&lit, &w.line):
		return 0
	case to.T == 1 && !e.camera.IsInvertible(), !w.isClear(to):
		return 0
	}
	for k, side := range w.bouncesNotIn(to) {
		v, u := &w.vertices[k], bsdf.Uniforms{}
		if v.Primitive == nil || !v.bounce.diffuse && !v.BSDF.InvertsEveryLobe() {
			return 0
		}
		share *= v.BSDF.InvertSample(&u, w.direction(k, side), v.bounce.specular, 0)
	}
	return share
}

// aim amends the numbers of the segment that is to leave a subpath's tip, so that it follows the path before the jump.
func (e *Evaluator) aim(p *Subpath) bool {
	w, v, dim := &e.jumper.before, p.Tip(), blockAt(p.side, p.Last)
	k, next := p.Last, p.Last+1 // as the whole path numbers them
	if p.side == FromLight {
		k, next = w.depth()+1-p.Last, w.depth()-p.Last
	}
	if next <= w.depth() && w.vertices[next].arrival.choice != unsampled {
		e.amend1D(dim+laneMaterial, w.vertices[next].arrival.choice)
	}
	switch {
	case p.Last > 0:
		dir := w.direction(k, p.side)
		if next <= w.depth() {
			dir = w.vertices[next].P.Sub(v.RayOrigin(dir)).Unit()
		}
		return v.Primitive != nil && e.aimBounce(v, dim, dir, w.vertices[k].bounce.specular)
	case p.side == FromLight:
		u := e.randomLightUniforms()
		inverted := e.lights.InvertLe(&u, &w.line)
		e.amendLight(dim, &u)
		e.amend2D(dim+laneDirection, u.Direction)
		return inverted
	}
	var sight camera.Projection
	inverted := e.camera.IsInvertible() && e.camera.Project(&sight, w.vertices[1].P, e.lens)
	e.amend2D(dimFilm, geom.InSquare(sight.Position.X/float32(e.width), sight.Position.Y/float32(e.height)))
	return inverted
}

// aimBounce amends the block of numbers at a dimension, so that v scatters in a direction.
func (e *Evaluator) aimBounce(v *Vertex, dim int, dir geom.Vec, specular bool) bool {
	u := bsdf.Uniforms{Lobe: e.random(), Direction: geom.Vec2{X: e.random(), Y: e.random()}}
	e.jumper.share *= v.BSDF.InvertSample(&u, dir, specular, e.random())
	e.amend1D(dim+laneLobe, u.Lobe)
	e.amend2D(dim+laneDirection, u.Direction)
	return e.jumper.share > 0
}

// aimLightSample is aim for the light sample at the tip of the camera subpath.
func (e *Evaluator) aimLightSample() bool {
	u, line := e.randomLightUniforms(), e.jumper.before.line
	line.To = e.fromCamera.Tip().P
	inverted := e.lights.InvertLi(&u, &line)
	e.amendLight(e.fromCamera.Tip().firstDim, &u)
	return inverted
}

func (e *Evaluator) random() float32 { return min(float32(e.numbers.chain.Rand()), geom.BelowOne) }

func (e *Evaluator) randomLightUniforms() light.Uniforms {
	return light.Uniforms{Choice: e.random(), Position: geom.Vec2{X: e.random(), Y: e.random()}, Direction: geom.Vec2{X: e.random(), Y: e.random()}}
}

func (e *Evaluator) amend1D(dim int, u float32) {
	e.numbers.chain.Amend(1, mlt.Coordinate{Dim: dim, X: float64(u)})
}

func (e *Evaluator) amend2D(dim int, u geom.Vec2) {
	e.amend1D(dim, u.X)
	e.amend1D(dim+1, u.Y)
}

// amendLight amends the numbers that choose a light and a point on it, in the block at a dimension.
func (e *Evaluator) amendLight(dim int, u *light.Uniforms) {
	e.amend1D(dim+laneChoice, u.Choice)
	e.amend2D(dim+laneLight, u.Position)
}
