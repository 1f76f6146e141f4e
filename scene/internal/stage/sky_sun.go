package stage

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/atmosphere"
)

// Sun has the fields of scene.Sun.
type Sun struct{ Azimuth, Elevation, Strength float64 }

// defaultSun is above the viewer's left shoulder. Its irradiance shows a white surface as about white, under a dim sky.
var defaultSun = Sun{Azimuth: -50, Elevation: 40, Strength: 3}

func isSun(l model.Light) bool { return l.Kind == model.DistantLight }

// applySuns takes away the scene's own suns, or gives them their size.
func (b *builder) applySuns() {
	s := b.scene
	if b.NoSun && slices.ContainsFunc(s.Lights, isSun) {
		b.note("none of the scene's suns")
		s.Lights = slices.DeleteFunc(s.Lights, isSun)
	}
	if b.SunSize == nil {
		return
	}
	if b.Sun == nil && (!b.Sky.Daylight || b.NoSun) && !slices.ContainsFunc(s.Lights, isSun) {
		b.log.Warnf(b.file, "there is no sun to give a size; --sun adds one")
		return
	}
	b.note("a sun's size of %v degrees", *b.SunSize)
	for i := range s.Lights {
		if l := &s.Lights[i]; isSun(*l) {
			l.AngularRadius, l.HiddenFromCamera = b.sunRadius(0), l.HiddenFromCamera || l.AngularRadius == 0
		}
	}
}

// sunRadius returns a sun's angular radius, given the diameter in degrees that it has by default.
func (b *builder) sunRadius(size float64) float32 {
	return geom.Radians(float32(*cmp.Or(b.SunSize, &size))) / 2
}

// completeSun returns a sun with its strength, and notes it.
func (b *builder) completeSun(sun Sun) Sun {
	sun.Strength = cmp.Or(sun.Strength, defaultSun.Strength)
	b.note("a sun at %v,%v of strength %v", sun.Azimuth, sun.Elevation, sun.Strength)
	return sun
}

// sun returns the white sun. As in Blender, the camera does not see it.
func (b *builder) sun() model.Light {
	sun := b.completeSun(*b.Sun)
	return model.Light{
		Kind: model.DistantLight, ToWorld: pointing(b.axes.direction(sun.Azimuth, sun.Elevation)), AngularRadius: b.sunRadius(0),
		Spectrum: spectrum.SRGB.Table(white, spectrum.Illuminant), Scale: float32(sun.Strength), HiddenFromCamera: true,
	}
}

// daylight returns a clear sky, for which it puts one sun in place of the scene's own and the user's.
func (b *builder) daylight() model.Light {
	s, sun, shines := b.scene, b.ownSun(), b.Sun != nil || !b.NoSun
	if b.Sun != nil {
		sun, b.Sun = b.completeSun(*b.Sun), nil
	}
	light := b.atmosphere(sun.Elevation)
	if s.Lights = slices.DeleteFunc(s.Lights, isSun); shines {
		s.Lights = append(s.Lights, b.adjust(model.Light{
			Kind: model.DistantLight, ToWorld: pointing(b.axes.direction(sun.Azimuth, sun.Elevation)),
			AngularRadius: b.sunRadius(atmosphere.SunSize), Spectrum: light.Sun, Scale: float32(sun.Strength),
		}))
	} else {
		b.note("no sun in the sky")
	}
	toWorld := geom.FromColumns(b.axes.direction(sun.Azimuth, 0), b.axes.direction(sun.Azimuth+90, 0), b.axes.up, geom.Vec{})
	return model.Light{Kind: model.Sky, ToWorld: toWorld, Scale: float32(sun.Strength), Map: light.Sky}
}

// ownSun returns the place and the strength of the brightest of the scene's suns, or the default.
func (b *builder) ownSun() Sun {
	sun, brightest := defaultSun, float32(0)
	for _, l := range b.scene.Lights {
		if !isSun(l) || l.OnlyCamera || !(l.Scale*l.Spectrum.Luminance() > brightest) {
			continue
		}
		brightest = l.Scale * l.Spectrum.Luminance()
		d := l.ToWorld.Vector(geom.Vec{Z: 1}).Unit()
		right, up, front := float64(d.Dot(b.axes.right)), float64(d.Dot(b.axes.up)), float64(d.Dot(b.axes.front))
		sun = Sun{math.Atan2(right, front) * 180 / math.Pi, math.Atan2(up, math.Hypot(right, front)) * 180 / math.Pi, float64(brightest)}
	}
	return sun
}
