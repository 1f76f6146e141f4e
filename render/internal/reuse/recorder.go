package reuse

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/render/internal/path"
)

// recorder is a [path.Observer] that stores the receiver of a sample, and the light that arrives at the
// start of its tail, with all taken out that depends on the vertices before.
type recorder struct {
	store  *store
	tracer *path.Tracer
	plan   *path.Plan
	vacuum bool // light passes through no medium and no surface

	// Whether the sample has a receiver and a tail, and whether that goes on from its start by a reflection.
	receives, recording, bounced bool

	dir           geom.Vec         // of that reflection
	pdf           float32          // of dir
	inverse       spectrum.Sampled // of the throughput that it leaves
	rouletteScale float32          // at the start of the tail
	ownGuidedPDF  float32          // the part of the guides' density that another receiver's path might not have

	// The survival of each vertex and of the last segment, as a contribution has it.
	survivals    []float32
	nextSurvival float32

	mis    path.TailMIS
	mirror bsdf.BSDF // scratch space
}

func newRecorder(to *store, s *path.Scene, t *path.Tracer) recorder {
	return recorder{
		store: to, tracer: t, plan: t.Plan, vacuum: !s.World.PassThrough && s.World.Census.Media == 0,
		survivals: make([]float32, t.Plan.MaxDepth+2), mis: path.NewTailMIS(t.Plan),
	}
}

func (r *recorder) begin() { r.receives, r.recording, r.bounced = false, false, false }

func pointOf(v *path.Vertex) point {
	back := v.Incoming.Neg()
	return point{origin: v.RayOrigin(back), ng: v.Ng.Facing(back), ns: v.BSDF.Normal()}
}

// Shaded implements [path.Observer].
func (r *recorder) Shaded(p *path.Subpath) {
	switch v := p.Tip(); {
	case v.Rank == 1:
		r.receives = r.addReceiver(p)
	case v.Rank == 2:
		if r.recording = r.receives && !p.Segment.Specular && v.MayShare(); r.recording {
			r.addTail(p)
			r.mis.Arrive(p)
		}
	case r.bounced:
		r.survivals[p.Last] = r.nextSurvival
		r.mis.Arrive(p)
	}
}

// addReceiver stores the tip of a subpath, which has rank one, and reports whether it could.
func (r *recorder) addReceiver(p *path.Subpath) bool {
	v := p.Tip()
	if !v.InVacuum || v.Primitive == nil || v.Fibre || !v.Connectable || v.MediumTowards(v.Incoming.Neg()) != nil || v.Survival < 1 {
		return false
	}
	var throughput spectrum.Sampled
	const least = 0.6 // above which roulette spares a subpath at all wavelengths
	if r.fixedThroughput(&throughput, p); throughput.Max()*v.RouletteScale < least {
		return false
	}
	position, splits, _ := r.tracer.InHand()
	return r.store.addReceiver(&receiver{
		point:       pointOf(v),
		weight:      1 / splits,
		distance:    v.P.Sub(p.Vertices[0].P).Len(),
		sensitivity: r.plan.Pilot.Sensitivity(position),
		spareDepth:  int32(r.plan.MaxDepth - p.Last),
		mis:         path.ReceiverMISOf(r.plan, p),
	}, &throughput, v, p.Segment.Choice)
}

// fixedThroughput sets s to the throughput of a subpath whose bounces are all specular, at the wavelengths that receivers are shaded at.
func (r *recorder) fixedThroughput(s *spectrum.Sampled, p *path.Subpath) {
	*s = p.Vertices[1].Throughput
	for _, v := range p.Vertices[1:p.Last] {
		var scatter bsdf.Scatter
		var weight spectrum.Sampled
		v.Primitive.Material.Shade(&r.mirror, &v.Surface, v.Incoming.Neg(), fixedWavelengths, bsdf.Radiance, 0)
		if lobe, u := v.BounceUniforms(); !r.mirror.Sample(&scatter, &weight, lobe, u.X, u.Y) {
			weight.Fill(0)
		}
		s.Mul(s, &weight)
	}
}

func (r *recorder) addTail(p *path.Subpath) {
	v, t := p.Tip(), tail{kind: onSurface, start: pointOf(p.Tip()), pdf: p.Segment.PDF}
	if _, _, t.wavelengths = r.tracer.InHand(); v.BSDF.IsLambertian() {
		v.BSDF.Albedo(&t.reflectance)
		r.store.addTail(&t, nil)
	} else {
		r.store.addTail(&t, &shading{v.Primitive.Material, v.Surface, p.Segment.Choice})
	}
}

// spreads reports whether light that comes to v from a direction is scattered to all that see v from the same side.
func spreads(v *path.Vertex, dir geom.Vec) bool {
	return dir.Dot(v.BSDF.Normal()) > 0 || v.BSDF.IsDiffuseSheet()
}

// invert sets s = 1/a, which is merely large where a is zero.
func invert(s, a *spectrum.Sampled) {
	for lane := range s {
		s[lane] = 1 / (a[lane] + 1e-20)
	}
}

// Scattered implements [path.Observer].
func (r *recorder) Scattered(p *path.Subpath) {
	if !r.recording {
		return
	}
	s, v, next := &p.Segment, p.Tip(), p.Vertices[p.Last+1]
	survival := r.plan.Survival[path.FromCamera][path.SegmentClass(int(v.Rank))]
	switch {
	case v.Rank == 2:
		if r.bounced = !s.Specular && spreads(v, s.Dir); r.bounced {
			r.dir, r.pdf, r.rouletteScale, r.nextSurvival = s.Dir, s.PDF, v.RouletteScale, survival
			if r.ownGuidedPDF = v.GuidedPDF; !v.BSDF.IsLambertian() { // only the diffuse lobe is guided, and its chance depends on the receiver
				r.ownGuidedPDF = next.GuidedPDF
			}
			invert(&r.inverse, &next.Throughput)
			r.mis.Leave(p)
		}
	case r.bounced:
		var carried spectrum.Sampled
		carried.Mul(&next.Throughput, &r.inverse)
		r.nextSurvival = min(r.survivals[p.Last], survival*(carried.Max()*next.RouletteScale/r.rouletteScale))
		r.mis.Leave(p)
	}
}

// Found implements [path.Observer].
func (r *recorder) Found(p *path.Subpath, k *path.Connection) {
	if !r.receives {
		return
	}
	v := p.Vertices[k.Strategy.T-1]
	depth := k.TailDepth(v)
	if depth == 0 {
		r.addSky(p, k)
	}
	if depth <= 0 || depth > path.MaxSharedDepth || !r.recording || k.Dispersed || v.Rank < 2 || v.Rank > 2 && !r.bounced {
		return
	}
	c := contribution{dir: r.dir, depth: int32(depth + int(k.Panes)), group: k.Group, light: r.inverse, bounced: true, survival: r.nextSurvival, rate: r.pdf}
	switch {
	case k.Strategy.S == 0:
	case v.Rank > 2:
		c.survival = r.survivals[k.Strategy.T-1]
	case spreads(v, k.Direction()):
		c.dir, c.bounced, c.rate = k.Direction(), false, 1
		v.BSDF.Eval(&c.light, c.dir)
		c.light.Mul(&c.light, &v.Throughput)
		invert(&c.light, &c.light)
	default:
		return
	}

	if c.guided = k.LightSideRate; c.bounced {
		c.guided *= v.GuidedPDF / r.ownGuidedPDF
	}

	// Of a sample's camera subpaths, only one is connected to its light subpaths, and which one is left to chance.
	_, splits, _ := r.tracer.InHand()
	tries, whole := k.Factors()
	c.rate *= k.Rate * tries / splits
	c.light.MulScale(&c.light, &k.Value, whole)
	c.sums = r.mis.Sums(p, k)
	r.store.contribute(&c)
}

// addSky stores a connection that has found a light from the receiver as a tail of its own, if that light is the sky.
func (r *recorder) addSky(p *path.Subpath, k *path.Connection) {
	hit := k.Strategy.S == 0
	if !k.Light.Light.IsOpenSky() || hit && (p.Segment.Specular || !p.Tip().InVacuum) {
		return
	}
	_, splits, wavelengths := r.tracer.InHand()
	sums, sampled := path.SkySums(r.plan, k)
	t := tail{kind: skySampled, start: point{origin: k.Direction()}, pdf: sampled, wavelengths: wavelengths, unsure: !r.vacuum}
	if hit {
		t.kind, t.pdf, t.unsure = skyHit, p.Segment.PDF, false
	}
	r.store.addTail(&t, nil)
	r.store.contribute(&contribution{group: k.Group, light: k.Light.Radiance, rate: k.Rate / (splits * k.SampleCount()), sums: sums})
}
