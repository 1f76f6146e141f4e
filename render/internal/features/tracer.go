package features

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// The lanes of a sample's numbers. Pairs are named by their first.
const (
	lanePosition = 0 // in the first block
	laneLight    = 2
	laneChoice   = 4 // which light
	laneLobe     = 5
	laneBounce   = 6

	laneLens     = 0 // in the second block
	laneMaterial = 2 // whether a surface is there, and which part of its mix
	laneTime     = 3
	laneEmission = 4 // where along the ray a medium emits
	laneFacet    = 6 // of a lobe that is nearly smooth
)

// lensTries is how many rays may be tried, for a sample whose own is blocked by the camera's lenses.
const lensTries = 8

// daylight is the illuminant of sRGB, under which an albedo has its colour.
var daylight = spectrum.SRGB.Table(spectrum.RGB{R: 1, G: 1, B: 1}, spectrum.Illuminant)

// palette is some wavelengths, with what turns a reflectance at them into a colour.
type palette struct {
	spectrum.Wavelengths
	balance spectrum.RGB // makes a constant spectrum grey
}

// palettes are used in turn, and in every pixel alike, so that an even colour gets no noise.
var palettes = func() (p [2]palette) {
	for i := range p {
		p[i].Wavelengths = spectrum.Sample((3.25 + 0.5*float32(i)) / spectrum.Lanes)
		white := p[i].RGB(daylight.At(p[i].Wavelengths))
		p[i].balance = spectrum.RGB{R: 1 / white.R, G: 1 / white.G, B: 1 / white.B}
	}
	return p
}()

// tracer finds the features of one ray at a time, for one goroutine.
type tracer struct {
	*View
	camera      *camera.Camera // at the sample's time
	intersector *world.Intersector
	axis        geom.Vec // along which depth is measured, or zero for the distance

	palette *palette
	u       [2]sobol.Block
	choice  float32

	way                         // that is being followed
	waiting  [maxLesserWays]way // the lesser ways that it has left behind
	waits    int                // how many of those there are
	albedo   spectrum.Sampled   // what the way has met so far
	emission spectrum.Sampled   // the light that it has run into, and that has not been collected
	seen     denoise.Features   // by the sample so far
	pixel    float32            // the width of a pixel at a distance of one, or at any if the camera is parallel

	transmittance float32 // of the media alone
	rays          int     // that the sample has taken

	surface  geom.Surface
	bsdf     bsdf.BSDF
	lightRay light.Ray
	lamps    light.Finder
}

func newTracer(v *View) *tracer {
	t := &tracer{View: v, camera: v.Camera.Clone(), intersector: world.NewIntersector(v.World)}
	t.pixel = pixelWidth(t.camera)
	if camera.HasSurround(v.Model) {
		t.axis = v.Model.ToWorld.Vector(geom.Vec{Z: 1}).Unit()
	}
	return t
}

// trace returns the features of a sample of a pixel, and where in the window it is.
//
// It chooses nothing at random that it need not. It goes straight through media, and both ways at a surface of glass.
func (t *tracer) trace(pixel image.Point, point sobol.Point, colours *palette) (position geom.Vec2, f denoise.Features) {
	point.Block(&t.u[0], 0)
	point.Block(&t.u[1], 1)
	t.palette, t.choice, t.rays = colours, t.u[1][laneMaterial], 0
	position = geom.Vec2{X: float32(pixel.X) + t.u[0][lanePosition], Y: float32(pixel.Y) + t.u[0][lanePosition+1]}
	if t.World.Moves {
		t.camera.SetTime(t.u[1][laneTime])
		t.intersector.SetTime(t.u[1][laneTime])
	}
	weight, passes := t.leaveCamera(position, point)
	if !passes {
		return position, denoise.Features{Alpha: 1}
	}
	t.transmittance, t.albedo, t.emission, t.seen = 1, spectrum.Sampled{}, spectrum.Sampled{}, denoise.Features{}
	t.share, t.bounces, t.blurred = 1, 0, false
	t.throughput.Fill(1)

	eye, hit := t.origin, t.advance(direct)
	if t.seen.Alpha = 1 - t.transmittance; hit != nil {
		t.seen.Alpha, t.seen.Depth = 1, t.depthFrom(eye)
	}
	t.followAll(hit)
	f = t.seen
	f.Emission, f.Direct = f.Emission.Scale(weight), f.Direct.Scale(weight)
	if !geom.V(f.Albedo.Mean()+f.Emission.Mean(), f.Direct.Mean()+f.Depth, f.Alpha+f.Reflected+f.Normal.Len2()).IsFinite() {
		f = denoise.Features{Alpha: 1}
	}
	return position, f
}

// leaveCamera starts the ray, and returns the camera's weight for it. If that is zero it starts
// another from the same position, to find what is seen there, and reports false if it finds none.
func (t *tracer) leaveCamera(position geom.Vec2, point sobol.Point) (weight float32, passes bool) {
	var lens geom.Vec2
	for try, u := 0, t.u[1]; try < lensTries && !passes; try++ {
		if try > 0 {
			point.Block(&u, len(t.u)+try)
		}
		if t.camera.HasLens() {
			lens = t.camera.Lens(u[laneLens], u[laneLens+1])
		}
		var own float32
		t.origin, t.dir, _, own = t.camera.WeightedRay(position, lens)
		if passes = own > 0; try == 0 {
			weight = own
		}
	}
	return weight, passes
}

func (t *tracer) colour(radiance *spectrum.Sampled) spectrum.RGB {
	return t.palette.RGB(radiance).Mul(t.palette.balance)
}

func (t *tracer) depthFrom(eye geom.Vec) float32 {
	if t.axis == (geom.Vec{}) {
		return t.surface.P.Sub(eye).Len()
	}
	return t.surface.P.Sub(eye).Dot(t.axis)
}

// A ray comes straight from the camera, or has been scattered.
const direct, scattered = true, false

// advance takes the ray to the next surface that stops it, and adds what that and the lamps on
// the way emit. If there is none, it adds the sky if that is seen, and returns nil.
func (t *tracer) advance(fromCamera bool) *world.Primitive {
	from, far := t.origin, geom.Far
	if fromCamera {
		near, end := t.camera.Clip(t.origin, t.dir)
		t.origin, far = t.origin.AddScaled(t.dir, near), end-near
		t.medium = t.intersector.MediumAt(t.origin, t.World.CameraMedium)
	}
	ray := world.Ray{Origin: t.origin, Dir: t.dir, FromCamera: fromCamera}
	for range world.MaxCrossings {
		t.rays++
		hit := t.intersector.Next(&t.surface, &ray, far)
		if t.World.Lights.HasLamps() {
			t.addLamps(hit.Distance, fromCamera)
		}
		if ray.Sees(t.medium) {
			t.crossMedium(hit.Distance)
		}
		switch p := hit.Primitive; {
		case p == nil:
			for _, sky := range t.World.Lights.SkiesFor(fromCamera) {
				if !fromCamera || !t.HideSky {
					t.addEmission(sky, from)
				}
			}
			return nil
		case p.Material == nil:
			t.medium = p.MediumBeyond(t.surface.Ng, t.dir, t.medium)
		case p.Alpha == nil || t.isCovered(p.Alpha.Eval(&t.surface)):
			if hit.Light != nil {
				t.addEmission(hit.Light, from)
			}
			return p
		}
		ray.Pass(&t.surface, hit.Primitive)
		t.origin, far = ray.Origin, far-hit.Distance
	}
	return nil
}

// isCovered decides whether a surface of some opacity stops the ray. What is left of the number
// that decides is uniform again.
func (t *tracer) isCovered(alpha float32) bool {
	alpha = geom.Clamp(alpha, 0, 1)
	if t.choice < alpha {
		t.choice = min(t.choice/alpha, geom.BelowOne)
		return true
	}
	t.choice = min((t.choice-alpha)/(1-alpha), geom.BelowOne)
	return false
}

// crossMedium dims the ray by the transmittance, adds what the medium emits, and counts the part that is scattered as albedo.
func (t *tracer) crossMedium(distance float32) {
	var s medium.Stretch
	t.medium.Traverse(&s, t.origin, t.dir, distance, t.palette.Wavelengths, t.u[1][laneEmission])
	s.Emitted.Mul(&s.Emitted, &t.throughput)
	t.emission.AddScaled(&s.Emitted, 1)
	var transmittance spectrum.Sampled
	for lane, depth := range s.Depth.Extinction() {
		transmittance[lane] = geom.Exp(-min(depth, 80))
		t.albedo[lane] += t.throughput[lane] * (1 - transmittance[lane]) * s.Depth.Scattering[lane] / max(depth, 1e-30)
	}
	t.throughput.Mul(&t.throughput, &transmittance)
	t.transmittance *= transmittance.Mean()
}

func (t *tracer) addEmission(l *light.Light, from geom.Vec) {
	if t.World.Lights.Le(&t.lightRay, l, &t.surface, from, t.dir, t.palette.Wavelengths) {
		t.addLightRay()
	}
}

// addLamps adds the lamps that the ray passes through within a distance, as if no medium were before them.
func (t *tracer) addLamps(far float32, fromCamera bool) {
	for t.lamps.Start(t.World.Lights, t.origin, t.dir, far, fromCamera); t.lamps.Next(&t.lightRay, t.palette.Wavelengths); {
		t.addLightRay()
	}
}

func (t *tracer) addLightRay() {
	t.lightRay.Radiance.Mul(&t.lightRay.Radiance, &t.throughput)
	t.emission.AddScaled(&t.lightRay.Radiance, 1)
}
