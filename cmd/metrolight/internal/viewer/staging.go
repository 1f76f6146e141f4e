package viewer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/scene"
)

// staging is the sky, the sun and the ground as the page has them. It has no place for the name of a file:
// the only image that can be chosen is the command line's. A value that does not apply is kept until it does again.
type staging struct {
	Sky         skyKind    `json:"sky"`
	SkyColour   [3]float64 `json:"sky_colour"`
	SkyStrength float64    `json:"sky_strength"`
	SkyRotation float64    `json:"sky_rotation"`

	Sun          sunKind `json:"sun"`
	SunAzimuth   float64 `json:"sun_azimuth"`
	SunElevation float64 `json:"sun_elevation"`
	SunStrength  float64 `json:"sun_strength"` // zero for the usual
	SunSize      float64 `json:"sun_size"`     // or ownSize

	Ground       bool       `json:"ground"`
	GroundColour [3]float64 `json:"ground_colour"`
}

type skyKind string

// The last three are values of --sky too.
const (
	ownSky      skyKind = "own"
	imageSky    skyKind = "image"
	colourSky   skyKind = "colour"
	daylightSky skyKind = "daylight"
	studioSky   skyKind = "studio"
	noSky       skyKind = "none"
)

type sunKind string

const (
	ownSun   sunKind = "own"
	addedSun sunKind = "added"
	noSun    sunKind = "none"
)

// ownSize leaves each sun the size that it has.
const ownSize = -1

func stagingOf(o *scene.Options) staging {
	s := staging{
		Sky: ownSky, SkyColour: [3]float64{1, 1, 1}, SkyStrength: cmp.Or(o.Sky.Strength, 1), SkyRotation: o.Sky.Rotation,
		Sun: ownSun, SunAzimuth: -50, SunElevation: 40, SunSize: *cmp.Or(o.SunSize, new(float64(ownSize))),
		Ground: o.Ground != nil, GroundColour: *cmp.Or(o.Ground, &[3]float64{0.4, 0.4, 0.4}),
	}
	switch sky := o.Sky; {
	case sky.Image != "":
		s.Sky = imageSky
	case sky.Daylight:
		s.Sky = daylightSky
	case sky.Studio:
		s.Sky = studioSky
	case sky.Colour != nil && *sky.Colour == [3]float64{}:
		s.Sky = noSky
	case sky.Colour != nil:
		s.Sky, s.SkyColour = colourSky, *sky.Colour
	}
	if sun := o.Sun; sun != nil {
		s.Sun, s.SunAzimuth, s.SunElevation, s.SunStrength = addedSun, sun.Azimuth, sun.Elevation, sun.Strength
	} else if o.NoSun {
		s.Sun = noSun
	}
	return s
}

// options lays s over those of the command line.
func (s staging) options(o scene.Options) scene.Options {
	image := o.Sky.Image
	o.Sky = scene.Sky{Daylight: s.Sky == daylightSky, Studio: s.Sky == studioSky, Strength: s.SkyStrength, Rotation: s.SkyRotation}
	switch s.Sky {
	case imageSky:
		o.Sky.Image = image
	case colourSky:
		o.Sky.Colour = &s.SkyColour
	case noSky:
		o.Sky = scene.Sky{Colour: new([3]float64)}
	}
	o.Sun, o.NoSun, o.SunSize, o.Ground = nil, s.Sun == noSun, nil, nil
	if s.Sun == addedSun {
		o.Sun = &scene.Sun{Azimuth: s.SunAzimuth, Elevation: s.SunElevation, Strength: s.SunStrength}
	}
	if s.SunSize != ownSize {
		o.SunSize = &s.SunSize
	}
	if s.Ground {
		o.Ground = &s.GroundColour
	}
	return o
}

// flags returns those that give the same options.
func (s staging) flags(image string) (flags flagList) {
	switch s.Sky {
	case ownSky:
	case imageSky:
		flags.addText("sky", image)
	case colourSky:
		flags.addColour("sky", s.SkyColour)
	default:
		flags.addText("sky", string(s.Sky))
	}
	flags.addIf(s.Sky != noSky && s.SkyStrength != 1, "sky-strength", s.SkyStrength)
	flags.addIf(s.Sky != noSky && s.SkyRotation != 0, "sky-rotation", s.SkyRotation)
	switch {
	case s.Sun == noSun:
		flags.addText("sun", string(noSun))
	case s.Sun == addedSun && s.SunStrength == 0:
		flags.add("sun", s.SunAzimuth, s.SunElevation)
	case s.Sun == addedSun:
		flags.add("sun", s.SunAzimuth, s.SunElevation, s.SunStrength)
	}
	flags.addIf(s.SunSize != ownSize, "sun-size", s.SunSize)
	if s.Ground {
		flags.addColour("ground", s.GroundColour)
	}
	return flags
}

// check reports what a request has got wrong, given the options of the command line.
func (s staging) check(given scene.Options) error {
	switch skies := []skyKind{ownSky, imageSky, colourSky, daylightSky, studioSky, noSky}; {
	case !slices.Contains(skies, s.Sky):
		return fmt.Errorf("there is no sky %q: choose from %v", s.Sky, skies)
	case s.Sky == imageSky && given.Sky.Image == "":
		return errors.New("the image of a sky is named on the command line, with --sky")
	case s.Sun != ownSun && s.Sun != addedSun && s.Sun != noSun:
		return fmt.Errorf("there is no sun %q: choose %s, %s or %s", s.Sun, ownSun, addedSun, noSun)
	case s.SkyStrength == 0:
		return errors.New("the sky's strength must be more than zero")
	}
	return s.options(given).Check()
}
