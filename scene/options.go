package scene

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/scene/internal/stage"
)

// Options change a scene as it is loaded. The zero value leaves it as its file has it.
//
// Directions are given by a scene's right, up and front. For a model these are +x, +y
// and +z. For a pbrt scene they are the axes nearest to its camera's right and up, and
// to the way back towards it. An azimuth is in degrees from the front towards the right.
// Colours are linear sRGB.
type Options struct {
	// Camera is one of the names that [Scene.Cameras] gives, or a number from one.
	Camera string

	// Up is the axis of a model's file that is vertical: "x", "y" or "z", or one of them after "-". The model is
	// turned, with its cameras and lights, so that +y takes its place. If Up is empty, that is z for STL
	// and for files that name a writer which is known to have z up, and otherwise y.
	Up string

	Sky Sky
	Sun *Sun

	// NoSun takes away the scene's own distant lights. With no Sun, it also leaves a Daylight sky without one.
	NoSun bool

	// SunSize, if set, is the diameter in degrees of every sun: the Sun, a Daylight sky's, and the scene's own distant lights.
	SunSize *float64

	// Ground, if set, is the reflectance of a wide floor under the lowest point of the scene.
	Ground *[3]float64

	// OnRead, if set, is told of each file that has been read. Several goroutines may call it at once.
	OnRead func(path string, bytes int)

	// OnMissing, if set, is told in the same way of each file that was looked for, and is not there.
	OnMissing func(path string)
}

// Sky changes the light that comes from all around. At most one of Image, Colour, Studio and
// Daylight may be set, and it replaces the scene's own sky.
type Sky struct {
	// Image is a file of the operating system, also for LoadFS. It holds latitude and
	// longitude or, if it is square, the equal-area map of pbrt-v4.
	Image string

	Colour *[3]float64 // a uniform radiance; black for no sky
	Studio bool        // the soft light that a model gets if it has none of its own

	// Daylight is the clear sky that goes with the Sun, which gets the colour and the brightness that it has at
	// its height. It replaces the scene's own suns too. With no Sun it takes the place of the brightest of them.
	Daylight bool

	// These apply to whichever sky there is.
	Rotation float64 // added to its azimuths
	Strength float64 // multiplies its radiance; zero means one
}

// Sun is a distant light. It is white, unless the sky is Daylight.
type Sun struct {
	Azimuth, Elevation float64 // in degrees
	Strength           float64 // the irradiance, as in Blender; zero means 3
}

// maxStrength is far above the sun's 100,000 lux, and keeps products within single precision.
const maxStrength = 1e9

// Check reports what is wrong with the options, whatever the scene. Load does so too.
func (o Options) Check() error {
	sky := o.Sky
	chosen := []bool{sky.Image != "", sky.Colour != nil, sky.Studio, sky.Daylight}
	if slices.Contains(chosen[slices.Index(chosen, true)+1:], true) {
		return errors.New("a sky is one of an image, a colour, the studio's and daylight")
	}
	if _, known := stage.Verticals[o.up()]; o.Up != "" && !known {
		return fmt.Errorf("the axis that is up must be x, y, z, -x, -y or -z, not %q", o.Up)
	}
	sun := cmp.Or(o.Sun, new(Sun))
	return cmp.Or(
		checkColour("the sky's colour", sky.Colour, maxStrength),
		checkColour("the ground's colour", o.Ground, 1),
		checkRange("the sky's strength", sky.Strength, 0, maxStrength),
		checkRange("the sun's strength", sun.Strength, 0, maxStrength),
		checkRange("the sun's elevation", sun.Elevation, -90, 90),
		checkRange("the sun's size", *cmp.Or(o.SunSize, new(float64)), 0, 180),
		checkAngle("the sky's rotation", sky.Rotation),
		checkAngle("the sun's azimuth", sun.Azimuth),
	)
}

// up returns Up as package stage spells it.
func (o Options) up() string { return strings.TrimPrefix(strings.ToLower(o.Up), "+") }

func checkRange(what string, x, lo, hi float64) error {
	if x >= lo && x <= hi {
		return nil
	}
	return fmt.Errorf("%s must be between %v and %v, not %v", what, lo, hi, x)
}

func checkAngle(what string, degrees float64) error {
	if math.IsNaN(degrees) || math.IsInf(degrees, 0) {
		return fmt.Errorf("%s must be a number of degrees, not %v", what, degrees)
	}
	return nil
}

func checkColour(what string, c *[3]float64, hi float64) error {
	if c == nil {
		return nil
	}
	return cmp.Or(checkRange(what, c[0], 0, hi), checkRange(what, c[1], 0, hi), checkRange(what, c[2], 0, hi))
}
