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

	Mirror bool // the last Sample looked at a surface that is purely specular

	// Running counts, which the caller may reset.
	Work   Work
	Effort Effort // of Sample alone

	world         *world.World
	caster        *world.Caster
	camera        *camera.Camera
	width, height float64 // of the camera's window
	clear         bool    // there is no medium and no porous surface

	// Numbers come from the chain if there is one, and from the points otherwise.
	chain  *mlt.Sample
	inputs []mlt.Coordinate // read from the chain since the last vertex was made
	points [2]sobol.Point
	random rng.Stream

	position, lens        geom.Vec2
	wavelengths           spectrum.Wavelengths
	fromCamera, fromLight subpath
	found                 []Contribution
	dropped               int64

	// Scratch space.
	link     link
	lightRay light.Ray
	obstacle geom.Surface
}

// NewTracer returns a Tracer for paths of up to maxDepth scattering events.
func NewTracer(w *world.World, c *camera.Camera, maxDepth int) *Tracer {
	t := &Tracer{
		world: w, caster: world.NewCaster(w), camera: c, clear: !w.Porous && w.Census.Media == 0,
		fromCamera: newSubpath(FromCamera, maxDepth+2),
		fromLight:  newSubpath(FromLight, maxDepth+2),
	}
	width, height := c.Size()
	t.width, t.height = float64(width), float64(height)
	return t
}

// TakeCounts returns how many rays the Tracer has cast, and how many contributions
// it has dropped for being NaN or infinite, since the last call.
func (t *Tracer) TakeCounts() (rays, dropped int64) {
	rays, dropped = t.caster.Rays, t.dropped
	t.caster.Rays, t.dropped = 0, 0
	return rays, dropped
}

// Sample tries the plan's strategies once. It returns where on the film its
// camera subpath started, and what it found, which is good until the next call.
func (t *Tracer) Sample(d *Draw) (geom.Vec2, []Contribution) {
	t.take(d)
	if d.Glance && t.glanceWeight() > 0 {
		t.glance()
	}
	reached := t.walkFromCamera()
	t.Mirror = reached > 0 && !t.fromCamera.vertices[1].connectable
	for i := range uint64(d.Subpaths) {
		t.points[FromLight], t.link.Subpath = sobol.At(d.LightSequence, d.First+i), d.First+i
		if float32(t.random.Float64())*t.Plan.Lights < t.Plan.Joins {
			t.walkFromLight(reached)
		} else {
			t.walkFromLight(0)
		}
	}
	return t.position, t.found
}

// Glint is a Sample that looks only for lights that are Seen after a bounce or more.
func (t *Tracer) Glint(d *Draw) []Contribution {
	t.take(d)
	t.beginCamera()
	for p := &t.fromCamera; ; {
		landed := t.fly(p)
		if p.last > 1 {
			t.meetLights(landed)
		}
		if !landed || p.last > t.Plan.MaxDepth || !t.shade(p) || !t.bounce(p) || !p.vertices[p.last+1].mirrored {
			return t.found
		}
	}
}

// take starts on the numbers of a draw.
func (t *Tracer) take(d *Draw) {
	t.chain, t.points[FromCamera], t.random = nil, d.Camera, rng.Stream(d.Seed)
	t.open()
	u := t.pair(t.fromCamera.vertices[0], laneDirection)
	t.position = geom.Vec2{X: inPixel(d.X, u.X), Y: inPixel(d.Y, u.Y)}
}

// open reads the numbers that every strategy needs.
func (t *Tracer) open() {
	t.found, t.fromCamera.anchor = t.found[:0], 0
	end := t.fromCamera.vertices[0]
	t.deal(end, FromCamera, 0)
	t.wavelengths = spectrum.Sample(t.number(end, laneWavelength))
	if t.camera.HasLens() {
		u := t.pair(end, laneLens)
		t.lens = t.camera.Lens(u.X, u.Y)
	}
}

// walkFromCamera traces a camera subpath, and aims it at the lights. It returns
// how many of its vertices scatter.
func (t *Tracer) walkFromCamera() (reached int) {
	p, before := &t.fromCamera, t.Work
	t.beginCamera()
	for going := true; going; {
		landed := t.fly(p)
		t.meetLights(landed)
		if going = landed && p.last <= t.Plan.MaxDepth && t.shade(p); going {
			if reached = p.last; p.tip().connectable {
				t.aim()
			}
			going = t.bounce(p)
		}
		t.Effort.Subpaths[FromCamera][Level(p.last-1)] += t.Work - before
		before = t.Work
	}
	return reached
}

// walkFromLight traces a light subpath, shows it to the camera, and joins it to
// so many vertices of the camera subpath.
func (t *Tracer) walkFromLight(joinable int) {
	p, before := &t.fromLight, t.Work
	for going := t.Plan.MaxDepth > 0 && t.beginLight(); going; {
		if going = t.fly(p) && t.shade(p); going {
			if p.tip().connectable {
				t.expose()
				before += t.joinAll(min(joinable, t.Plan.MaxDepth-p.last))
			}
			going = p.last < t.Plan.MaxDepth && t.bounce(p)
		}
		t.Effort.Subpaths[FromLight][Level(p.last-1)] += t.Work - before
		before = t.Work
	}
}

// meetLights meets whatever shines at the end of the camera subpath.
func (t *Tracer) meetLights(landed bool) {
	if !landed {
		for _, sky := range t.world.Lights.Skies {
			t.meet(sky)
		}
	} else if l := t.fromCamera.segment.light; l != nil {
		t.meet(l)
	}
}

// joinAll joins the tip of the light subpath to the first n vertices of the
// camera subpath, and returns the work that it took.
func (t *Tracer) joinAll(n int) Work {
	start := t.Work
	for i := 1; i <= n; i++ {
		if before := t.Work; t.fromCamera.vertices[i].connectable {
			t.join(i)
			t.Effort.Joins[FromCamera][Level(i-1)] += t.Work - before
		}
	}
	t.Effort.Joins[FromLight][Level(t.fromLight.last-1)] += t.Work - start
	return t.Work - start
}
