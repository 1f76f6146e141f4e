package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// A path's MIS weight is h(n·p) / Σ h(nᵢ·pᵢ), where strategy i is tried nᵢ times a sample and finds the
// path with the density pᵢ, per unit area of each vertex on a surface and per unit volume of each in a medium.
// Merging at a vertex counts as both subpaths finding it, η times.
//
// The weights sum to one if every strategy arrives at the same nᵢ·pᵢ for a path. So each factor must
// be a function of the path alone, whichever side it is worked out from.
//
// Each vertex carries the part of the sum that its own subpath decides, so a connection takes constant
// time (Georgiev, "Implementing Vertex Connection and Merging", 2012). The names dVCM, dVC and dVM are from there.

// misPower is h(p) = p², of the power heuristic (Veach and Guibas 1995).
func misPower(density float32) float64 { return float64(density) * float64(density) }

// Sample counts.

// lightTracingShare is what is left of the sample count of a strategy that competes with shared tails and split samples.
func (a *Allocation) lightTracingShare() float32 { return 1 - a.Discount }

// connectionCount returns the sample count of connecting the k-th vertex of a subpath to the other one.
func (a *Allocation) connectionCount(side Side, k int) float32 {
	if side == FromCamera && k == 1 {
		return a.Connections * a.lightTracingShare()
	}
	return a.Connections
}

// lightSampleCount returns that of sampling a light from a camera vertex. Beyond rank one it is one, however
// many are taken, for a light subpath cannot tell in passing which of its vertices will have which rank.
func (a *Allocation) lightSampleCount(rank int32) float32 {
	if rank == 1 {
		return float32(a.LightSamplesAt(1))
	}
	return 1
}

// lightToCameraCount returns that of S = T = 1: once for a whole film of samples. So it takes
// over only the lamps that are smaller than a pixel, and leaves larger ones to the camera, whose
// samples are stratified. It is zero if it is never tried, or there is no eye to aim at.
func (w *walker) lightToCameraCount() float32 {
	if w.Plan.LightToCamera == 0 || !w.camera.HasEye() {
		return 0
	}
	return float32(1 / (w.width * w.height))
}

// countAt returns η, the sample count of merging at a vertex, or zero if it is not rough.
func (m *Merging) countAt(v *Vertex) float32 {
	switch {
	case v.Primitive == nil:
		radius := v.fitToMedium(m.Radius) // and not that of the wider ball, which buys its photons with blur
		return m.Tries * 4 / 3 * geom.Pi * radius * radius * radius
	case v.BSDF.IsLambertian() || v.BSDF.IsRough():
		radius := v.fitToShape(m.Radius)
		return m.Tries * geom.Pi * radius * radius
	}
	return 0
}

// isSharp reports whether a bounce counts as a mirror's or a window's, by the density with which
// the camera subpath would sample it. A glossy lobe of width 0.15 just does.
func isSharp(pdf float32) bool { return pdf > 3 }

// Densities.

// measure turns a density across a ray into that of a vertex. The factor is the cosine with the
// normal on a surface, and the scattering coefficient in a medium.
type measure struct {
	normal   geom.Vec
	constant float32
}

// surfaceMeasure returns that of a surface. The two subpaths meet a fibre on different sides, and so
// could not agree on a cosine there.
func surfaceMeasure(s *geom.Surface) measure {
	if s.Fibre {
		return measure{constant: 1}
	}
	return measure{s.Ng, 1e-7}
}

func mediumMeasure(scattering float32) measure { return measure{constant: scattering} }

func (m *measure) along(dir geom.Vec) float32 { return geom.Abs(m.normal.Dot(dir)) + m.constant }

// misTransmittance returns the chance of not scattering, for the purpose of weights:
// it does not depend on the hero lane, and is never zero.
func (h *opticalDepth) misTransmittance() float32 {
	return geom.Exp(-geom.Clamp(h.Scattering.Mean(), 0, 15))
}

// The sums along a subpath.

// vertexMIS is a vertex's part in the weights. The sums are of h(nᵢ·pᵢ) / h(p), where p is the density of its
// own subpath, and lack the factors that depend on how the other subpath reaches the vertex.
//
// A path can be merged at a rough vertex if the camera reaches it by sharp bounces, one at
// least, and the light by any bounces, one at least. A camera subpath knows that of its own
// vertices, and sums those strategies in dVC with the rest. On a light subpath it depends
// on bounces that are still to come, so they are kept apart in dVM, and dropped at a wide one.
type vertexMIS struct {
	measure
	arrival float32 // the measure along the segment that led here
	oneWay  bool    // the other subpath could not have come back through it

	dVCM  float64 // for the strategy in which the other subpath stops here
	dVC   float64 // for those in which it goes on
	hit   float64 // the part of dVC that holds only if it bounces specularly, on a light subpath that a pencil covers
	merge float64 // h(η), if the path could be merged here
	dVM   float64 // for merging before it, on a light subpath
}

// others returns the sum over the strategies in which the other subpath finds this vertex, and
// perhaps more. That arrives along dir with some density across its ray, and would go on with the density reverse.
func (m *vertexMIS) others(dir geom.Vec, density, reverse float32) float64 {
	return misPower(density*m.along(dir)) * (m.dVCM + misPower(reverse)*m.dVC)
}

// merges is like others, for merging here or, on a light subpath, before.
func (m *vertexMIS) merges(dir geom.Vec, density, reverse float32) float64 {
	return misPower(density*m.along(dir)) * (m.merge + m.earlierMerges(reverse))
}

// earlierMerges returns a light vertex's sum for merging before it, given the density with which a camera subpath would go on there.
func (m *vertexMIS) earlierMerges(reverse float32) float64 {
	if isSharp(reverse) {
		return misPower(reverse) * m.dVM
	}
	return 0
}

// mayMerge reports whether a vertex of a light subpath is to look for gather points.
func (m *vertexMIS) mayMerge() bool { return m.merge > 0 }

// forbidReturn leaves out every strategy in which the other subpath finds this vertex.
func (m *vertexMIS) forbidReturn() { m.oneWay, m.dVCM, m.dVC, m.hit = true, 0, 0, 0 }

// segmentMIS has the next vertex's sums, but for what depends on where that is. On the camera's side, dVM
// is for merging at the vertex that the segment leaves, which is no strategy if it ends on a light.
type segmentMIS struct {
	dVCM, dVC, dVM float64
	lightSamples   float32 // the count of the strategy that samples a light from the vertex that it leaves
	oneWay         bool    // the other subpath could not come back along it
}

// forbidReturn leaves out every strategy in which the other subpath finds the vertex that the segment leaves.
func (m *segmentMIS) forbidReturn() { m.oneWay, m.dVC, m.dVM = true, 0, 0 }

// leaveCamera starts the sums of the camera subpath.
func (w *walker) leaveCamera(s *Segment) {
	lightTracing := w.Plan.LightSubpaths * w.Plan.lightTracingShare()
	s.mis = segmentMIS{dVCM: misPower(lightTracing / s.PDF), lightSamples: w.lightToCameraCount()}
}

// leaveLight starts those of the light subpath. Its dVCM waits for the first vertex, which decides how the light would be sampled.
func leaveLight(s *Segment, ray *light.Ray) {
	if s.mis = (segmentMIS{}); ray.Light.IsVisible() {
		s.mis.dVC = misPower(1 / ray.EmissionPDF)
	}
}

// leaveVertex carries the sums from the tip of a subpath to the segment that leaves it.
func (w *walker) leaveVertex(p *Subpath) {
	s, v := &p.Segment, p.Tip()
	inverse := 1 / s.PDF
	if s.Specular { // no strategy can stop on either side of such a bounce
		ratio := misPower(v.mis.along(s.Dir) * s.reverse * inverse)
		s.mis = segmentMIS{dVC: ratio * (v.mis.dVC + v.mis.hit), dVM: ratio * v.mis.dVM}
		return
	}
	m := &s.mis
	m.dVCM, m.lightSamples, m.oneWay = misPower(w.Plan.connectionCount(p.side, p.Last)*inverse), w.Plan.lightSampleCount(v.Rank), false
	m.dVC, m.dVM = v.mis.others(s.Dir, inverse, s.reverse), v.mis.merges(s.Dir, inverse, s.reverse)
}

// arrive carries the sums from the last segment of a subpath to its tip, which has been shaded.
func (w *walker) arrive(p *Subpath) {
	s, v := &p.Segment, p.Tip()

	// The density of the segment across itself, at v, is its PDF over spread.
	dVCM, spread := s.mis.dVCM, v.P.Sub(p.Vertices[p.Last-1].P).Len2()
	switch {
	case p.Last > 1:
	case p.side == FromLight:
		sampled := w.lights.PDFLi(&p.emitted, v.P)
		dVCM, spread = misPower(sampled/p.emitted.EmissionPDF), 1
		if v.launch = launchOf(&w.Plan.LightPencils, &p.emitted, v.P); p.emitted.Light.IsVisible() {
			v.launch.solidAngle = 1 / sampled
		}
	case v.Primitive != nil && v.Primitive.Ambiguous:
		dVCM = 0
	case w.camera.IsParallel():
		spread = 1
	}
	m := &v.mis
	m.arrival, m.oneWay, m.merge, m.hit = m.along(v.Incoming), false, 0, 0
	inverse := 1 / m.arrival
	m.dVCM, m.dVC, m.dVM = dVCM*misPower(spread*inverse/s.transmittance), s.mis.dVC*misPower(inverse), s.mis.dVM*misPower(inverse)
	if p.side == FromCamera {
		m.dVC, m.dVM = m.dVC+m.dVM, 0
	}
	if p.Last > 1 && (v.sharpOnly || p.side == FromLight) {
		m.merge = misPower(w.Plan.Merging.countAt(v))
	}
	if p.Last > 1 && p.side == FromLight && v.specularOnly {
		if count := pencilCountAt(&w.Plan.LightPencils, p); count > 0 { // a light sample from here takes the place of merging here, and of running into the light
			m.dVCM, m.dVC, m.hit, m.merge = misPower(count), 0, m.dVC, 0
		}
	}
}

// The weight of each strategy.

// connectionMIS is a whole path's part in the weights.
type connectionMIS struct {
	count         float32 // how often the plan tries its own strategy
	others        float64 // Σ h(nᵢ·pᵢ) / h(p) over the other strategies, were the connection clear
	transmittance float32 // along it

	end cameraEnd // what the sum is made from, if T > 1
}

// cameraEnd is how a connection meets the camera subpath.
type cameraEnd struct {
	dir          geom.Vec // in which it leaves the last vertex
	pdf, reverse float32  // with which that vertex would scatter along it, and back
	density      float32  // with which the light's side would reach that vertex, across the ray
	others       float64  // the sum for the strategies in which the camera subpath is longer, or the light is sampled
	merges       float64  // that for merging on the light subpath, were the camera's bounces all sharp
}

// weight returns the MIS weight, given the transmittance along the connection.
func (m *connectionMIS) weight(transmittance float32) float32 {
	m.transmittance = transmittance
	own := misPower(m.count)
	return float32(own / (own + m.others*misPower(transmittance)))
}

// isExclusive reports whether the other strategies have next to no weight.
func (m *connectionMIS) isExclusive() bool { return m.others < 1e-3*misPower(m.count) }

// forOnlyStrategy is for light that nothing else can find.
func (m *connectionMIS) forOnlyStrategy() { m.count, m.others = 1, 0 }

// forHit is for S = 0, where the last segment of the camera subpath has some transmittance as far as the light.
func (m *connectionMIS) forHit(p *Subpath, ray *light.Ray, transmittance float32) {
	s := &p.Segment
	lightSamples := s.mis.lightSamples
	if p.Last == 1 && !ray.Light.HasSurface() {
		lightSamples = 0 // only area lights are connected to the camera
	}
	m.end.dir, m.end.density, m.end.others = s.Dir, ray.EmissionPDF, misPower(lightSamples*ray.DirectPDF/(s.PDF*transmittance))
	m.count, m.others = 1, m.end.others+misPower(ray.EmissionPDF)*s.mis.dVC
}

// forLightSample is for S = 1, from a vertex that would sample the light's direction with the density pdf.
func (m *connectionMIS) forLightSample(plan *Plan, v *Vertex, ray *light.Ray, pdf, reverse float32) {
	inverse := 1 / ray.DirectPDF
	e := &m.end
	e.dir, e.pdf, e.reverse, e.density = ray.Dir.Neg(), pdf, reverse, ray.EmissionPDF*inverse
	if e.others, e.merges = 0, 0; ray.Light.IsVisible() {
		e.others = misPower(pdf * inverse)
	}
	m.count, m.others = plan.lightSampleCount(v.Rank), e.others+v.mis.others(e.dir, e.density, e.reverse)
}

// forCausticSample is for S = 1 through a light pencil, from x along dir, whose sample count is like that of merging there.
func (m *connectionMIS) forCausticSample(x *Vertex, dir geom.Vec, at densities, count float32) {
	m.end = cameraEnd{dir: dir, pdf: at.pdf, reverse: at.reverse, density: 1 / (count * x.mis.along(dir))}
	m.count, m.others = 1, x.mis.others(dir, m.end.density, at.reverse)
}

// densities are those with which a vertex would scatter along a connection, and back along its own subpath.
type densities struct{ pdf, reverse float32 }

// forConnection is for S, T > 1, from x, the i-th vertex of the camera subpath, along dir to y. The falloff is one over their squared distance.
func (m *connectionMIS) forConnection(plan *Plan, i int, x, y *Vertex, atX, atY densities, dir geom.Vec, falloff float32) {
	e, toY := &m.end, atX.pdf*falloff
	e.dir, e.pdf, e.reverse, e.density = dir, atX.pdf, atX.reverse, atY.pdf*falloff
	e.others, e.merges = y.mis.others(dir, toY, atY.reverse), y.mis.merges(dir, toY, atY.reverse)
	m.count, m.others = plan.connectionCount(FromCamera, i), e.others+x.mis.others(dir, e.density, e.reverse)
	if x.sharpOnly {
		if m.others += x.mis.merges(dir, e.density, 0); isSharp(e.pdf) {
			m.others += e.merges
		}
	}
}

// forbidReturn leaves out of a light sample or a connection from x every strategy in which the light subpath finds x.
func (m *connectionMIS) forbidReturn(x *Vertex) {
	e := &m.end
	if e.density, m.others = 0, e.others; x.sharpOnly && isSharp(e.pdf) {
		m.others += e.merges
	}
}

// forLightTracing is for T = 1, where the camera would reach the tip of the light subpath along dir, with some density across its ray.
func (m *connectionMIS) forLightTracing(plan *Plan, p *Subpath, dir geom.Vec, density, reverse float32) {
	y := &p.Tip().mis
	first := plan.lightTracingShare() // the tip would be the camera's first vertex, whose strategy has a count of its own
	if p.Last == 1 {
		first = plan.lightSampleCount(1)
	} else if p.Tip().specularOnly { // that is a light sample through a pencil, if any
		first = 1
	}
	m.count = plan.LightSubpaths * plan.lightTracingShare()
	m.others = misPower(density*y.along(dir)) * (y.dVCM*misPower(first) + misPower(reverse)*y.dVC + y.earlierMerges(reverse))
}

// forLightToCamera is for S = T = 1, where the camera would find the light with ratio times the density of its sample.
func (m *connectionMIS) forLightToCamera(count, ratio float32) {
	m.count, m.others = count, misPower(ratio)
}

// gatherMIS is what a gather point keeps of its vertex's sums.
type gatherMIS struct{ dVCM, dVC float64 }

func (m *vertexMIS) gathered() gatherMIS { return gatherMIS{m.dVCM, m.dVC} }

// forMerge is for T = 0, where y has the given densities towards the camera of a gather point x.
func (m *connectionMIS) forMerge(plan *Plan, x *gatherMIS, y *Vertex, at densities) {
	m.count = plan.Merging.countAt(y)
	m.others = x.dVCM + misPower(at.pdf)*x.dVC + y.mis.dVCM + misPower(at.reverse)*y.mis.dVC + y.mis.earlierMerges(at.reverse)
}

// The weights of shared tails.
//
// Call a receiver x and the start of a tail y. Light that arrives at y has another weight for each x that
// shares it. So the sums beyond y are also kept in parts, by how they depend on x and on the bounce at y.

// ReceiverMIS is a receiver's part in the weights.
type ReceiverMIS struct{ dVCM, merge, connections float32 }

// ReceiverMISOf returns that of the tip of a camera subpath.
func ReceiverMISOf(plan *Plan, p *Subpath) ReceiverMIS {
	m := &p.Tip().mis
	return ReceiverMIS{float32(m.dVCM), float32(m.merge), plan.connectionCount(FromCamera, p.Last)}
}

// AddScaled adds a share of another, towards their mean.
func (m *ReceiverMIS) AddScaled(n *ReceiverMIS, share float32) {
	*m = ReceiverMIS{m.dVCM + n.dVCM*share, m.merge + n.merge*share, m.connections + n.connections*share}
}

// Link is the segment from x to y.
type Link struct {
	PDF        float32 // with which x samples it
	Distance2  float32
	CosX, CosY float32 // with the geometric normals
}

// TailSums is Σ h(nᵢ·pᵢ) / h(n·p) over the other strategies of some light that arrives at y.
type TailSums struct {
	constant float32
	bounce   float32 // goes with the density of the bounce at y
	prefix   float32 // goes with the sum for the light subpaths that reach y
	sharp    float32 // for merging beyond y, if the bounces at x and y are both sharp
	merge    float32 // h(η) of merging at y, if the bounce at x is sharp
}

// Others returns the sum for a receiver. With the density pdf, y would sample the light's
// direction, and with reverse the link. Bounced says that it did so, and was not connected.
func (s *TailSums) Others(x *ReceiverMIS, l *Link, pdf, reverse float32, bounced bool) float32 {
	connection, back, forth := x.connections*l.Distance2, reverse*l.CosX, l.PDF*l.CosY
	reach, sharp := (connection*connection+back*back*(x.dVCM+x.merge))/(forth*forth), float32(0)
	if isSharp(l.PDF) {
		if reach += s.merge; isSharp(pdf) {
			sharp = s.sharp
		}
	}
	if bounced {
		return s.constant + sharp + (s.bounce+s.prefix*reach)/(pdf*pdf)
	}
	return (s.bounce+sharp)*pdf*pdf + s.prefix*reach
}

// SkySums returns the sums of a connection from a receiver straight to the sky, and the density of its light samples.
func SkySums(plan *Plan, k *Connection) (s TailSums, sampled float32) {
	count := plan.lightSampleCount(1)
	if sampled = count * k.Light.DirectPDF; k.Strategy.S == 0 {
		return TailSums{bounce: sampled * sampled, prefix: k.Light.DirectPDF * k.Light.DirectPDF}, sampled
	}
	return TailSums{bounce: 1 / (sampled * sampled), prefix: 1 / (count * count)}, sampled
}

// SkyOthers is like Others for such sums. A light subpath that has the link's direction would
// pass through x with the density start. Bounced says that x sampled the link.
func (s *TailSums) SkyOthers(x *ReceiverMIS, l *Link, start float32, bounced bool) float32 {
	density := start * l.CosX
	lightTracing := s.prefix * (density * density * x.dVCM)
	if bounced {
		return (s.bounce + lightTracing) / (l.PDF * l.PDF)
	}
	return s.bounce*l.PDF*l.PDF + lightTracing
}

// tailParts is a dVCM or a dVC, in the parts that TailSums has.
type tailParts struct{ constant, bounce, prefix, sharp float64 }

// plus returns s + factor × t.
func (s tailParts) plus(factor float64, t tailParts) tailParts {
	return tailParts{s.constant + factor*t.constant, s.bounce + factor*t.bounce, s.prefix + factor*t.prefix, s.sharp + factor*t.sharp}
}

func (s tailParts) times(factor float64) tailParts {
	return tailParts{factor * s.constant, factor * s.bounce, factor * s.prefix, factor * s.sharp}
}

// tailVertexMIS is a vertexMIS from rank three on, or the segmentMIS that leads to one.
type tailVertexMIS struct {
	dVCM, dVC tailParts
	merge     float64 // a vertex's, or a segment's dVM
	sharpOnly bool    // from rank three on
}

// TailMIS follows the tail of a camera subpath, as leaveVertex and arrive do the whole.
type TailMIS struct {
	plan     *Plan
	merge    float32 // h(η) at y
	next     tailVertexMIS
	vertices []tailVertexMIS
}

// NewTailMIS returns one for the paths of a plan.
func NewTailMIS(plan *Plan) TailMIS {
	return TailMIS{plan: plan, vertices: make([]tailVertexMIS, plan.MaxDepth+2)}
}

// Arrive takes in the tip of the subpath, which is y or beyond it, and has been shaded.
func (t *TailMIS) Arrive(p *Subpath) {
	v, own := p.Tip(), &t.vertices[p.Last]
	if v.Rank == 2 {
		t.merge = float32(misPower(t.plan.Merging.countAt(v)))
		return
	}
	if *own = (tailVertexMIS{sharpOnly: t.next.sharpOnly}); !v.mis.oneWay {
		own.dVCM = t.next.dVCM.times(v.mis.dVCM)
	}
	if !v.mis.oneWay && !p.Segment.mis.oneWay {
		own.dVC = t.next.dVC.plus(t.next.merge, tailParts{sharp: 1}).times(misPower(1 / v.mis.arrival))
	}
	if own.sharpOnly {
		own.merge = misPower(t.plan.Merging.countAt(v))
	}
}

// Leave takes in the segment that has been sampled from the tip.
func (t *TailMIS) Leave(p *Subpath) {
	s, v, own := &p.Segment, p.Tip(), &t.vertices[p.Last]
	if v.Rank == 2 {
		t.next = tailVertexMIS{tailParts{bounce: misPower(s.PDF)}, tailParts{prefix: misPower(v.mis.along(s.Dir))}, 0, true}
		return
	}
	sums, scale := own.dVC.times(misPower(s.reverse)), misPower(v.mis.along(s.Dir)/s.PDF)
	if s.Specular {
		t.next = tailVertexMIS{tailParts{constant: 1}, sums.times(scale), 0, own.sharpOnly}
	} else {
		t.next = tailVertexMIS{tailParts{constant: 1}, sums.plus(1, own.dVCM).times(scale), scale * own.merge, own.sharpOnly && isSharp(s.PDF)}
	}
}

// Sums returns those of a connection that leaves the subpath at y or beyond it.
func (t *TailMIS) Sums(p *Subpath, k *Connection) TailSums {
	e, v, own := &k.mis.end, p.Vertices[k.Strategy.T-1], &t.vertices[k.Strategy.T-1]
	var sums tailParts
	switch {
	case k.Strategy.S == 0:
		if sums = t.next.dVCM.times(e.others); !p.Segment.mis.oneWay {
			sums = sums.plus(misPower(e.density), t.next.dVC)
		}
	case v.Rank == 2:
		sums = tailParts{bounce: e.others / misPower(e.pdf), prefix: misPower(e.density * v.mis.along(e.dir)), sharp: e.merges / misPower(e.pdf)}
	default:
		if sums = own.dVCM.plus(misPower(e.reverse), own.dVC); k.Strategy.S > 1 {
			sums.sharp += own.merge
		}
		sums = sums.times(misPower(e.density * v.mis.along(e.dir)))
		if sums.constant += e.others; own.sharpOnly && isSharp(e.pdf) {
			sums.sharp += e.merges
		}
	}
	sums = sums.times(misPower(k.mis.transmittance / k.mis.count))
	s := TailSums{constant: float32(sums.constant), bounce: float32(sums.bounce), prefix: float32(sums.prefix), sharp: float32(sums.sharp)}
	if int(v.Rank)+k.Strategy.S > 3 { // light that comes straight from a lamp, or through its pencil, is never merged
		s.merge = t.merge
	}
	return s
}
