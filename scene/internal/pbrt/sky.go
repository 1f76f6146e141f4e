package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// sky reads an "infinite" light. pbrt-v3 names its image "mapname", and multiplies it by "L".
func (e *element) sky() model.Light {
	l := model.Light{Kind: model.Sky, ToWorld: e.toWorld()}
	l.Spectrum, l.Scale = e.emitted("L")
	l.Portal = e.portal()
	e.setSkyVisibility(&l, true)
	p := e.text(e.either("filename", "mapname"))
	if p == nil {
		l.Scale *= e.target("illuminance", geom.Pi)
		return l
	}
	if p.name == "filename" && e.has("L") {
		e.fail(p.pos, `an infinite light takes "L" or "filename", but not both`)
	}
	image := e.lightImage(p)
	if image == nil {
		return l
	}
	tint := white
	if p.name == "mapname" || e.v3 {
		tint = l.Spectrum.RGB()
	}
	l.Map = newSkyMap(image, e.skyLayout(p, image), tint)
	if l.Map.Layout == model.LatLong {
		l.Map.Bilinear = e.boolean("bilinear", false)
	}
	if e.has("illuminance") {
		l.Scale *= e.target("illuminance", pbrtIlluminance(l.Map))
	}
	return l
}

// portal reads the corners of a window. As in pbrt-v4, the current transform does not apply to them.
func (e *element) portal() *geom.Transform {
	p := e.findN("portal", typeTriple, 12)
	if p == nil {
		return nil
	}
	e.markChangedLook()
	corners := e.pointsFrom(e.scene.Origin, p)
	x, y := corners[3].Sub(corners[0]), corners[1].Sub(corners[0])
	fromSquare := geom.FromColumns(x, y, x.Cross(y).Unit().Scale(x.Len()), corners[0])
	_, hasArea := fromSquare.Inverse()
	if off := corners[2].Sub(corners[1]).Sub(x).Len(); !hasArea || !(off <= 0.01*(x.Len()+y.Len())) {
		e.fail(p.pos, "%q must be the four corners of a rectangle, in order", p)
	}
	return &fromSquare
}

func (e *element) skyLayout(p *param, image *imageio.Image) model.SkyLayout {
	switch {
	case p.name == "mapname":
	case image.Width == image.Height:
		return model.EqualArea
	default:
		e.warn(p.pos, "%s is not square, so it is not an equal-area map; using it as latitude and longitude", p.strings[0])
	}
	return model.LatLong
}

func newSkyMap(image *imageio.Image, layout model.SkyLayout, tint spectrum.RGB) *model.SkyMap {
	m := &model.SkyMap{Layout: layout, Width: image.Width, Height: image.Height, Pixels: make([]spectrum.RGB, image.Width*image.Height)}
	linear := image.Linear().Floats
	for i := range m.Pixels {
		m.Pixels[i] = rgb(linear[3*i:]).Mul(tint).Clamp(anyNumber.hi)
	}
	return m
}

// pbrtIlluminance is what pbrt-v4 takes for the illuminance of a sky on a
// surface that faces +z. It gives each pixel half of its solid angle, so this
// is half of the true value.
func pbrtIlluminance(m *model.SkyMap) float32 {
	var sum float64
	for i, c := range m.Pixels {
		u, v := (float64(i%m.Width)+0.5)/float64(m.Width), (float64(i/m.Width)+0.5)/float64(m.Height)
		var weight float64 // cos θ, times the pixel's solid angle over the mean
		if m.Layout == model.LatLong {
			weight = math.Pi / 4 * math.Sin(2*math.Pi*v)
		} else {
			r := math.Abs(2*u-1) + math.Abs(2*v-1)
			weight = 1 - r*r
		}
		sum += max(weight, 0) * float64(c.Luminance())
	}
	return float32(2 * math.Pi * sum / float64(len(m.Pixels)))
}
