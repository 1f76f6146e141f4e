package highlights

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/lobes"
	"github.com/metrolight/metrolight/render/internal/path"
)

const (
	// leastChain is the least probability of a chain that is searched. A tiny lamp is bright enough to show in a faint one.
	leastChain = 1e-3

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

// searcher looks for the highlights near one position of the film.
type searcher struct {
	*Finder
	walker  *path.SpecularWalker
	start   geom.Vec2
	reach   float32                   // how far from there it looks, in pixels
	numbers [lobes.MaxBounces]float32 // that choose the lobes of the chain in hand
	found   []path.HighlightBox
}

// findNear appends the boxes of the highlights within reach of a position. It follows each specular
// chain from there, and moves the position by Newton's method until the chain's last ray points at a source (Jakob and Marschner 2012).
func (f *Finder) findNear(found []path.HighlightBox, t *path.Tracer, position geom.Vec2, reach float32, sequence uint64) []path.HighlightBox {
	s := searcher{Finder: f, walker: t.Specular(sequence), start: position, reach: reach, found: found}
	s.follow(searchedChain{probability: 1})
	return s.found
}

// searchedChain is a chain that is searched.
type searchedChain struct {
	lobes.Chain
	probability float32
	blur        float32 // the angle by which its last bounce spreads light, if that is glossy
}

// follow searches a specular chain, and all that go on from it.
func (s *searcher) follow(chain searchedChain) {
	s.solveFor(&chain)
	if chain.Bounces == min(lobes.MaxBounces, s.plan.MaxDepth) || !s.leave(s.start, &chain) {
		return
	}
	v := s.walker.Arrive()
	if v == nil {
		return
	}
	specular, n := lobes.SpecularOf(&v.BSDF)
	if v.Connectable {
		var f spectrum.Sampled
		pdf, _ := v.BSDF.Eval(&f, v.MirrorDirection())
		s.solveFor(&searchedChain{chain.With(lobes.Window{}), chain.probability, lobeRadii / geom.Sqrt(geom.Pi*pdf)})
	}
	for _, lobe := range specular[:n] {
		if probability := chain.probability * lobe.Probability; probability >= leastChain {
			s.numbers[chain.Bounces] = lobe.Number
			s.follow(searchedChain{chain.With(lobe.Window), probability, 0})
		}
	}
}

// leave takes the camera's ray through a position along a chain, and reports whether it makes those bounces. A glossy one is taken for a mirror's.
func (s *searcher) leave(position geom.Vec2, chain *searchedChain) bool {
	if chain.blur == 0 {
		return s.walker.Follow(position, s.numbers[:chain.Bounces])
	}
	if !s.walker.Follow(position, s.numbers[:chain.Bounces-1]) || s.walker.Arrive() == nil {
		return false
	}
	s.walker.Reflect()
	return true
}

// solveFor looks for a chain's highlight of each source.
func (s *searcher) solveFor(chain *searchedChain) {
	if chain.Bounces == 0 || !(chain.blur < maxHighlightRadius) || !s.leave(s.start, chain) {
		return
	}
	end, dir := s.walker.Leaving()
	for _, source := range s.sources {
		radius := source.AngularRadius(end) + chain.blur
		if dir.Dot(source.Towards(end)) < -leastAim && radius < maxHighlightRadius && (chain.blur > 0 || !source.IsUnseen()) {
			s.converge(source, chain, geom.NewFrame(dir), radius)
		}
	}
}

// converge moves from the start to where a chain shows the centre of a source, and keeps the box there. Angles are measured in a frame about the last ray.
func (s *searcher) converge(source *light.Source, chain *searchedChain, across geom.Frame, radius float32) {
	at, h := s.start, s.reach/256
	// miss returns the angle by which the last ray misses the source.
	miss := func(position geom.Vec2) (geom.Vec2, bool) {
		ok := s.leave(position, chain)
		end, dir := s.walker.Leaving()
		return across.InPlane(dir.Add(source.Towards(end))), ok
	}
	var step geom.Vec2
	best := float32(geom.Far)
	for range newtonSteps {
		right, ok1 := miss(geom.Vec2{X: at.X + h, Y: at.Y})
		below, ok2 := miss(geom.Vec2{X: at.X, Y: at.Y + h})
		here, ok3 := miss(at)
		off := here.Len()
		if _, dir := s.walker.Leaving(); !ok1 || !ok2 || !ok3 || !(off < best) || dir.Dot(across.Z) < 0 { // the step was too long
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
			s.offer(path.HighlightBox{
				Worth:  source.Share * chain.probability / geom.Abs(alongX.Cross(alongY)),
				Centre: at, First: geom.Solve2(alongX, alongY, geom.Vec2{X: boxMargin * radius}), Second: geom.Solve2(alongX, alongY, geom.Vec2{Y: boxMargin * radius}),
				Source: source, Chain: s.walker.Signature(chain.blur > 0), Lobes: chain.Chain,
			})
			return
		}
	}
}

// dampedStep returns Newton's step for a residual with some derivatives, shortened where those are smaller than the damping (Levenberg 1944).
func dampedStep(alongX, alongY, residual geom.Vec2, damping float32) geom.Vec2 {
	mixed := alongX.Dot(alongY)
	return geom.Solve2(
		geom.Vec2{X: alongX.Dot(alongX) + damping*damping, Y: mixed}, geom.Vec2{X: mixed, Y: alongY.Dot(alongY) + damping*damping},
		geom.Vec2{X: -alongX.Dot(residual), Y: -alongY.Dot(residual)})
}

// offer keeps a box, unless it is too large, too small or off the film, or its source is hidden from the end of the chain in hand.
func (s *searcher) offer(box path.HighlightBox) {
	// Single precision must be able to tell many positions apart across it.
	const leastWidth = 64.0 / (1 << 24)
	length := box.Extent().Len()
	if !s.walker.IsOnFilm(box.Centre) || !(box.Area() < maxBoxArea && length < maxBoxLength && box.Area()/length > leastWidth*max(box.Centre.X, box.Centre.Y)) {
		return
	}
	if end, _ := s.walker.Leaving(); !s.walker.IsBlocked(box.Source.Distance(end)) {
		s.found = append(s.found, box)
	}
}
