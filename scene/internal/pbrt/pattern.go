package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// goniometricLight reads a point light whose intensity is a picture of all directions, with its poles along y.
func (e *element) goniometricLight() model.Light {
	swapYZ := geom.FromColumns(geom.Vec{X: 1}, geom.Vec{Z: 1}, geom.Vec{Y: 1}, geom.Vec{})
	l := model.Light{Kind: model.PointLight, ToWorld: e.within(swapYZ)}
	l.Spectrum, l.Scale = e.emitted("I")
	p, image := e.patternImage()
	l.Map = newSkyMap(image, model.LatLong, white)
	if p != nil {
		l.Map.Layout = e.skyLayout(p, image)
	}
	if !e.v3 { // pbrt-v4 takes only the brightness from the picture
		for i, c := range l.Map.Pixels {
			l.Map.Pixels[i] = grey(c.Mean())
		}
	}
	e.setPatternPower(&l, swapYZ)
	return l
}

// projectionLight reads a slide projector that shines along z. Its field of view spans the shorter side of the slide.
func (e *element) projectionLight() model.Light {
	p, image := e.patternImage()
	if !e.v3 {
		e.require(p, "string filename")
	}
	fov := e.float("fov", byVersion[float32](e.reader, 90, 45), limits{1e-3, 179, "from 0.001 to 179"})
	perPixel := float32(math.Tan(float64(geom.Radians(fov))/2)) / float32(min(image.Width, image.Height))
	topRow := byVersion[float32](e.reader, 1, -1) // pbrt-v3's slides are upside down
	lens := geom.Scaling(geom.V(perPixel*float32(image.Width), -topRow*perPixel*float32(image.Height), 1))

	l := model.Light{Kind: model.PointLight, ToWorld: e.within(lens), Map: newSkyMap(image, model.Slide, white)}
	l.Spectrum, l.Scale = e.emitted("I")
	e.setPatternPower(&l, lens)
	return l
}

// patternImage returns the picture of a light, or a white one if it has none, with the parameter that names it.
func (e *element) patternImage() (*param, *imageio.Image) {
	e.markChangedLook()
	p := e.text(e.either("filename", "mapname"))
	if p != nil {
		if image := e.lightImage(p); image != nil {
			return p, image
		}
	}
	return p, &imageio.Image{Width: 1, Height: 1, Channels: 1, Floats: []float32{1}}
}

// setPatternPower scales a light to its "power", if it has one. The lens takes the directions of its picture to those of the light's own space.
func (e *element) setPatternPower(l *model.Light, lens geom.Transform) {
	m, chart, volume := l.Map, l.Map.Layout.Chart(), math.Abs(lens.Determinant())
	var sum float64
	var brightest float32
	for i, c := range m.Pixels {
		d := chart.Direction((float32(i%m.Width)+0.5)/float32(m.Width), (float32(i/m.Width)+0.5)/float32(m.Height))
		length := float64(lens.Vector(d).Len())
		sum += float64(c.Luminance()) * float64(chart.Stretch(d)) * volume / (length * length * length)
		brightest = max(brightest, c.Max())
	}
	l.Scale *= e.target("power", float32(sum/float64(len(m.Pixels))))
	e.requireFinite(l.Scale*l.Spectrum.Max()*brightest, "brightness")
}
