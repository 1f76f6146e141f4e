package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/reuse"
)

// Package reuse shares the tail of a camera subpath, which is all from its vertex of rank two on. It needs
// the light that arrives there, and its MIS sums, with all taken out that depends on the vertices before.

// partialSums is a vertex's dVCM or dVC, in the parts that reuse.Sums has.
type partialSums struct{ constant, bounce, prefix, sharp float64 }

// plus returns s + factor × t.
func (s partialSums) plus(factor float64, t partialSums) partialSums {
	return partialSums{s.constant + factor*t.constant, s.bounce + factor*t.bounce, s.prefix + factor*t.prefix, s.sharp + factor*t.sharp}
}

func (s partialSums) times(factor float64) partialSums { return partialSums{}.plus(factor, s) }

// tailVertex goes with a camera vertex from rank three on, or with the segment that leads to one.
type tailVertex struct {
	dVCM, dVC partialSums
	merge     float64 // h(η) of merging at the vertex, or the sum for that at the start of the segment
	sharp     bool    // every bounce was, from rank three on
	survival  float32 // as a reuse.Contribution has it
}

// MaxSharedDepth is the most times that shared light has scattered before it reaches a receiver. It bounds the memory of a batch.
const MaxSharedDepth = 12

// tailRecorder is what a Tracer keeps of the tail of the sample in hand.
type tailRecorder struct {
	batch *reuse.Batch // nil if nothing is shared

	// Whether the sample has a receiver and a tail, and whether that goes on from its start by a reflection.
	receives, recording, bounced bool

	dir      geom.Vec         // of that reflection
	pdf      float32          // of dir
	inverse  spectrum.Sampled // of the throughput that it leaves
	next     tailVertex       // of the last segment
	vertices []tailVertex

	rouletteScale float32   // at the start of the tail
	mirror        bsdf.BSDF // scratch space
}

// ShareTails makes every Sample from now on add its receiver and its tails to a batch, if that is not nil.
func (t *Tracer) ShareTails(b *reuse.Batch) { t.tail.batch = b }

// Share shares the tails of the batch among its receivers.
func (t *Tracer) Share() {
	plan := reuse.Plan{Spread: t.Plan.Spread, Ceiling: t.Plan.Ceiling, SharpDensity: sharpDensity, Lights: t.lights}
	cost := t.tail.batch.Share(&plan, t.intersector)
	t.Work += Work(cost.Rays)*shadowWork + Work(cost.Evaluations/evaluationsPerWork) + Work(len(t.tail.batch.Receivers))*receiverWork
}

// Received reports whether the last Sample added a receiver to the batch.
func (t *Tracer) Received() bool { return t.tail.receives }

// mayShare reports whether v could be either end of the segment that a shared tail hangs on.
func (v *vertex) mayShare() bool {
	return v.inVacuum && v.primitive != nil && !v.Fibre && reuse.Reflects(v.primitive.Material, &v.bsdf)
}

// sharpnessWith returns the sharpness of a path that leaves v with some density.
func (v *vertex) sharpnessWith(pdf float32) float32 {
	switch {
	case v.rank > 2:
		return v.sharpness
	case v.sharpness == unshared || !v.mayShare():
		return unshared
	}
	return v.sharpness + pdf
}

// follow gives v its rank and its sharpness, given the bounce that leads to it from another.
func (v *vertex) follow(from *vertex, scatter *bsdf.Scatter) {
	v.rank, v.sharpness = from.rank+1, from.sharpnessWith(scatter.PDF)
	switch {
	case from.rank == 1 && !from.connectable && from.inVacuum && !from.dispersed && !from.primitive.Material.NeedsChoice():
		v.rank, v.sharpness = 1, from.sharpness
	case from.rank <= 2 && scatter.Specular:
		v.sharpness = unshared
	case from.rank == 1 && v.sharpness != unshared: // a tail is worth as much to the other receivers, however dark this one is
		v.rouletteScale = 1 / (v.throughput.Max() + 1e-20)
	}
}

func (v *vertex) sharingPoint() reuse.Point {
	back := v.incoming.Neg()
	return reuse.Point{Origin: v.RayOrigin(back), Ng: v.Ng.Facing(back), Ns: v.bsdf.Normal()}
}

// recordVertex notes the tip of the camera subpath, which has just been shaded.
func (t *Tracer) recordVertex() {
	p, r := &t.fromCamera, &t.tail
	switch v := p.tip(); {
	case v.rank == 1:
		r.receives = t.addReceiver(v)
	case v.rank == 2:
		if r.recording = r.receives && p.segment.lightSamples > 0 && v.mayShare(); r.recording {
			t.addTail(v)
		}
	case r.bounced:
		own := &r.vertices[p.last]
		*own = tailVertex{r.next.dVCM.times(v.dVCM), r.next.dVC.plus(r.next.merge, partialSums{sharp: 1}).times(misPower(1 / v.arrival)), 0, r.next.sharp, r.next.survival}
		if own.sharp {
			own.merge = misPower(t.Plan.Merging.countAt(v))
		}
	}
}

// addReceiver adds a vertex of rank one to the batch, and reports whether it could.
func (t *Tracer) addReceiver(v *vertex) bool {
	p, back := &t.fromCamera, v.incoming.Neg()
	if !v.inVacuum || v.primitive == nil || v.Fibre || !v.connectable || v.mediumTowards(back) != nil || v.survival < 1 {
		return false
	}
	var throughput spectrum.Sampled
	const least = 0.6 // above which roulette spares a subpath at all wavelengths
	if t.fixedThroughput(&throughput); throughput.Max()*v.rouletteScale < least {
		return false
	}
	return t.tail.batch.AddReceiver(&reuse.Receiver{
		Point:       v.sharingPoint(),
		Weight:      1 / t.splits(),
		Distance:    v.P.Sub(p.vertices[0].P).Len(),
		Sensitivity: t.Plan.Pilot.Sensitivity(t.position),
		DVCM:        float32(v.dVCM),
		Merges:      float32(v.mergeCount),
		Connections: t.Plan.connectionsAt(FromCamera, p.last),
		SpareDepth:  int32(t.Plan.MaxDepth - p.last),
	}, &throughput, &reuse.Shading{Material: v.primitive.Material, Surface: v.Surface, Choice: p.segment.choice}, back)
}

// fixedThroughput sets s to the throughput of the camera subpath, whose bounces are all specular, at the wavelengths that receivers are shaded at.
func (t *Tracer) fixedThroughput(s *spectrum.Sampled) {
	p := &t.fromCamera
	*s = p.vertices[1].throughput
	for _, v := range p.vertices[1:p.last] {
		var scatter bsdf.Scatter
		var weight spectrum.Sampled
		v.primitive.Material.Shade(&t.tail.mirror, &v.Surface, v.incoming.Neg(), reuse.Wavelengths, bsdf.Radiance, 0)
		if !t.tail.mirror.Sample(&scatter, &weight, v.uniforms[laneLobe], v.uniforms[laneDirection], v.uniforms[laneDirection+1]) {
			weight.Fill(0)
		}
		s.Mul(s, &weight)
	}
}

func (t *Tracer) addTail(v *vertex) {
	s := &t.fromCamera.segment
	tail := reuse.Tail{Kind: reuse.Surface, Start: v.sharingPoint(), PDF: s.pdf, Wavelengths: t.wavelengths, Merges: float32(misPower(t.Plan.Merging.countAt(v)))}
	if v.bsdf.IsLambertian() {
		v.bsdf.Albedo(&tail.Reflectance)
		t.tail.batch.AddTail(&tail, nil)
	} else {
		t.tail.batch.AddTail(&tail, &reuse.Shading{Material: v.primitive.Material, Surface: v.Surface, Choice: s.choice})
	}
}

// invert sets s = x/a, which is merely large where a is zero.
func invert(s, a *spectrum.Sampled, x float32) {
	for lane := range s {
		s[lane] = x / (a[lane] + 1e-20)
	}
}

// recordSegment notes the segment that has just been sampled from the tip of the camera subpath.
func (t *Tracer) recordSegment() {
	p, r := &t.fromCamera, &t.tail
	s, v, next, own := &p.segment, p.tip(), p.vertices[p.last+1], &r.vertices[p.last]
	survival := t.Plan.Survival[FromCamera][SegmentClass(int(v.rank))]
	if v.rank == 2 {
		if r.bounced = s.lightSamples > 0 && s.dir.Dot(v.bsdf.Normal()) > 0; r.bounced {
			r.dir, r.pdf, r.rouletteScale = s.dir, s.pdf, v.rouletteScale
			invert(&r.inverse, &next.throughput, 1)
			r.next = tailVertex{partialSums{bounce: misPower(s.pdf)}, partialSums{prefix: misPower(v.measure.factor(s.dir))}, 0, true, survival}
		}
		return
	}
	if !r.bounced {
		return
	}
	sums := own.dVC.times(misPower(s.reverse))
	if s.lightSamples > 0 { // the bounce is not specular
		sums = sums.plus(1, own.dVCM)
	}
	scale := misPower(v.measure.factor(s.dir) / s.pdf)
	merge, sharp := 0.0, own.sharp
	if s.lightSamples > 0 {
		merge, sharp = scale*own.merge, sharp && s.pdf > sharpDensity
	}
	var carried spectrum.Sampled
	carried.Mul(&next.throughput, &r.inverse)
	survival *= carried.Max() * next.rouletteScale / r.rouletteScale
	r.next = tailVertex{partialSums{constant: 1}, sums.times(scale), merge, sharp, min(own.survival, survival)}
}

// recordContribution adds the connection, which has found light, to a tail.
func (t *Tracer) recordContribution() {
	p, r, k := &t.fromCamera, &t.tail, &t.connection
	last, e := k.Strategy.T-1, &k.end
	if last < 1 {
		return
	}
	v, own := p.vertices[last], &r.vertices[last]
	depth := int(v.rank) + k.Strategy.S - 2 // beyond the receiver
	if depth == 0 {
		t.recordSky()
	}
	if depth <= 0 || depth > MaxSharedDepth || !r.recording || k.Dispersed || v.rank < 2 || v.rank > 2 && !r.bounced {
		return
	}
	c := reuse.Contribution{Dir: r.dir, Bounced: true, Rate: r.pdf, Survival: own.survival}
	var sums partialSums
	switch {
	case k.Strategy.S == 0:
		sums, c.Survival = r.next.dVCM.times(e.others).plus(misPower(e.density), r.next.dVC), r.next.survival
	case v.rank > 2:
		sums = own.dVCM.plus(misPower(e.reverse), own.dVC)
		if k.Strategy.S > 1 {
			sums.sharp += own.merge
		}
		sums = sums.times(misPower(e.density * v.measure.factor(e.dir)))
		if sums.constant += e.others; own.sharp && e.pdf > sharpDensity {
			sums.sharp += e.merges
		}
	case e.dir.Dot(v.bsdf.Normal()) > 0:
		c, sums = reuse.Contribution{Dir: e.dir, Rate: 1}, partialSums{bounce: e.others / misPower(e.pdf), prefix: misPower(e.density * v.measure.factor(e.dir)), sharp: e.merges / misPower(e.pdf)}
		v.bsdf.Eval(&c.Light, e.dir)
		c.Light.Mul(&c.Light, &v.throughput)
		invert(&c.Light, &c.Light, 1)
	default:
		return
	}
	if c.Depth = int32(depth); c.Bounced {
		c.Light = r.inverse
	}

	// Of a sample's camera subpaths, only one is connected to its light subpaths, and which one is left to chance.
	scale := 1 / (k.sampleCount * k.lightRate)
	c.Rate *= k.Rate * scale / t.splits()
	if k.hasLanePDFs {
		scale /= k.lanePDFs.Mean()
	}
	c.Light.MulScale(&c.Light, &k.value, scale)
	sums = sums.times(misPower(k.transmittance / k.sampleCount))
	c.Sums = reuse.Sums{Constant: float32(sums.constant), Bounce: float32(sums.bounce), Prefix: float32(sums.prefix), Sharp: float32(sums.sharp)}
	r.batch.Contribute(&c)
}

// recordSky adds the connection, which has found a light from the receiver, as a tail of its own if that is the sky.
func (t *Tracer) recordSky() {
	p, ray, k := &t.fromCamera, &t.lightRay, &t.connection
	if !ray.Light.IsOpenSky() || k.Strategy.S == 0 && (p.segment.lightSamples == 0 || !p.tip().inVacuum) {
		return
	}
	count := t.Plan.lightSampleCount(1)
	density := count * ray.DirectPDF
	tail := reuse.Tail{Kind: reuse.SkySampled, Start: reuse.Point{Origin: k.end.dir}, PDF: density, Wavelengths: t.wavelengths, Unsure: !t.vacuum}
	c := reuse.Contribution{Light: ray.Radiance, Rate: k.Rate / (t.splits() * k.sampleCount), Sums: reuse.Sums{Bounce: 1 / (density * density), Prefix: 1 / (count * count)}}
	if k.Strategy.S == 0 {
		tail.Kind, tail.PDF, tail.Unsure, c.Sums.Bounce = reuse.SkyHit, p.segment.pdf, false, density*density
		c.Sums.Prefix = ray.DirectPDF * ray.DirectPDF
	}
	t.tail.batch.AddTail(&tail, nil)
	t.tail.batch.Contribute(&c)
}
