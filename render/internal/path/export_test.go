package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// Recorded is a path that a sample has found by running into a light or by sampling one.
type Recorded struct {
	Contribution
	id    SampleID
	stops []stop // from the camera
	light light.Ray
}

// stop is a scattering vertex of such a path.
type stop struct {
	p        geom.Vec
	inMedium bool
	specular bool    // the path leaves it by a delta lobe
	choice   float32 // the number that chose among the parts of its mix
}

// pathRecorder is an Observer that keeps those paths.
type pathRecorder struct {
	id       SampleID
	specular []bool
	paths    []Recorded
}

func (r *pathRecorder) Shaded(*Subpath)      {}
func (r *pathRecorder) Scattered(p *Subpath) { r.specular = append(r.specular, p.Segment.Specular) }

func (r *pathRecorder) Found(p *Subpath, k *Connection) {
	if k.Strategy.S > 1 || k.Strategy.Depth() == 0 {
		return
	}
	found := Recorded{Contribution: k.Contribution, id: r.id, light: k.Light}
	for i, v := range p.Vertices[1 : k.Strategy.Depth()+1] {
		found.stops = append(found.stops, stop{v.P, v.Primitive == nil, i < len(r.specular) && r.specular[i], p.Vertices[i].uniforms[laneMaterial]})
	}
	r.paths = append(r.paths, found)
}

// Record returns those paths of a sample.
func (t *Tracer) Record(d SampleID) []Recorded {
	r := pathRecorder{id: d}
	t.Sample(&d, &r)
	return r.paths
}

// EveryStrategy makes a recorded path again by every strategy that can, and returns their contributions.
// It reports false if rounding has led a ray astray.
func (t *Tracer) EveryStrategy(r *Recorded) (all []Contribution, ok bool) {
	n, camera, lights := len(r.stops), &t.fromCamera, &t.fromLight
	t.startSample(&r.id, nil)
	t.beginCamera()
	camera.roulette = -1
	points, balls := map[int]GatherPoint{}, map[int]hashgrid.Ball{}
	for i := range r.stops {
		if i > 0 && !t.turn(camera, r.stops[i].p.Sub(camera.Tip().P).Unit(), r.stops[i-1].specular) || !t.reach(camera, &r.stops[i]) {
			return nil, false
		}
		if v := camera.Tip(); i > 0 && v.sharpOnly && v.isRough() {
			points[i], balls[i], _ = t.GatherPoint(0.01)
		}
	}
	if !r.stops[n-1].specular {
		t.beginLightSampling()
		t.connection.Light = r.light
		t.connectToLight(0)
	}
	if r.light.Light.IsVisible() {
		if !t.turn(camera, r.light.Dir.Neg(), r.stops[n-1].specular) {
			return nil, false
		}
		camera.Tip().uniforms[laneDistance] = geom.BelowOne
		t.hitLights(t.traceSegment(camera))
	}

	t.begin(lights)
	if lights.roulette, lights.emitted = -1, r.light; r.light.Light.IsInfinite() {
		// A ray that has been emitted starts somewhere, and its DirectPDF lacks the choice of the light.
		lights.emitted.From = geom.Surface{P: r.stops[n-1].p.AddScaled(r.light.Dir, -20)}
		lights.emitted.DirectPDF *= r.light.DirectPDF / t.lights.PDFLi(&lights.emitted, r.stops[n-1].p)
	}
	lights.emit()
	for i := n - 1; i >= 0; i-- {
		if i < n-1 && !t.turn(lights, r.stops[i].p.Sub(lights.Tip().P).Unit(), r.stops[i+1].specular) || !t.reach(lights, &r.stops[i]) {
			return nil, false
		}
		switch {
		case r.stops[i].specular:
			continue
		case i == 0:
			t.connectToCamera()
		case !r.stops[i-1].specular:
			t.connectSubpaths(i)
		}
		if point, ok := points[i]; ok && lights.Tip().mis.mayMerge() {
			t.Plan.Merging.Points = []GatherPoint{point}
			t.Plan.Merging.Index.Build([]hashgrid.Ball{balls[i]}, 1)
			t.mergeVertices()
			t.Plan.Merging.Index.Build(nil, 1)
		}
	}
	return t.found, true
}

// turn starts a segment from the tip of a subpath in a given direction.
func (t *Tracer) turn(p *Subpath, dir geom.Vec, specular bool) bool {
	v, scatter, f := p.Tip(), bsdf.Scatter{Wi: dir, Eta: 1}, new(spectrum.Sampled)
	if p.Vertices[p.Last+1].Throughput.Fill(1); !specular {
		scatter.PDF, scatter.Reverse = v.eval(f, dir)
		return scatter.PDF > 0 && t.scatter(p, &scatter)
	}
	for lobe := float32(0); lobe < 1; lobe += 1.0 / 1024 {
		if v.BSDF.Sample(&scatter, f, lobe, 0.5, 0.5) && scatter.Specular && scatter.Wi.Dot(dir) > 0.9999 {
			return t.scatter(p, &scatter)
		}
	}
	return false
}

// reach traces the segment to a stop. In a medium, it searches for the number that ends it there.
func (t *Tracer) reach(p *Subpath, to *stop) bool {
	from, next := p.Tip(), p.Vertices[p.Last+1]
	from.uniforms[laneMaterial], from.uniforms[laneDistance] = to.choice, geom.BelowOne
	for low, high, step := float32(0), float32(1), 0; to.inMedium && step < 24; step++ {
		from.uniforms[laneDistance] = (low + high) / 2
		if t.traceSegment(p) && next.Primitive == nil && next.P.Sub(from.P).Len2() < to.p.Sub(from.P).Len2() {
			low = from.uniforms[laneDistance]
		} else {
			high = from.uniforms[laneDistance]
		}
		p.Last--
		next.Throughput.Fill(1)
	}
	return t.traceSegment(p) && next.P.Sub(to.p).Len() < 1e-3 && t.shade(p)
}
