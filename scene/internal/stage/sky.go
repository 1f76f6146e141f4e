package stage

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// Sky has the fields of scene.Sky.
type Sky struct {
	Image              string
	Colour             *[3]float64
	Studio, Daylight   bool
	Rotation, Strength float64
}

// maxRadiance keeps sums over a sky's pixels within single precision.
const maxRadiance = 1e15

var white = spectrum.RGB{R: 1, G: 1, B: 1}

func (s *Sky) replaces() bool { return s.Image != "" || s.Colour != nil || s.Studio || s.Daylight }

func (s *Sky) isNone() bool { return s.Colour != nil && *s.Colour == [3]float64{} }

func (s *Sky) isAdjusted() bool { return s.Rotation != 0 || cmp.Or(s.Strength, 1) != 1 }

// applySky replaces the scene's own skies if there is another, and adjusts them and its suns.
func (b *builder) applySky() error {
	s := b.scene
	b.applySuns()
	if b.Sky.replaces() {
		s.Lights = slices.DeleteFunc(s.Lights, isSky)
	}
	switch colour := b.Sky.Colour; {
	case b.Sky.Studio:
		b.note("the studio sky")
		s.Lights = append(s.Lights, b.studioSky())
	case b.Sky.Daylight:
		b.note("the daylight sky")
		sky := b.daylight()
		s.Lights = append(s.Lights, sky)
	case b.Sky.Image != "":
		sky, err := b.imageSky()
		if err != nil {
			return err
		}
		s.Lights = append(s.Lights, sky)
	case b.Sky.isNone():
		b.note("no sky")
	case colour != nil:
		b.note("a sky of colour %v", *colour)
		s.Lights = append(s.Lights, uniformSky(rgb(colour)))
	}
	if b.Sky.isAdjusted() {
		b.note("the sky turned by %v degrees at strength %v", b.Sky.Rotation, cmp.Or(b.Sky.Strength, 1))
	}
	for i, l := range s.Lights {
		if isSky(l) {
			s.Lights[i] = b.adjust(l)
		}
	}
	return nil
}

// adjust applies the rotation and the strength to a sky.
func (b *builder) adjust(sky model.Light) model.Light {
	if b.Sky.isAdjusted() {
		turn := b.axes.turn(b.Sky.Rotation)
		sky.ToWorld, sky.Scale = turn.Mul(sky.ToWorld), sky.Scale*float32(cmp.Or(b.Sky.Strength, 1))
	}
	return sky
}

func uniformSky(c spectrum.RGB) model.Light {
	return model.Light{Kind: model.Sky, ToWorld: geom.Identity(), Spectrum: spectrum.SRGB.Table(c, spectrum.Illuminant), Scale: 1}
}

// readSky reads an environment map. As in Blender, the middle of a latitude-longitude
// map lies to the right, along +x, and what is a quarter further on lies to the front.
func (b *builder) readSky() (model.Light, error) {
	image, err := b.Files.Image(b.Sky.Image)
	if err != nil {
		return model.Light{}, err
	}
	file := source.Pos{File: b.Sky.Image}
	m := &model.SkyMap{Layout: model.LatLong, Width: image.Width, Height: image.Height, Bilinear: true}
	switch ratio := float64(m.Width) / float64(m.Height); {
	case ratio == 1:
		m.Layout, m.Bilinear = model.EqualArea, false
	case math.Abs(ratio-2) > 0.02:
		b.log.Warnf(file, "a latitude-longitude sky is twice as wide as it is high, and this is %dx%d, so it is stretched", m.Width, m.Height)
	}
	var repaired int
	if m.Pixels, repaired = skyPixels(image.Linear().Floats); repaired > 0 {
		b.log.Warnf(file, "%d values are not finite; using zero for NaN, and the largest finite value for infinity", repaired)
	}
	toWorld := geom.FromColumns(b.axes.right.Neg(), b.axes.front.Neg(), b.axes.up, geom.Vec{})
	return model.Light{Kind: model.Sky, ToWorld: toWorld, Scale: 1, Map: m}, nil
}

// skyPixels returns colours that are finite and not negative, and how many values were
// not finite. A sun that is saved in half precision often overflows.
func skyPixels(values []float32) (pixels []spectrum.RGB, repaired int) {
	var largest float32
	for _, x := range values {
		if geom.Abs(x) <= math.MaxFloat32 {
			largest = max(largest, x)
		} else {
			repaired++
		}
	}
	channel := func(x float32) float32 {
		if x > 0 {
			return min(x, largest, maxRadiance)
		}
		return 0
	}
	pixels = make([]spectrum.RGB, len(values)/3)
	for i := range pixels {
		pixels[i] = spectrum.RGB{R: channel(values[3*i]), G: channel(values[3*i+1]), B: channel(values[3*i+2])}
	}
	return pixels, repaired
}

// studioSky returns the radiance ambient + key × cos⁴θ, where θ is the angle to a direction
// above the viewer's left shoulder. A surface that faces it has irradiance π(ambient + key/3).
// A sun takes the place of the key light.
func (b *builder) studioSky() model.Light {
	const ambient, key, height = 0.15, 3, 64
	if b.Sun != nil {
		return uniformSky(white.Scale(ambient))
	}
	m := &model.SkyMap{Layout: model.LatLong, Width: 2 * height, Height: height}
	for row := range height {
		cos := max(0, math.Cos(math.Pi*(float64(row)+0.5)/height))
		grey := white.Scale(float32(ambient + key*math.Pow(cos, 4)))
		m.Pixels = append(m.Pixels, slices.Repeat([]spectrum.RGB{grey}, m.Width)...)
	}
	viewer := b.viewer()
	towardsKey := viewer.Vector(geom.V(-2, 3, -3)).Unit()
	return model.Light{Kind: model.Sky, ToWorld: pointing(towardsKey), Scale: 1, Map: m}
}
