package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
)

// Tracer makes paths, for one goroutine.
type Tracer struct {
	Plan Plan // may change between calls, but for its MaxDepth

	HideSky bool // leaves out the sky where the camera sees it directly

	SawSpecular bool // the last Sample looked at a surface that is purely specular
	CameraWork  Work // of its camera subpath

	// Running counts, which the caller may reset.
	Work   Work
	Effort Effort // of Sample alone

	world         *world.World
	lights        *light.Set
	intersector   *world.Intersector
	camera        *camera.Camera
	width, height float64 // of the camera's window
	vacuum        bool    // there is no medium and no pass-through surface

	// Numbers come from the chain if there is one, and from the points otherwise.
	chain  *mlt.Sample
	inputs []mlt.Coordinate // read from the chain since the last vertex was made
	points [2]sobol.Point
	random rng.Stream

	position, lens        geom.Vec2
	time                  float32
	wavelengths           spectrum.Wavelengths
	fromCamera, fromLight subpath
	found                 []Contribution
	dropped               int64
	departure             departure // kept only if some medium emits, or there are lamps
	gathering             bool      // the camera subpath is traced for its gather points

	// Scratch space.
	connection connection
	lightRay   light.Ray
	occluder   geom.Surface
	nearby     []uint32 // gather points
	lamps      light.Finder

	sampling lightSampling
	tail     tailRecorder
}

// NewTracer returns a Tracer for paths of up to maxDepth scattering events.
func NewTracer(w *world.World, c *camera.Camera, maxDepth int) *Tracer {
	t := &Tracer{
		world: w, lights: w.Lights, intersector: world.NewIntersector(w), camera: c.Clone(), vacuum: !w.PassThrough && w.Census.Media == 0,
		fromCamera: newSubpath(FromCamera, maxDepth+2),
		fromLight:  newSubpath(FromLight, maxDepth+2),
		tail:       tailRecorder{vertices: make([]tailVertex, maxDepth+2)},
	}
	width, height := c.Size()
	t.width, t.height = float64(width), float64(height)
	return t
}

// UseLights replaces the world's lights with the same ones, sampled otherwise.
func (t *Tracer) UseLights(lights *light.Set) { t.lights = lights }

// TakeCounts returns how many rays the Tracer has cast, and how many contributions
// it has dropped for being NaN or infinite, since the last call.
func (t *Tracer) TakeCounts() (rays, dropped int64) {
	rays, dropped = t.intersector.Rays, t.dropped
	t.intersector.Rays, t.dropped = 0, 0
	return rays, dropped
}

// Sample tries the plan's strategies once. It returns where on the film its
// camera subpath started, and what it found, which is good until the next call.
func (t *Tracer) Sample(d *SampleID) (geom.Vec2, []Contribution) {
	t.startSample(d)
	if d.LightToCamera && t.lightToCameraRate() > 0 {
		t.connectLightToCamera()
	}
	before := t.Work
	reached := t.traceCameraSubpath()
	t.CameraWork = t.Work - before
	t.SawSpecular = reached > 0 && !t.fromCamera.vertices[1].connectable
	for i := range uint64(d.Subpaths) {
		t.points[FromLight], t.connection.Subpath = sobol.At(d.LightSequence, d.First+i), d.First+i
		if float32(t.random.Float64())*t.Plan.LightSubpaths < t.Plan.Connections {
			t.traceLightSubpath(reached)
		} else {
			t.traceLightSubpath(0)
		}
	}
	return t.position, t.found
}

// SampleHighlights is a Sample that looks only for lights behind one specular bounce or more.
func (t *Tracer) SampleHighlights(d *SampleID) []Contribution {
	t.startSample(d)
	t.beginCamera()
	for p := &t.fromCamera; ; {
		landed := t.traceSegment(p)
		if p.last > 1 {
			t.hitLights(landed)
		}
		if !landed || p.last > t.Plan.MaxDepth || !t.shade(p) || !t.sampleScattering(p) || !p.vertices[p.last+1].specularOnly {
			return t.found
		}
	}
}

// startSample starts on the numbers of a sample.
func (t *Tracer) startSample(d *SampleID) {
	t.chain, t.points[FromCamera], t.random = nil, d.Camera, rng.Stream(d.Seed)
	t.sampleLensAndWavelengths()
	u := t.get2D(t.fromCamera.vertices[0], laneDirection)
	t.position = geom.Vec2{X: inPixel(d.X, u.X), Y: inPixel(d.Y, u.Y)}
}

// sampleLensAndWavelengths reads the numbers that every strategy needs.
func (t *Tracer) sampleLensAndWavelengths() {
	t.found, t.fromCamera.anchor = t.found[:0], 0
	t.tail.receives, t.tail.recording, t.tail.bounced = false, false, false
	end := t.fromCamera.vertices[0]
	t.assignSamples(end, FromCamera, 0)
	t.wavelengths = spectrum.Sample(t.get1D(end, laneWavelength))
	if t.camera.HasLens() {
		u := t.get2D(end, laneLens)
		t.lens = t.camera.Lens(u.X, u.Y)
	}
	if t.world.Moves {
		t.sampleTime()
	}
}

// traceCameraSubpath traces a camera subpath, with light samples at each vertex. It returns
// how many of its vertices scatter.
func (t *Tracer) traceCameraSubpath() (reached int) {
	p, before := &t.fromCamera, t.Work
	t.beginCamera()
	for going := true; going; {
		landed := t.traceSegment(p)
		t.hitLights(landed)
		if going = landed && p.last <= t.Plan.MaxDepth && t.shade(p); going {
			if t.tail.batch != nil {
				t.recordVertex()
			}
			if reached = p.last; p.tip().connectable {
				t.sampleLights()
			}
			if going = t.sampleScattering(p); going && t.tail.recording {
				t.recordSegment()
			}
		}
		t.Effort.Subpaths[FromCamera][SegmentClass(p.last-1)] += t.Work - before
		before = t.Work
	}
	return reached
}

// traceLightSubpath traces a light subpath, connects it to the camera and to so many
// vertices of the camera subpath, and merges it with the gather points.
func (t *Tracer) traceLightSubpath(joinable int) {
	p, before := &t.fromLight, t.Work
	for going := t.Plan.MaxDepth > 0 && t.beginLight(); going; {
		if going = t.traceSegment(p) && t.shade(p); going {
			if p.tip().connectable {
				t.connectToCamera()
				before += t.connectAll(min(joinable, t.Plan.MaxDepth-p.last))
			}
			if p.tip().mergeCount > 0 {
				t.mergeVertices()
			}
			going = p.last < t.Plan.MaxDepth && t.sampleScattering(p)
		}
		t.Effort.Subpaths[FromLight][SegmentClass(p.last-1)] += t.Work - before
		before = t.Work
	}
}

// hitLights applies hitLight to whatever emits at the end of the camera subpath.
func (t *Tracer) hitLights(landed bool) {
	if t.world.Glows {
		t.hitMedia()
	}
	if t.lights.HasLamps() {
		t.hitLamps(landed)
	}
	if !landed {
		if t.HideSky && t.fromCamera.last == 1 {
			return
		}
		for _, sky := range t.lights.SkiesFor(t.fromCamera.last == 1) {
			t.hitLight(sky)
		}
	} else if l := t.fromCamera.segment.light; l != nil {
		t.hitLight(l)
	}
}

// connectAll connects the tip of the light subpath to the first n vertices of the
// camera subpath, and returns the work that it took.
func (t *Tracer) connectAll(n int) Work {
	start := t.Work
	for i := 1; i <= n; i++ {
		if stride := connectionStride(i + t.fromLight.last); stride > 1 && t.random.Float64()*float64(stride) >= 1 {
			continue
		}
		if before := t.Work; t.fromCamera.vertices[i].connectable {
			t.connectSubpaths(i)
			t.Effort.Connections[FromCamera][SegmentClass(i-1)] += t.Work - before
		}
	}
	t.Effort.Connections[FromLight][SegmentClass(t.fromLight.last-1)] += t.Work - start
	return t.Work - start
}
