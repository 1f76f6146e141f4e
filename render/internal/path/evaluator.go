package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/mlt"
)

// Evaluator makes the paths of a Markov chain, for one goroutine. It keeps the chain's
// current path, and traces only what a proposal has changed.
type Evaluator struct {
	connector
	caches [2]vertexCache // by side
	kept   keptPath

	// The vertex of the camera subpath that must stay where it is, and the one that could in the last proposal. Each may be zero.
	anchor, foundAnchor int

	summary summary      // of the last proposal
	span    specularSpan // likewise
	walking bool         // that span is to end where the current path's does
	jumper  jumper
}

// keptPath is what the vertices of the chain's current path depend on, besides their inputs, and what follows from them.
type keptPath struct {
	wavelength, time float32
	position, lens   geom.Vec2
	start            EmissionPoint
	anchor           int
	span             specularSpan
	lit              bool // the shadow ray of its strategy has been found clear
	summary
}

// NewEvaluator returns an Evaluator that follows a plan.
func NewEvaluator(s *Scene, plan *Plan) *Evaluator {
	e := new(Evaluator)
	e.init(s, plan)
	e.observer = &e.summary
	e.caches = [2]vertexCache{newVertexCache(&e.fromCamera), newVertexCache(&e.fromLight)}
	return e
}

// Evaluate tries one strategy on a chain's numbers, without roulette, and stops
// as soon as it is sure to find nothing. It may leave out what has no Excess. There is more
// than one contribution only from several skies or lamps, in media that emit, or from merging.
//
// Call Forget before a chain's first Evaluate, and after any change of the Plan.
func (e *Evaluator) Evaluate(u *mlt.Sample, s Strategy) []Contribution {
	if u.IsJump() {
		return nil // there is no other strategy to go to
	}
	return e.evaluate(u, s)
}

// EvaluateDepth is Evaluate for one of the strategies of some depth, which DimStrategy
// chooses (Hachisuka, Kaplanyan and Dachsbacher 2014). It answers reversible jumps.
func (e *Evaluator) EvaluateDepth(u *mlt.Sample, depth int) []Contribution {
	if u.IsJump() {
		return e.jump(u)
	}
	return e.evaluate(u, StrategyAt(u.At(DimStrategy), depth))
}

func (e *Evaluator) evaluate(u *mlt.Sample, s Strategy) []Contribution {
	e.numbers.chain, e.numbers.inputs, e.found, e.summary = u, e.numbers.inputs[:0], e.found[:0], summary{}
	e.beginPath()
	e.caches[FromCamera].shaded, e.caches[FromLight].shaded, e.anchor, e.foundAnchor = 0, 0, 0, 0
	if u.IsAnchored() {
		e.anchor = e.kept.anchor
	}
	e.visible, e.walking, e.span = e.anchor > 0 && e.kept.lit, u.IsManifoldWalk(), specularSpan{}
	if e.evaluateStrategy(s); len(e.found) == 0 {
		return nil
	}
	e.summary.complete(e.found)
	if e.span = e.findSpan(s); e.walking && !e.span.retraces(&e.kept.span) {
		return nil
	}
	anchor := e.findAnchor()
	if u.IsAnchored() && anchor != e.anchor {
		return nil // the move back would hold another vertex in place
	}
	e.foundAnchor, e.found[0].Anchored = anchor, anchor > 0
	if u.IsCurrent() {
		e.Accept()
	}
	return e.found
}

func (e *Evaluator) evaluateStrategy(s Strategy) {
	switch camera, light := &e.fromCamera, &e.fromLight; {
	case s.S == 0:
		if e.extendTo(camera, s.T-2) && e.startSegment(camera) {
			e.hitLights(e.traceSegment(camera))
		}
	case s.IsMerge():
		if e.extendTo(light, s.S-1) && light.Tip().mis.mayMerge() {
			e.mergeVertices()
		}
	case s.S == 1 && s.T == 1:
		if e.lightToCameraCount() > 0 {
			e.caches[FromCamera].claim(camera, 1)
			e.connectLightToCamera()
		}
	case s.S == 1:
		if e.extendToConnectable(camera, s.T-1) {
			if e.beginLightSampling(); !e.jumper.active || e.aimLightSample() {
				e.sampleLight()
				e.sampleCaustics()
			}
		}
	case s.T == 1:
		if e.Plan.LightSubpaths > 0 && e.extendToConnectable(light, s.S-1) {
			e.connectToCamera()
		}
	default:
		if e.Plan.Connections > 0 && e.extendToConnectable(camera, s.T-1) && e.extendToConnectable(light, s.S-1) {
			e.connectSubpaths(s.T - 1)
		}
	}
}

func (e *Evaluator) extendToConnectable(p *Subpath, k int) bool {
	return e.extendTo(p, k) && p.Tip().Connectable
}

// extendTo walks a subpath as far as its k-th vertex, and reports whether that scatters.
func (e *Evaluator) extendTo(p *Subpath, k int) bool {
	n := &e.numbers
	for e.reuseCached(p, k); p.Last < k; {
		if n.inputs = n.inputs[:0]; !e.extend(p) {
			return false
		}
		v := p.Tip()
		v.inputs, n.inputs, e.caches[p.side&1].shaded = n.inputs, v.inputs, p.Last
		v.arrival = arrivalOf(p)
	}
	return true
}

// extend adds a vertex to a subpath, and reports whether that scatters.
func (e *Evaluator) extend(p *Subpath) bool {
	switch next := p.Last + 1; {
	case p.side == FromCamera && e.walking && p.Last > 0 && p.Last == e.kept.span.from && !e.walkManifold():
		return false
	case p.side == FromLight || e.anchor == 0 || next < e.anchor:
		return e.startSegment(p) && e.traceSegment(p) && e.shade(p)
	case next == e.anchor:
		return e.reconnect()
	}
	return e.keepTail()
}

// startSegment starts the segment that leaves the tip of a subpath.
func (e *Evaluator) startSegment(p *Subpath) bool {
	switch e.caches[p.side&1].claim(p, p.Last+1); {
	case e.jumper.active && !e.aim(p):
		return false
	case p.Last > 0:
		return e.sampleScattering(p)
	case p.side == FromLight:
		return e.beginLight()
	}
	e.setPosition(geom.Vec2{X: float32(e.numbers.input(dimFilm) * e.width), Y: float32(e.numbers.input(dimFilm+1) * e.height)})
	e.beginCamera()
	return true
}

// reuseCached starts a subpath with up to k of the cached vertices, for as long as their
// inputs have not changed. It reads just what tracing them would have read.
func (e *Evaluator) reuseCached(p *Subpath, k int) {
	p.Last, p.roulette = 0, -1
	if e.kept.wavelength != e.wavelengths.U || e.kept.time != e.time || p.side == FromCamera && e.kept.lens != e.lens {
		return
	}
	switch e.caches[p.side&1].restore(p, k, e.numbers.chain); {
	case p.Last == 0:
	case p.side == FromCamera:
		e.setPosition(e.kept.position)
	default:
		p.start = e.kept.start
	}
}

// Accept says that the chain has moved to the path that was last evaluated.
func (e *Evaluator) Accept() {
	e.caches[FromCamera].keep(&e.fromCamera)
	e.caches[FromLight].keep(&e.fromLight)
	lit := len(e.found) > 0 && !e.found[0].Confirmed
	e.kept = keptPath{e.wavelengths.U, e.time, e.position, e.lens, e.fromLight.start, e.foundAnchor, e.span, lit, e.summary}
}

// Forget drops the chain's current path.
func (e *Evaluator) Forget() {
	for side := range e.caches {
		e.caches[side].current = e.caches[side].current[:0]
	}
}

// CurrentEmission returns the numbers that started the light subpath of the chain's current path, which must have one.
func (e *Evaluator) CurrentEmission() EmissionPoint { return e.kept.start }

// ChooseMerge returns the number with which a chain chooses among the contributions of a merge.
func (e *Evaluator) ChooseMerge() float32 {
	return e.numbers.get1D(e.fromLight.Tip(), laneGatherPoint)
}

// Replay returns a coordinate, other than DimStrategy, of the point at which Evaluate makes
// the same paths as a Tracer made from d and one of its light subpaths or light samples.
// It must be called as Evaluate reads the coordinate, for the guides go by the vertex.
func (e *Evaluator) Replay(d *SampleID, subpath uint64, dim int) float64 {
	index := (dim - firstDim) / sobol.Lanes
	side, k := Side(index%2), index/2
	point := d.Camera
	if side == FromLight {
		point = sobol.At(d.LightSequence, subpath)
	}
	var block sobol.Block
	switch point.Block(&block, k); {
	case side == FromLight && k == 0:
		e.Plan.guideEmission(&block)
	case side == FromCamera && k > 0:
		e.sampling.draw(&block, point, k, subpath)
		if v := e.fromCamera.Vertices[k]; v.BSDF.SamplesDiffuse(block[laneLobe]) {
			v.guideDirection(&block)
		}
	}
	u := block[(dim-firstDim)%sobol.Lanes]
	switch dim {
	case dimTime:
		return float64(timeOf(d.Camera))
	case dimFilm:
		return float64(inPixel(d.X, u)) / e.width
	case dimFilm + 1:
		return float64(inPixel(d.Y, u)) / e.height
	}
	return float64(u)
}
