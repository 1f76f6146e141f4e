package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// These read what we add to pbrt's lights: lamps that have a size.

// lightExtensions are the parameters that earlier releases left out, with a warning.
var lightExtensions = []string{"radius", "ies", "angle", "visibletocamera", "onlycamera", "bilinear"}

var (
	lampSize  = limits{1e-9, model.MaxCoordinate, "from 1e-9 to 1e9"}
	wideAngle = limits{0, 180, "from 0 to 180"}
)

// setRadius makes a point or spot light a ball, if it has a "radius". That grows with the transform's mean scale.
func (e *element) setRadius(l *model.Light) {
	radius := e.float("radius", 0, limits{0, model.MaxCoordinate, "from 0 to 1e9"})
	l.Radius = radius * float32(math.Cbrt(math.Abs(l.ToWorld.Determinant())))
	l.SoftFalloff, l.HiddenFromCamera = e.boolean("softfalloff", false), !e.boolean("visibletocamera", false)
	if radius > 0 {
		e.checkExtent(l, geom.V(radius, radius, radius))
	}
}

// peakScale returns about the greatest factor by which a light's spectrum is multiplied.
func peakScale(l *model.Light) float32 {
	scale := l.Scale
	if l.Web != nil {
		scale *= l.Web.Peak()
	}
	if l.Radius > lampSize.lo {
		scale /= l.Radius * l.Radius
	}
	return scale
}

// setSkyVisibility reads which rays see an infinite light, given whether the camera's do by default.
func (e *element) setSkyVisibility(l *model.Light, visible bool) {
	l.OnlyCamera = e.boolean("onlycamera", false)
	l.HiddenFromCamera = !e.boolean("visibletocamera", visible || l.OnlyCamera)
}

func (e *element) rectangleLight() model.Light { return e.panelLight(model.RectangleLight, 1, 1) }

func (e *element) diskLight() model.Light {
	return e.panelLight(model.DiskLight, 2*e.float("radius", 1, lampSize), geom.Pi/4)
}

// panelLight reads a flat lamp, given its default width and height, and the share of that rectangle which it covers.
func (e *element) panelLight(kind model.LightKind, size, share float32) model.Light {
	l := model.Light{
		Kind: kind, ToWorld: e.within(e.aim()), Width: e.float("width", size, lampSize), Height: e.float("height", size, lampSize),
		Spread: max(geom.Radians(e.float("spread", 180, wideAngle))/2, 1e-9), HiddenFromCamera: !e.boolean("visibletocamera", false),
	}
	e.checkExtent(&l, geom.V(l.Width/2, l.Height/2, 0))
	area := share * l.ToWorld.Vector(geom.Vec{X: l.Width}).Cross(l.ToWorld.Vector(geom.Vec{Y: l.Height})).Len()
	if !(area > 1e-18) {
		e.fail(e.pos, "the light is too small to trace in single precision")
	}
	l.Spectrum, l.Scale = e.emitted("L")
	l.Scale *= e.target("power", geom.Pi*area)
	return l
}

// aim places a light at "from", with its z towards "to" if that is given, and its x as near as it can be to what it was.
func (e *element) aim() geom.Transform {
	if !e.has("to") {
		return geom.Translation(e.point("from", geom.Vec{}))
	}
	return turnedTo(e.fromTo())
}

func turnedTo(origin, z geom.Vec) geom.Transform {
	x := geom.Vec{X: 1}
	if geom.Abs(z.X) > 0.9999 {
		x = geom.Vec{Z: -z.X}
	}
	frame := geom.FrameAlong(z, x)
	return geom.FromColumns(frame.X, frame.Y, frame.Z, origin)
}

// checkExtent fails if a lamp, of some half-widths in its own space, reaches too far.
func (e *element) checkExtent(l *model.Light, half geom.Vec) {
	if !(l.ToWorld.Box(geom.Box{Min: half.Neg(), Max: half}).MaxAbs() <= 4*model.MaxCoordinate) {
		e.fail(e.pos, "the light lies more than 1e9 units from the origin, too far to trace in single precision")
	}
}
