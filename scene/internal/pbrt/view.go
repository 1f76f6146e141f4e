package pbrt

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func (r *reader) setOption(s *statement) { r.options[s.directive.name] = r.element(s) }

func (r *reader) setCamera(s *statement) {
	e := r.element(s)
	r.options["Camera"] = e
	r.spaces["camera"] = transforms{e.invert(e.ctm[0]), e.invert(e.ctm[1])}
}

// surfaceIntegrators are those of pbrt's integrators that do not see media.
var surfaceIntegrators = []string{"path", "simplepath", "randomwalk", "lightpath", "sppm", "ambientocclusion", "directlighting", "whitted"}

// buildView builds what comes before WorldBegin.
func (r *reader) buildView() {
	option := func(name, fallback string) *element {
		if e := r.options[name]; e != nil {
			return e
		}
		return r.implicit(fallback)
	}
	camera, film := option("Camera", "perspective"), option("Film", "rgb")
	filter := option("PixelFilter", byVersion(r, "gaussian", "box"))
	sampler, integrator, accelerator := option("Sampler", ""), option("Integrator", byVersion(r, "volpath", "path")), option("Accelerator", "")

	r.noMedia = slices.Contains(surfaceIntegrators, integrator.kind())
	if r.v3 { // it makes the camera at WorldEnd, in the medium that holds there
		camera.boundary, camera.time = r.state.boundary, r.clock
	}
	open, closed := camera.float("shutteropen", 0, anyNumber), camera.float("shutterclose", 1, anyNumber)
	if r.shutter = (interval{open, closed}); r.v3 && closed < open { // it swaps them
		r.shutter = interval{closed, open}
	}
	r.scene.Camera = camera.camera()
	r.scene.Film = film.film(camera.exposureTime())
	r.scene.Film.Filter = filter.filter()
	r.scene.MaxDepth = integrator.integer("maxdepth", 5, 0, model.MaxDepth)

	// These choose how pbrt works, and not what it converges to.
	sampler.ignore("pixelsamples", "xsamples", "ysamples", "jitter", "randomization", "seed", "dimensions", "samplepixelcenter")
	accelerator.ignore("splitmethod", "maxnodeprims", "intersectcost", "traversalcost", "emptybonus", "maxprims", "maxdepth")
	integrator.ignore("lightsampler", "lightsamplestrategy", "regularize", "rrthreshold", "strategy", "samplelights",
		"samplebsdf", "visualizestrategies", "visualizeweights", "bootstrapsamples", "chains", "mutationsperpixel",
		"largestepprobability", "sigma", "photonsperiteration", "radius", "seed", "iterations", "numiterations",
		"imagewritefrequency", "cossample", "maxdistance", "nsamples")
	for _, e := range []*element{camera, film, filter, sampler, integrator, accelerator} {
		e.finish()
	}
}

var cameras = map[string]func(*element) model.Camera{
	"perspective":  (*element).perspectiveCamera,
	"orthographic": func(e *element) model.Camera { return e.projectiveCamera(model.Orthographic) },
	"spherical":    (*element).sphericalCamera,
	"environment":  (*element).sphericalCamera,
	"realistic":    (*element).realisticCamera,
}

func (e *element) camera() model.Camera {
	c := dispatch(e, "camera", e.kind(), cameras)
	var toWorld transforms
	for i := range toWorld {
		inverse := e.invert(e.ctm[i]) // the current transform takes the world to the camera
		toWorld[i] = inverse.Mul(c.ToWorld)
	}
	if c.ToWorld, c.Motion = toWorld[0], e.motionBetween(toWorld); c.Motion != nil {
		c.ToWorld = c.Motion.At(0)
	}
	_, c.Medium = e.mediaAround()
	c.Near, c.Far, c.ZUp = e.float("near", 0, notNegative), e.float("far", 0, positive), e.boolean("zup", false)
	if c.Far > 0 && c.Far <= c.Near {
		e.fail(e.pos, `the camera sees nothing: "far" must be greater than "near"`)
	}
	if c.Near > 0 || c.Far > 0 || c.ZUp || c.SquarePixels {
		e.markNewerLook()
	}
	return c
}

func plainCamera(projection model.Projection) model.Camera {
	return model.Camera{Projection: projection, ToWorld: geom.Identity(), FOV: 90, FocalDistance: 1e6}
}

func (e *element) perspectiveCamera() model.Camera {
	c := e.projectiveCamera(model.Perspective)
	c.FOV = e.float("fov", c.FOV, limits{positive.lo, math.Nextafter32(180, 0), "between 0 and 180"})
	if e.has("halffov") { // pbrt-v3
		c.FOV = 2 * e.float("halffov", c.FOV/2, limits{positive.lo, math.Nextafter32(90, 0), "between 0 and 90"})
	}
	return c
}

func (e *element) projectiveCamera(projection model.Projection) model.Camera {
	c := plainCamera(projection)
	c.LensRadius, c.SquarePixels = e.float("lensradius", 0, notNegative), e.boolean("squarepixels", false)
	c.FocalDistance = e.float("focaldistance", c.FocalDistance, anyNumber)
	if c.LensRadius > 0 && c.FocalDistance <= 0 {
		e.fail(e.pos, `a camera with a "lensradius" needs a positive "focaldistance"`)
	}
	if aspect := float64(e.float("frameaspectratio", 0, positive)); aspect > 0 {
		x, y := max(aspect, 1), max(1/aspect, 1)
		c.Screen = &model.Window{X0: -x, X1: x, Y0: -y, Y1: y}
	}
	if p := e.findN("screenwindow", typeFloat, 4); p != nil {
		w := p.floats
		if w[0] == w[1] || w[2] == w[3] {
			e.fail(p.pos, "%q is empty", p)
		}
		// A window that runs backwards mirrors the picture.
		x, y := geom.CopySign(1, w[1]-w[0]), geom.CopySign(1, w[3]-w[2])
		c.Screen = &model.Window{X0: float64(x * w[0]), X1: float64(x * w[1]), Y0: float64(y * w[2]), Y1: float64(y * w[3])}
		c.ToWorld = geom.Scaling(geom.V(x, y, 1))
	}
	return c
}

func (e *element) sphericalCamera() model.Camera {
	e.ignore("lensradius", "focaldistance", "frameaspectratio", "screenwindow") // as pbrt does
	if e.kind() == "environment" {
		return plainCamera(model.SphericalLatLong)
	}
	c := plainCamera(choice(e, "mapping", "equalarea", map[string]model.Projection{
		"equalarea": model.SphericalEqualArea, "equirectangular": model.SphericalLatLong,
	}))
	if p := e.findN("window", typeFloat, 4); p != nil {
		e.markNewerLook()
		w := p.floats
		if !(0 <= w[0] && w[0] < w[1] && w[1] <= 1 && 0 <= w[2] && w[2] < w[3] && w[3] <= 1) {
			e.fail(p.pos, "%q must be two rising pairs of numbers from 0 to 1", p)
		}
		c.Screen = &model.Window{X0: float64(w[0]), X1: float64(w[1]), Y0: float64(w[2]), Y1: float64(w[3])}
	}
	return c
}

// exposureTime returns how long the camera's shutter is open, which in pbrt-v3 does not brighten the picture.
func (e *element) exposureTime() float32 {
	time := e.shutter.end - e.shutter.start
	if e.v3 {
		return 1
	}
	if time <= 0 {
		e.fail(e.pos, `the shutter never opens: "shutterclose" must be later than "shutteropen"`)
	}
	return time
}
