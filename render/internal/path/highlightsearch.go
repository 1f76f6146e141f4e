package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
)

const (
	// leastHighlightChain is the least probability of a chain that is searched. A tiny lamp is bright enough to show in a faint one.
	leastHighlightChain = 1e-3

	// Newton's method starts only from a ray that points within some 45° of a source, and takes so many steps at most.
	leastAim, newtonSteps = 0.7, 10

	// It gives up where a step is not expected to leave less than this part of the miss.
	leastProgress = 0.8

	// A box is this much wider than the linear approximation of its highlight, and is kept only if it is under so many pixels in area and in length.
	boxMargin, maxBoxArea, maxBoxLength = 1.3, 2, 16

	// A glossy lobe is taken to reach so many times the radius that it would have at its peak density.
	lobeRadii = 2.5

	// maxHighlightRadius is the widest angle that a source and a lobe may span together.
	maxHighlightRadius = 0.25
)

// highlightSearch looks for the highlights near one position of the film.
type highlightSearch struct {
	*Tracer
	sources []*light.Source
	start   geom.Vec2
	reach   float32 // how far from there it looks, in pixels
	lobes   [maxChainBounces]float32
	found   []HighlightBox
}

// FindHighlights appends the boxes of the highlights that some sources have within reach of a position. It follows each specular
// chain from there, and moves the position by Newton's method until the chain's last ray points at a source (Jakob and Marschner 2012).
func (t *Tracer) FindHighlights(found []HighlightBox, sources []*light.Source, position geom.Vec2, reach float32, sequence uint64) []HighlightBox {
	t.startSample(&SampleID{Camera: sobol.At(sequence, 0)}, nil)
	t.lens = geom.Vec2{}
	t.specular.adopt(sobol.At(^sequence, 0))
	s := highlightSearch{Tracer: t, sources: sources, start: position, reach: reach, found: found}
	s.follow(highlightChain{probability: 1})
	t.specular.settleWork()
	return s.found
}

// highlightChain is a chain that is searched.
type highlightChain struct {
	chainWindows
	probability float32
	blur        float32 // the angle by which its last bounce spreads light, if that is glossy
}

// follow searches a specular chain, and all that go on from it.
func (s *highlightSearch) follow(chain highlightChain) {
	w := s.specular
	s.solveFor(&chain)
	if chain.bounces == min(maxChainBounces, s.Plan.MaxDepth) || !s.leave(s.start, &chain) || !w.traceSegment(&w.fromCamera) || !w.shadeTip(&w.fromCamera) {
		return
	}
	v := w.fromCamera.Tip()
	lobes, n := specularLobes(&v.BSDF)
	if v.Connectable {
		var f spectrum.Sampled
		pdf, _ := v.eval(&f, v.mirrorDirection())
		s.solveFor(&highlightChain{chain.with(lobeWindow{}), chain.probability, lobeRadii / geom.Sqrt(geom.Pi*pdf)})
	}
	for _, lobe := range lobes[:n] {
		if probability := chain.probability * lobe.probability; probability >= leastHighlightChain {
			s.lobes[chain.bounces] = lobe.number
			s.follow(highlightChain{chain.with(lobe.window), probability, 0})
		}
	}
}

// mirrorDirection returns that in which v would reflect its subpath, if it were a mirror.
func (v *Vertex) mirrorDirection() geom.Vec {
	n := v.BSDF.Normal()
	return v.Incoming.AddScaled(n, -2*v.Incoming.Dot(n))
}

// leave takes the camera's ray through a position along a chain, and reports whether it makes those bounces. A glossy one is taken for a mirror's.
func (s *highlightSearch) leave(position geom.Vec2, chain *highlightChain) bool {
	w, p := s.specular, &s.specular.fromCamera
	w.position = position
	if w.beginCamera(); chain.blur == 0 {
		return w.bounce(p, chain.bounces, s.lobes[:chain.bounces])
	}
	if !w.bounce(p, chain.bounces-1, s.lobes[:chain.bounces-1]) || !w.traceSegment(p) || !w.shadeTip(p) {
		return false
	}
	p.Segment.Dir = p.Tip().mirrorDirection()
	p.Segment.origin = p.Tip().RayOrigin(p.Segment.Dir)
	return true
}

// solveFor looks for a chain's highlight of each source.
func (s *highlightSearch) solveFor(chain *highlightChain) {
	if chain.bounces == 0 || !(chain.blur < maxHighlightRadius) || !s.leave(s.start, chain) {
		return
	}
	end, dir := s.specular.fromCamera.Tip().P, s.specular.fromCamera.Segment.Dir
	for _, source := range s.sources {
		radius := source.AngularRadius(end) + chain.blur
		if dir.Dot(source.Towards(end)) < -leastAim && radius < maxHighlightRadius && (chain.blur > 0 || !source.IsUnseen()) {
			s.converge(source, chain, geom.NewFrame(dir), radius)
		}
	}
}

// converge moves from the start to where a chain shows the centre of a source, and keeps the box there. Angles are measured in a frame about the last ray.
func (s *highlightSearch) converge(source *light.Source, chain *highlightChain, across geom.Frame, radius float32) {
	p, at, h := &s.specular.fromCamera, s.start, s.reach/256
	// miss returns the angle by which the last ray misses the source.
	miss := func(position geom.Vec2) (geom.Vec2, bool) {
		ok := s.leave(position, chain)
		return inPlane(&across, p.Segment.Dir.Add(source.Towards(p.Tip().P))), ok
	}
	var step geom.Vec2
	best := float32(geom.Far)
	for range newtonSteps {
		right, ok1 := miss(geom.Vec2{X: at.X + h, Y: at.Y})
		below, ok2 := miss(geom.Vec2{X: at.X, Y: at.Y + h})
		here, ok3 := miss(at)
		off := here.Len()
		if !ok1 || !ok2 || !ok3 || !(off < best) || p.Segment.Dir.Dot(across.Z) < 0 { // the step was too long
			if step = step.Scale(0.5); best == geom.Far {
				return
			}
			at = at.Sub(step)
			continue
		}
		alongX, alongY := right.Sub(here).Scale(1/h), below.Sub(here).Scale(1/h)
		best, step = off, dampedStep(alongX, alongY, here, off/s.reach)
		left := here.AddScaled(alongX, step.X).AddScaled(alongY, step.Y).Len()
		if at = at.Add(step); !(left < leastProgress*off && at.Sub(s.start).Len() < s.reach) {
			return
		}
		if off < radius/2 {
			s.keep(HighlightBox{
				Worth:  source.Share * chain.probability / geom.Abs(alongX.Cross(alongY)),
				centre: at, first: solve(alongX, alongY, geom.Vec2{X: boxMargin * radius}), second: solve(alongX, alongY, geom.Vec2{Y: boxMargin * radius}),
				source: source, chain: signatureOf(p, p.Last, p.Segment.Dir, chain.blur > 0), lobes: chain.chainWindows,
			})
			return
		}
	}
}

// dampedStep returns Newton's step for a residual with some derivatives, shortened where those are smaller than the damping (Levenberg 1944).
func dampedStep(alongX, alongY, residual geom.Vec2, damping float32) geom.Vec2 {
	mixed := alongX.Dot(alongY)
	return solve(
		geom.Vec2{X: alongX.Dot(alongX) + damping*damping, Y: mixed}, geom.Vec2{X: mixed, Y: alongY.Dot(alongY) + damping*damping},
		geom.Vec2{X: -alongX.Dot(residual), Y: -alongY.Dot(residual)})
}

// keep keeps a box, unless it is too large, too small or off the film, or its source is hidden from the end of the chain in hand.
func (s *highlightSearch) keep(box HighlightBox) {
	p := &s.specular.fromCamera
	// Single precision must be able to tell many positions apart across it.
	const leastWidth = 64.0 / (1 << 24)
	length := box.extent().Len()
	if !s.isOnFilm(box.centre) || !(box.Area() < maxBoxArea && length < maxBoxLength && box.Area()/length > leastWidth*max(box.centre.X, box.centre.Y)) {
		return
	}
	s.Work += ShadowWork
	if isOpaque(s.rays.intersector.AnyHit(p.Segment.origin, p.Segment.Dir, box.source.Distance(p.Tip().P)*shortOf)) {
		return
	}
	s.found = append(s.found, box)
}
