package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// Scene is what paths are traced in.
type Scene struct {
	World   *world.World
	Camera  *camera.Camera
	Lights  *light.Set // the world's, or the same ones sampled otherwise
	HideSky bool       // leaves out the sky where the camera sees it directly
}

// walker grows the two subpaths of a path. Each grows by turns: traceSegment takes its last
// segment to a vertex, shade readies that, and sampleScattering starts another segment from there.
type walker struct {
	Plan *Plan // may change between calls, but for its MaxDepth
	Work Work  // a running count, which the caller may reset

	world         *world.World
	lights        *light.Set
	camera        *camera.Camera
	width, height float64 // of the camera's window

	numbers numbers
	rays    caster

	// Of the path in hand.
	position, lens        geom.Vec2
	splits                float32 // how many camera subpaths a sample has at that position
	time                  float32
	wavelengths           spectrum.Wavelengths
	fromCamera, fromLight Subpath
	gathering             bool // the camera subpath is traced for its gather points
}

// init readies w for subpaths that scatter up to so many times.
func (w *walker) init(s *Scene, plan *Plan, depth int) {
	width, height := s.Camera.Size()
	*w = walker{Plan: plan, world: s.World, lights: s.Lights, camera: s.Camera.Clone(), width: float64(width), height: float64(height)}
	w.rays = caster{
		world: s.World, intersector: world.NewIntersector(s.World), numbers: &w.numbers, wavelengths: &w.wavelengths, work: &w.Work,
		keepsDeparture: s.World.Glows || s.Lights.HasLamps(),
	}
	for side, p := range [...]*Subpath{FromCamera: &w.fromCamera, FromLight: &w.fromLight} {
		vertices := make([]Vertex, depth+2)
		for i := range vertices {
			p.Vertices = append(p.Vertices, &vertices[i])
		}
		p.side = Side(side)
	}
}

// beginPath reads the numbers that every strategy needs: the wavelengths, the point on the lens and the time.
func (w *walker) beginPath() {
	end := w.fromCamera.Vertices[0]
	w.numbers.assign(end, FromCamera, 0)
	w.wavelengths = spectrum.Sample(w.numbers.get1D(end, laneWavelength))
	if w.camera.HasLens() {
		u := w.numbers.get2D(end, laneLens)
		w.lens = w.camera.Lens(u.X, u.Y)
	}
	if w.world.Moves {
		w.time = w.numbers.time(end)
		w.camera.SetTime(w.time)
		w.rays.intersector.SetTime(w.time)
	}
}

// setPosition says where on the film the camera subpath starts.
func (w *walker) setPosition(p geom.Vec2) { w.position, w.splits = p, float32(w.Plan.Splitting.At(p)) }

// IsOnFilm reports whether a position is within the camera's window.
func (w *walker) IsOnFilm(p geom.Vec2) bool {
	return p.X >= 0 && p.Y >= 0 && float64(p.X) < w.width && float64(p.Y) < w.height
}

// begin makes a subpath one vertex long, and returns the one to come.
func (w *walker) begin(p *Subpath) *Vertex {
	w.Work += subpathWork
	p.Last, p.roulette, p.Segment.Specular = 0, w.numbers.roulette(p), false
	next := p.Vertices[1]
	next.Survival, next.RouletteScale, next.GuidedPDF = 1, 1, 1
	next.dispersed, next.specularOnly, next.sharpOnly, next.chainStart = false, true, true, 0
	if next.Rank, next.sharpness = 1, unshared; w.Plan.Spread > 0 {
		next.sharpness = 0
	}
	if w.world.Chromatic {
		next.lanePDFs.Fill(1)
	}
	return next
}

// beginCamera starts the camera subpath through w.position.
func (w *walker) beginCamera() {
	p, s := &w.fromCamera, &w.fromCamera.Segment
	var weight float32
	next := w.begin(p)
	s.origin, s.Dir, s.PDF, weight = w.camera.WeightedRay(w.position, w.lens)
	next.Throughput.Fill(weight)
	next.RouletteScale = 1 / (weight + 1e-30)
	p.Vertices[0].P, s.direct = s.origin, true
	s.origin, s.far, s.medium = w.clip(s.origin, s.Dir)
	w.leaveCamera(s)
}

// clip returns where the camera starts to see along one of its rays, how far it sees from there, and the medium there.
func (w *walker) clip(eye, dir geom.Vec) (origin geom.Vec, far float32, m *medium.Medium) {
	if origin, far = eye, geom.Far; w.camera.Clips() {
		near, end := w.camera.Clip(eye, dir)
		origin, far = eye.AddScaled(dir, near), end-near
	}
	return origin, far, w.rays.intersector.MediumAt(origin, w.world.CameraMedium)
}

// beginLight starts the light subpath, and reports whether it carries anything.
func (w *walker) beginLight() bool {
	p, end := &w.fromLight, w.fromLight.Vertices[0]
	if w.numbers.assign(end, FromLight, 0); !w.numbers.fromChain() {
		w.Plan.guideEmission(&end.uniforms)
	}
	next := w.begin(p)
	u := w.lightUniforms(end)
	u.Direction = w.numbers.get2D(end, laneDirection)
	if !w.lights.SampleLe(&p.emitted, w.wavelengths, &u) {
		return false
	}
	p.start = EmissionPointOf(&u)
	next.GuidedPDF = w.Plan.EmissionPDF(p.start)
	if !p.emit() {
		return false
	}
	p.Segment.medium = w.rays.intersector.MediumAt(p.Segment.origin, p.Segment.medium)
	return true
}

// emit makes the emitted ray the first segment of the light subpath, and reports whether it carries anything.
func (p *Subpath) emit() bool {
	s, ray, next := &p.Segment, &p.emitted, p.Vertices[1]
	next.Throughput.Scale(&ray.Radiance, 1/ray.EmissionPDF)
	next.group = ray.Light.Group
	brightest := next.Throughput.Max()
	next.RouletteScale, p.Vertices[0].P = 1/brightest, ray.From.P
	s.origin, s.Dir, s.far, s.medium = ray.From.RayOrigin(ray.Dir), ray.Dir, geom.Far, ray.Medium()
	leaveLight(s, ray)
	return brightest > 0
}

func (w *walker) lightUniforms(v *Vertex) light.Uniforms {
	u := light.Uniforms{Position: w.numbers.get2D(v, laneLight)}
	if w.lights.Len() > 1 {
		u.Choice = w.numbers.get1D(v, laneChoice)
	}
	return u
}

// traceSegment adds the vertex at the end of the segment, and reports false if the
// segment leaves the scene instead.
func (w *walker) traceSegment(p *Subpath) bool {
	w.Work += segmentWork
	s, from, v := &p.Segment, p.Tip(), p.Vertices[p.Last+1]
	p.Last++
	v.Incoming, v.InVacuum, v.panes = s.Dir, s.medium == nil, from.panes
	if w.rays.isClear(s.medium) {
		var hit world.Hit
		if s.direct {
			hit = w.rays.intersector.IntersectFromCamera(&v.Surface, s.origin, s.Dir, s.far)
		} else {
			hit = w.rays.intersector.Intersect(&v.Surface, s.origin, s.Dir, geom.Far)
		}
		v.Primitive, v.medium, s.light, s.transmittance, s.Choice = hit.Primitive, nil, hit.Light, 1, unsampled
		if hit.Primitive == nil {
			return false
		}
	} else if !w.rays.traceThroughMedia(s, from, v) {
		return false
	}
	if v.Primitive == nil {
		return true
	}
	v.mis.measure = surfaceMeasure(&v.Surface)
	return !w.world.Smoothed || v.Primitive != from.Primitive || !from.mayGraze(s.Dir) || w.clearFacets(p)
}

// shade prepares the last vertex for scattering, and reports whether it scatters at all.
func (w *walker) shade(p *Subpath) bool {
	v := p.Tip()
	if p.Last == 1 && p.side == FromLight && p.emitted.Fades() && !p.fade() {
		return false
	}
	if v.Connectable, v.guide = true, nil; v.Primitive != nil && !w.shadeSurface(p) {
		return false
	}
	w.numbers.assign(v, p.side, p.Last)
	w.arrive(p)
	return v.Primitive == nil || !v.BSDF.IsSubsurface() || w.walkBeneath(p)
}

// shadeSurface gives the last vertex, which is on a surface, its BSDF, and reports whether that scatters at all.
func (w *walker) shadeSurface(p *Subpath) bool {
	s, v := &p.Segment, p.Tip()
	material := v.Primitive.Material
	if material.IsBlack() {
		return false
	}
	if material.NeedsChoice() && s.Choice == unsampled {
		s.Choice = w.numbers.get1D(p.Vertices[p.Last-1], laneMaterial)
	}
	material.Shade(&v.BSDF, &v.Surface, s.Dir.Neg(), w.wavelengths, [2]bsdf.Mode{bsdf.Radiance, bsdf.Importance}[p.side&1], s.Choice)
	if v.Primitive.Pane {
		v.BSDF.ReflectAlways()
	}
	v.Connectable, v.dispersed = !v.BSDF.IsSpecular(), v.dispersed || v.BSDF.IsDispersive()
	if w.Plan.DirectionGuide != nil && p.side == FromCamera && v.Connectable {
		v.guide = w.Plan.DirectionGuide.At(v.site())
	}
	return true
}

// fade applies to the first vertex of the light subpath what depends on how far its light has come, and reports whether any is left.
func (p *Subpath) fade() bool {
	v := p.Tip()
	left := p.emitted.FadeAt(v.P)
	v.Throughput.Scale(&v.Throughput, left)
	return left > 0
}

// sampleScattering starts a new segment from the last vertex, and reports whether the subpath goes on.
func (w *walker) sampleScattering(p *Subpath) bool {
	v, next := p.Tip(), p.Vertices[p.Last+1]
	var lobe float32
	if v.Primitive != nil && v.BSDF.HasLobes() {
		lobe = w.numbers.get1D(v, laneLobe)
	}
	next.afterDiffuse = v.Primitive != nil && v.BSDF.SamplesDiffuse(lobe)
	guided := next.afterDiffuse && v.guide != nil
	if guided && !w.numbers.fromChain() {
		v.guideDirection(&v.uniforms)
	}
	u := w.numbers.get2D(v, laneDirection)
	if next.GuidedPDF = v.GuidedPDF; guided {
		next.GuidedPDF *= v.guide.Density(v.guide.Cell(u))
	}

	var scatter bsdf.Scatter
	if v.Primitive != nil {
		if !v.BSDF.Sample(&scatter, &next.Throughput, lobe, u.X, u.Y) {
			return false
		}
		next.Throughput.Mul(&next.Throughput, &v.Throughput)
	} else {
		scatter.Wi = v.medium.Phase.Sample(v.Incoming, u.X, u.Y)
		scatter.PDF = v.medium.Phase.Eval(v.Incoming.Dot(scatter.Wi))
		scatter.Reverse, scatter.Eta, next.Throughput = scatter.PDF, 1, v.Throughput
	}
	return w.scatter(p, &scatter)
}

// scatter starts the segment of a bounce whose weight is in the next vertex already, and reports whether roulette spares it.
func (w *walker) scatter(p *Subpath, scatter *bsdf.Scatter) bool {
	s, v, next := &p.Segment, p.Tip(), p.Vertices[p.Last+1]
	next.dispersed, next.RouletteScale, next.specularOnly = v.dispersed, v.RouletteScale, v.specularOnly && scatter.Specular
	if next.chainStart = v.chainStart; !scatter.Specular {
		next.chainStart = int16(p.Last)
	}
	next.sharpOnly = v.sharpOnly && (scatter.Specular || isSharp(scatter.PDF))
	if p.side == FromCamera {
		next.RouletteScale *= scatter.Eta * scatter.Eta // radiance is squeezed by refraction, and none is lost
		next.follow(v, scatter)
	}
	if w.world.Chromatic {
		next.lanePDFs = v.lanePDFs
	}
	if !w.russianRoulette(p, next) {
		return false
	}
	s.origin, s.Dir, s.medium = v.RayOrigin(scatter.Wi), scatter.Wi, v.MediumTowards(scatter.Wi)
	s.PDF, s.reverse, s.Specular, s.far, s.direct = scatter.PDF, scatter.Reverse, scatter.Specular, geom.Far, false
	w.leaveVertex(p)
	return true
}

// russianRoulette plays Russian roulette for the segment to next. One number decides
// for the whole subpath, so that its length is stratified.
func (w *walker) russianRoulette(p *Subpath, next *Vertex) bool {
	carried := next.Throughput.Max()
	if next.dispersed {
		carried = next.Throughput[w.wavelengths.Hero%spectrum.Lanes]
	} else if w.world.Chromatic {
		carried /= next.lanePDFs.Mean()
	}
	next.Survival = p.Tip().Survival
	if worth := carried * next.RouletteScale * w.Plan.Survival[p.side&1][SegmentClass(p.Last)]; worth < next.Survival {
		next.Survival = worth
	}
	return carried > 0 && p.roulette < next.Survival
}
