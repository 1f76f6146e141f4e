package pbrt

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

var lightTypes = map[string]func(*element) model.Light{
	"point":       (*element).pointLight,
	"spot":        (*element).spotLight,
	"distant":     (*element).distantLight,
	"infinite":    (*element).sky,
	"exinfinite":  (*element).sky,
	"goniometric": (*element).goniometricLight,
	"projection":  (*element).projectionLight,
	"rectangle":   (*element).rectangleLight,
	"disk":        (*element).diskLight,
}

func (r *reader) lightSource(s *statement) {
	e := r.element(s)
	r.later(func() {
		e.centreOn("from")
		light := dispatch(e, "light", e.kind(), lightTypes)
		if !light.IsInfinite() {
			_, light.Medium = e.mediaAround()
		}
		light.Name, light.Group = e.label("name"), e.label("lightgroup")
		e.requireFinite(peakScale(&light), "brightness")
		if slices.ContainsFunc(lightExtensions, e.has) {
			e.markNewerLook()
		}
		e.ignore("samples", "nsamples")
		e.finish()
		r.scene.Lights = append(r.scene.Lights, light)
	})
}

// emitted reads the colour of a light and its "scale". An RGB colour is
// photometric as it stands. pbrt-v4 brings any other to a luminance of one.
func (e *element) emitted(name string) (t *spectrum.Table, scale float32) {
	t = e.rgbTable(e.space, white, spectrum.Illuminant)
	tint, scale := e.lightScale()
	if p := e.find(name, typeColor); p != nil {
		t = e.table(p, spectrum.Illuminant)
		if y := t.Luminance(); p.typ&(typeRGB|typeXYZ) == 0 && !e.v3 && y > 0 {
			scale *= e.blackbodyScale(p) / y
		}
	}
	if tint != white {
		t = e.rgbTable(spectrum.SRGB, t.RGB().Mul(tint), spectrum.Illuminant)
	}
	e.requireFinite(scale*t.Max(), "brightness")
	return t, scale
}

// lightScale reads "scale", which in pbrt-v3 is a colour.
func (e *element) lightScale() (tint spectrum.RGB, scale float32) {
	p := e.find("scale", typeColor)
	if p == nil {
		return white, e.float("scale", 1, notNegative)
	}
	t := e.table(p, spectrum.Unbounded)
	if t.IsConstant() {
		return white, t.Max()
	}
	return reflectedColor(t), 1
}

// target returns the factor that takes a light's power or illuminance from
// unit to what the named parameter asks for, or one if it does not.
func (e *element) target(name string, unit float32) float32 {
	if wanted := e.float(name, -1, anyNumber); wanted > 0 && unit > 0 {
		return wanted / unit
	}
	return 1
}

func (e *element) pointLight() model.Light {
	from := geom.Translation(e.point("from", geom.Vec{}))
	l := model.Light{Kind: model.PointLight, ToWorld: e.within(from)}
	if e.v3 { // it moves the light after the current transform
		l.ToWorld = from.Mul(e.toWorld())
		e.invert(l.ToWorld)
	}
	l.Spectrum, l.Scale = e.emitted("I")
	flux := float32(4 * geom.Pi)
	if e.setWeb(&l); l.Web != nil {
		l.ToWorld, flux = e.within(e.aim()), l.Web.Flux()
	}
	e.setRadius(&l)
	l.Scale *= e.target("power", flux)
	return l
}

func (e *element) spotLight() model.Light {
	from, direction := e.fromTo()
	cone := e.float("coneangle", 30, limits{positive.lo, 180, "positive and at most 180"})
	start := min(geom.Abs(cone-e.float("conedeltaangle", 5, anyNumber)), cone)
	l := model.Light{
		Kind: model.SpotLight, ToWorld: e.within(alongZ(from, direction)),
		FalloffStart: geom.Radians(start), FalloffEnd: geom.Radians(cone),
	}
	if e.v3 {
		l.Falloff = model.QuarticFalloff
	}
	l.Spectrum, l.Scale = e.emitted("I")
	// A smooth step has the same integral as a sharp one halfway along it.
	cosine := (math.Cos(float64(l.FalloffStart)) + math.Cos(float64(l.FalloffEnd))) / 2
	flux := float32(2 * math.Pi * (1 - cosine))
	if e.setWeb(&l); l.Web != nil {
		l.ToWorld, flux = e.within(turnedTo(from, direction)), l.Web.Flux()
	}
	e.setRadius(&l)
	l.Scale *= e.target("power", flux)
	return l
}

func (e *element) distantLight() model.Light {
	_, direction := e.fromTo()
	l := model.Light{Kind: model.DistantLight, ToWorld: e.within(alongZ(geom.Vec{}, direction.Neg()))}
	l.Spectrum, l.Scale = e.emitted("L")
	l.Scale *= e.target("illuminance", 1)
	l.AngularRadius = geom.Radians(e.float("angle", 0, wideAngle)) / 2
	e.setSkyVisibility(&l, false)
	return l
}

// fromTo reads "from" and "to", and returns the first with the unit vector towards the second.
func (e *element) fromTo() (from, direction geom.Vec) {
	from = e.point("from", geom.Vec{})
	direction = e.point("to", geom.V(0, 0, 1)).Sub(from).Unit()
	if !direction.IsFinite() {
		e.fail(e.pos, `the light has no direction: "from" and "to" are the same point`)
	}
	return from, direction
}

func alongZ(origin, z geom.Vec) geom.Transform {
	frame := geom.NewFrame(z)
	return geom.FromColumns(frame.X, frame.Y, frame.Z, origin)
}

func (r *reader) areaLightSource(s *statement) {
	if s.kind() == "" || s.kind() == "none" {
		r.state.emission = nil
		return
	}
	r.state.emission = newDefinition(r.element(s), (*element).areaLight)
	r.later(r.state.emission.check)
}

func (e *element) areaLight() *model.Emission {
	light := e.diffuseAreaLight()
	light.Name, light.Group = e.label("name"), e.label("lightgroup")
	return light
}

func (e *element) diffuseAreaLight() *model.Emission {
	if e.kind() != "diffuse" && e.kind() != "area" {
		e.fail(e.pos, `unknown area light %q: it must be "diffuse"`, e.kind())
	}
	e.ignore("samples", "nsamples")
	if radiance := e.emittedTexture(); radiance != nil {
		return &model.Emission{Radiance: radiance, Scale: e.float("scale", 1, notNegative), TwoSided: e.boolean("twosided", false)}
	}
	table, scale := e.emitted("L")
	light := &model.Emission{
		Radiance: texture.ConstantColor(table), Scale: scale,
		TwoSided: e.boolean("twosided", false), Power: max(e.float("power", 0, anyNumber), 0),
	}
	p := e.text("filename")
	if p == nil {
		return light
	}
	if e.has("L") {
		e.fail(p.pos, `an area light takes "L" or "filename", but not both`)
	}
	if pixels := e.lightImage(p); pixels != nil {
		image := texture.NewImage(pixels)
		image.WrapS, image.WrapT = texture.Clamp, texture.Clamp
		light.Radiance = image.Color(spectrum.Illuminant)
		if light.Power > 0 {
			light.Scale /= cmp.Or(light.Radiance.MeanLuminance(), 1)
		}
		e.requireFinite(light.Scale, "brightness")
	}
	return light
}
