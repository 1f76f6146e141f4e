package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/emission"
)

// Evaluate tries one strategy on a chain's numbers, without roulette, and stops
// as soon as it is sure to find nothing. It may leave out what has no Excess.
// There is more than one contribution only under several skies, in media that emit, or from merging.
//
// It traces only what differs from the path of the last call of Accept.
// Call ClearCache before the first Evaluate, and after any Sample or change of Plan.
func (t *Tracer) Evaluate(u *mlt.Sample, s Strategy) []Contribution {
	t.chain, t.inputs = u, t.inputs[:0]
	t.sampleLensAndWavelengths()
	camera, light := &t.fromCamera, &t.fromLight
	camera.cache.shaded, light.cache.shaded, camera.cache.foundAnchor = 0, 0, 0
	if u.IsAnchored() {
		camera.anchor = camera.cache.anchor
	}
	if u.IsJump() {
		t.jump(s)
	} else {
		t.evaluateStrategy(s)
	}
	if len(t.found) == 0 {
		return nil
	}
	anchor := camera.findAnchor()
	if u.IsAnchored() && anchor != camera.anchor {
		return nil // the move back would hold another vertex in place
	}
	camera.cache.foundAnchor, t.found[0].Anchored = anchor, anchor > 0
	if u.IsCurrent() {
		t.Accept()
	}
	return t.found
}

func (t *Tracer) evaluateStrategy(s Strategy) {
	switch camera, light := &t.fromCamera, &t.fromLight; {
	case s.S == 0:
		if t.extendTo(camera, s.T-2) && t.startSegment(camera) {
			t.hitLights(t.traceSegment(camera))
		}
	case s.IsMerge():
		if t.extendTo(light, s.S-1) && light.tip().mergeCount > 0 {
			t.mergeVertices()
		}
	case s.S == 1 && s.T == 1:
		if t.lightToCameraRate() > 0 {
			camera.claim(1)
			t.connectLightToCamera()
		}
	case s.S == 1:
		if t.extendToConnectable(camera, s.T-1) {
			t.beginLightSampling()
			t.sampleLight()
		}
	case s.T == 1:
		if t.Plan.LightSubpaths > 0 && t.extendToConnectable(light, s.S-1) {
			t.connectToCamera()
		}
	default:
		if t.Plan.Connections > 0 && t.extendToConnectable(camera, s.T-1) && t.extendToConnectable(light, s.S-1) {
			t.connectSubpaths(s.T - 1)
		}
	}
}

func (t *Tracer) extendToConnectable(p *subpath, k int) bool {
	return t.extendTo(p, k) && p.tip().connectable
}

// extendTo walks a subpath as far as its k-th vertex, and reports whether that scatters.
func (t *Tracer) extendTo(p *subpath, k int) bool {
	for t.reuseCached(p, k); p.last < k; {
		if t.inputs = t.inputs[:0]; !t.extend(p) {
			return false
		}
		v := p.tip()
		v.inputs, t.inputs, p.cache.shaded = t.inputs, v.inputs, p.last
	}
	return true
}

// extend adds a vertex to a subpath, and reports whether that scatters.
func (t *Tracer) extend(p *subpath) bool {
	switch next := p.last + 1; {
	case p.anchor == 0 || next < p.anchor:
		return t.startSegment(p) && t.traceSegment(p) && t.shade(p)
	case next == p.anchor:
		return t.reconnect(p)
	}
	return t.reuseTail(p)
}

// startSegment starts the segment that leaves the tip of a subpath.
func (t *Tracer) startSegment(p *subpath) bool {
	switch p.claim(p.last + 1); {
	case p.last > 0:
		return t.sampleScattering(p)
	case p.side == FromLight:
		return t.beginLight()
	}
	t.position = geom.Vec2{X: float32(t.input(dimFilm) * t.width), Y: float32(t.input(dimFilm+1) * t.height)}
	t.beginCamera()
	return true
}

// input reads a chain's number, and notes it for the vertex in the making.
func (t *Tracer) input(dim int) float64 {
	x := t.chain.At(dim)
	t.inputs = append(t.inputs, mlt.Coordinate{Dim: dim, X: x})
	return x
}

// vertexCache holds the vertices of a chain's current path while proposals come and
// go. Most mutations leave the start of a subpath, or all of it, as it was.
type vertexCache struct {
	slots   [][2]vertex // for each place, one to keep and one to work in
	current []*vertex   // by place, from one
	shaded  int         // how many vertices the last proposal completed

	anchor, foundAnchor int            // of the chain's current path, and of the last proposal
	start               emission.Point // of the chain's current path

	// What the cached vertices depend on, besides their inputs.
	wavelengths    spectrum.Wavelengths
	position, lens geom.Vec2
	time           float32
}

func newSubpath(side Side, vertices int) subpath {
	p := subpath{side: side, cache: vertexCache{slots: make([][2]vertex, vertices)}}
	for i := range p.cache.slots {
		p.vertices = append(p.vertices, &p.cache.slots[i][0])
	}
	return p
}

// claim makes sure that writing the k-th vertex spares the cached one.
func (p *subpath) claim(k int) {
	m := &p.cache
	if p.vertices[k] = &m.slots[k][0]; k <= len(m.current) && m.current[k-1] == p.vertices[k] {
		p.vertices[k] = &m.slots[k][1]
	}
}

// reuseCached starts a subpath with up to k of the cached vertices, for as long as their
// inputs have not changed. It reads just what tracing them would have read.
func (t *Tracer) reuseCached(p *subpath, k int) {
	m := &p.cache
	p.last, p.roulette = 0, -1
	if m.wavelengths.U != t.wavelengths.U || m.time != t.time || p.side == FromCamera && m.lens != t.lens {
		return
	}
	for _, v := range m.current[:min(k, len(m.current))] {
		for _, input := range v.inputs {
			if t.chain.At(input.Dim) != input.X {
				return
			}
		}
		p.last++
		p.vertices[p.last], m.shaded = v, p.last
		if p.side == FromCamera {
			t.position = m.position
		} else {
			p.start = m.start
		}
	}
}

// Accept says that the chain has moved to the path that was last evaluated.
func (t *Tracer) Accept() {
	for _, p := range [...]*subpath{&t.fromCamera, &t.fromLight} {
		m := &p.cache
		m.anchor, m.start, m.time = m.foundAnchor, p.start, t.time
		m.current, m.wavelengths, m.position, m.lens = append(m.current[:0], p.vertices[1:m.shaded+1]...), t.wavelengths, t.position, t.lens
	}
}

// ClearCache drops the chain's current path.
func (t *Tracer) ClearCache() {
	t.fromCamera.cache.current, t.fromLight.cache.current = t.fromCamera.cache.current[:0], t.fromLight.cache.current[:0]
}
