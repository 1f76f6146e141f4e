package path

import (
	"iter"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
)

// Tracer takes samples from Sobol points, for one goroutine.
type Tracer struct {
	connector
	Effort Effort // of Sample alone; a running count, which the caller may reset
	sample Sample
}

// Sample is what the strategies have made of one SampleID.
type Sample struct {
	Position    geom.Vec2 // where its camera subpath started on the film
	Found       []Contribution
	SawSpecular bool // the first surface on that subpath is purely specular
	CameraWork  Work // of that subpath, with its light samples
}

// NewTracer returns a Tracer that follows a plan.
func NewTracer(s *Scene, plan *Plan) *Tracer {
	t := new(Tracer)
	t.init(s, plan)
	return t
}

// Sample tries the plan's strategies once. The observer may be nil. The result is good until the next call of any method.
func (t *Tracer) Sample(d *SampleID, observer Observer) *Sample {
	t.startSample(d, observer)
	if d.LightToCamera && t.lightToCameraCount() > 0 {
		t.connectLightToCamera()
	}
	before := t.Work
	reached := t.traceCameraSubpath()
	cameraWork := t.Work - before
	for i := range uint64(d.Subpaths) {
		t.numbers.points[FromLight], t.connection.Subpath = sobol.At(d.LightSequence, d.First+i), d.First+i
		if float32(t.numbers.random.Float64())*t.Plan.LightSubpaths < t.Plan.Connections {
			t.traceLightSubpath(reached)
		} else {
			t.traceLightSubpath(0)
		}
	}
	t.sample = Sample{t.position, t.found, reached > 0 && !t.fromCamera.Vertices[1].Connectable, cameraWork}
	return &t.sample
}

// startSample starts on the numbers of a sample.
func (t *Tracer) startSample(d *SampleID, observer Observer) {
	t.numbers.points[FromCamera], t.numbers.random = d.Camera, rng.Stream(d.Seed)
	t.found, t.observer = t.found[:0], observer
	t.beginPath()
	u := t.numbers.get2D(t.fromCamera.Vertices[0], laneDirection)
	t.setPosition(geom.Vec2{X: inPixel(d.X, u.X), Y: inPixel(d.Y, u.Y)})
}

// traceCameraSubpath traces a camera subpath, with light samples at each vertex. It returns
// how many of its vertices scatter.
func (t *Tracer) traceCameraSubpath() (reached int) {
	p, before := &t.fromCamera, t.Work
	t.beginCamera()
	for going := true; going; {
		landed := t.traceSegment(p)
		t.hitLights(landed)
		if going = landed && p.Last <= t.Plan.MaxDepth && t.shade(p); going {
			if t.observer != nil {
				t.observer.Shaded(p)
			}
			if reached = p.Last; p.Tip().Connectable {
				t.sampleLights()
			}
			if going = t.sampleScattering(p); going && t.observer != nil {
				t.observer.Scattered(p)
			}
		}
		t.Effort.Subpaths[FromCamera][SegmentClass(p.Last-1)] += t.Work - before
		before = t.Work
	}
	return reached
}

// sampleLights takes all the light samples of the tip of the camera subpath.
func (t *Tracer) sampleLights() {
	p, before := &t.fromCamera, t.Work
	v := p.Tip()
	t.beginLightSampling()
	for i := range uint64(t.sampling.count) {
		t.sampling.draw(&v.uniforms, t.numbers.points[FromCamera], p.Last, i)
		t.connection.Subpath = i
		t.sampleLight()
	}
	if v.Rank <= SplitRanks {
		t.Effort.LightSamples[v.Rank-1] += t.Work - before
	}
	t.sampleCaustics() // with the numbers of the last of those
}

// traceLightSubpath traces a light subpath, connects it to the camera and to so many
// vertices of the camera subpath, and merges it with the gather points.
func (t *Tracer) traceLightSubpath(joinable int) {
	p, before := &t.fromLight, t.Work
	for going := t.Plan.MaxDepth > 0 && t.beginLight(); going; {
		if going = t.traceSegment(p) && t.shade(p); going {
			if p.Tip().Connectable {
				t.connectToCamera()
				before += t.connectAll(min(joinable, t.Plan.MaxDepth-p.Last))
			}
			if p.Tip().mis.mayMerge() {
				t.mergeVertices()
			}
			going = p.Last < t.Plan.MaxDepth && t.sampleScattering(p)
		}
		t.Effort.Subpaths[FromLight][SegmentClass(p.Last-1)] += t.Work - before
		before = t.Work
	}
}

// connectAll connects the tip of the light subpath to the first n vertices of the
// camera subpath, and returns the work that it took.
func (t *Tracer) connectAll(n int) Work {
	start := t.Work
	for i := 1; i <= n; i++ {
		if stride := connectionStride(i + t.fromLight.Last); stride > 1 && t.numbers.random.Float64()*float64(stride) >= 1 {
			continue
		}
		if before := t.Work; t.fromCamera.Vertices[i].Connectable {
			t.connectSubpaths(i)
			t.Effort.Connections[FromCamera][SegmentClass(i-1)] += t.Work - before
		}
	}
	t.Effort.Connections[FromLight][SegmentClass(t.fromLight.Last-1)] += t.Work - start
	return t.Work - start
}

// AddOverhead counts work that goes with a sample, but was done outside the Tracer.
func (t *Tracer) AddOverhead(work Work) {
	t.Work += work
	t.Effort.Subpaths[FromCamera][0] += work
}

// Occluded reports whether there is any surface on a ray before far. It counts the ray, but not its work.
func (t *Tracer) Occluded(origin, dir geom.Vec, far float32) bool {
	return t.rays.intersector.Occluded(origin, dir, far)
}

// InHand describes the sample that is being traced, to its Observer: where it is on the
// film, how many camera subpaths a sample has there, and its wavelengths.
func (t *Tracer) InHand() (position geom.Vec2, splits float32, w spectrum.Wavelengths) {
	return t.position, t.splits, t.wavelengths
}

// EmissionOf returns the numbers with which Sample started one of a sample's light subpaths.
func (p *Plan) EmissionOf(d *SampleID, subpath uint64) EmissionPoint {
	var b sobol.Block
	sobol.At(d.LightSequence, subpath).Block(&b, 0)
	p.guideEmission(&b)
	return EmissionPoint(b[:EmissionAxes])
}

// Bounce is a diffuse bounce of a camera subpath.
type Bounce struct {
	Site
	U      geom.Vec2 // its numbers, after any guide
	LeastT int       // of the strategies that use it
}

// Bounces yields those of the last Sample, from the last to the first.
func (t *Tracer) Bounces() iter.Seq[Bounce] {
	return func(yield func(Bounce) bool) {
		p := &t.fromCamera
		for k := p.Last - 1; k >= 1; k-- {
			if v := p.Vertices[k]; p.Vertices[k+1].afterDiffuse && !yield(Bounce{v.site(), t.numbers.get2D(v, laneDirection), k + 2}) {
				return
			}
		}
	}
}
