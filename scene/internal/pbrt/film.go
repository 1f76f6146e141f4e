package pbrt

import (
	"cmp"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func (e *element) film(exposureTime float32) model.Film {
	switch e.kind() {
	case "rgb", "image", "gbuffer":
	case "spectral":
		e.warn(e.pos, "film %q is not supported; using an RGB film", e.kind())
		e.ignore("nbuckets", "lambdamin", "lambdamax")
	default:
		e.fail(e.pos, "unknown film %q%s", e.kind(), suggest(e.kind(), []string{"rgb", "gbuffer", "spectral"}))
	}
	e.ignore("filename", "savefp16", "diagonal")
	f := model.Film{
		Width:        e.integer("xresolution", 1280, 1, model.MaxResolution),
		Height:       e.integer("yresolution", 720, 1, model.MaxResolution),
		Response:     e.response(exposureTime),
		GBuffer:      e.kind() == "gbuffer",
		MaxComponent: e.float(e.either("maxcomponentvalue", "maxsampleluminance"), 0, positive),
	}
	if f.GBuffer {
		f.CameraNormals = choice(e, "coordinatesystem", "camera", map[string]bool{"camera": true, "world": false})
	}
	if f.Width*f.Height > model.MaxPixels {
		e.fail(e.pos, "a film of %d×%d has more than the limit of %d pixels", f.Width, f.Height, model.MaxPixels)
	}
	e.crop(&f)
	return f
}

// response returns the white balance times the imaging ratio, time × ISO / 100. It also sets the scene's sensor.
func (e *element) response(exposureTime float32) spectrum.Matrix {
	ratio := exposureTime * (e.float("iso", 100, positive) / 100)
	if e.v3 {
		ratio *= e.float("scale", 1, positive)
	}
	e.requireFinite(ratio, "exposure")
	kelvin := e.float("whitebalance", 0, notNegative)
	if p := e.text("sensor"); p != nil && p.strings[0] != "cie1931" {
		e.setSensor(p, cmp.Or(kelvin, 6500))
		kelvin = 0 // a measured sensor is balanced already
	}
	return spectrum.WhiteBalance(kelvin).Scale(ratio)
}

func (e *element) setSensor(p *param, kelvin float32) {
	e.markChangedLook()
	if kelvin < 1000 {
		e.fail(p.pos, `a measured sensor needs a "whitebalance" of at least 1000, not %v`, kelvin)
		return
	}
	var known bool
	if e.scene.Sensor, known = spectrum.MeasuredSensor(p.strings[0], kelvin); !known {
		e.fail(p.pos, "unknown sensor %q%s", p.strings[0], suggest(p.strings[0], spectrum.SensorNames()))
	}
}

func (e *element) requireFinite(x float32, what string) {
	if !isFinite(x) {
		e.fail(e.pos, "the %s of this %s is too large for single precision", what, e.directive.name)
	}
}

// crop selects the part of the film that "cropwindow" or else "pixelbounds" gives.
func (e *element) crop(f *model.Film) {
	window, bounds := e.findN("cropwindow", typeFloat, 4), e.findN("pixelbounds", typeInteger, 4)
	if window == nil && bounds == nil {
		return
	}
	if window != nil && bounds != nil {
		e.warn(bounds.pos, "%q is unused; %q takes its place", bounds, window)
	}
	var edges [4]float64
	for i, size := range [4]int{f.Width, f.Width, f.Height, f.Height} {
		if window != nil {
			edges[i] = cropEdge(window.floats[i], size)
		} else {
			edges[i] = min(max(float64(bounds.ints[i])/float64(size), 0), 1)
		}
	}
	f.Crop = &model.Window{X0: min(edges[0], edges[1]), X1: max(edges[0], edges[1]), Y0: min(edges[2], edges[3]), Y1: max(edges[2], edges[3])}
	if p := cmp.Or(window, bounds); f.Bounds().Empty() {
		e.fail(p.pos, "%q leaves no pixel of the %d×%d film", p, f.Width, f.Height)
	}
}

// cropEdge nudges x, if need be, so that it rounds up to the pixel that pbrt finds in single precision.
func cropEdge(x float32, size int) float64 {
	x = geom.Clamp(x, 0, 1)
	pixel := math.Ceil(float64(x * float32(size)))
	return min(max(float64(x), (pixel-0.99)/float64(size)), pixel/float64(size))
}

var filters = map[string]func(*element) model.Filter{
	"box":      func(e *element) model.Filter { return e.filterOfRadius(model.BoxFilter, 0.5) },
	"triangle": func(e *element) model.Filter { return e.filterOfRadius(model.TriangleFilter, 2) },
	"gaussian": func(e *element) model.Filter {
		f := e.filterOfRadius(model.GaussianFilter, byVersion[float32](e.reader, 1.5, 2))
		f.Sigma = e.float("sigma", 0.5, positive)
		if e.has("alpha") { // pbrt-v3's filter is exp(−αx²)
			f.Sigma = geom.Sqrt(0.5) / geom.Sqrt(e.float("alpha", 2, positive))
		}
		return f
	},
	"mitchell": func(e *element) model.Filter {
		f := e.filterOfRadius(model.MitchellFilter, 2)
		f.B, f.C = e.float("B", 1.0/3, anyNumber), e.float("C", 1.0/3, anyNumber)
		return f
	},
	"sinc": func(e *element) model.Filter {
		f := e.filterOfRadius(model.SincFilter, 4)
		f.Tau = e.float("tau", 3, positive)
		return f
	},
}

func (e *element) filter() model.Filter { return dispatch(e, "pixel filter", e.kind(), filters) }

func (e *element) filterOfRadius(kind model.FilterKind, radius float32) model.Filter {
	allowed := limits{positive.lo, model.MaxFilterRadius, fmt.Sprint("positive and at most ", model.MaxFilterRadius)}
	return model.Filter{
		Kind:    kind,
		XRadius: e.float(e.either("xradius", "xwidth"), radius, allowed),
		YRadius: e.float(e.either("yradius", "ywidth"), radius, allowed),
	}
}
