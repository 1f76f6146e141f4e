package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/scene"
)

// What --sun and --ground mean with no value.
const (
	defaultSun    = "-50,40" // above the viewer's left shoulder
	defaultGround = "0.4"
)

// registerStaging adds the flags that choose a scene's camera, sky, sun and ground.
func registerStaging(cmd *cobra.Command, o *scene.Options) {
	flags := cmd.Flags()
	flags.StringVar(&o.Camera, "camera", "", "use the camera of this `NAME` or number in a glTF or .blend file (default the first, or the active one)")
	flags.StringVar(&o.Up, "up", "", "the `AXIS` of a model that is vertical: x, y, z, -x, -y or -z (default from the file, or y)")
	flags.Var(&textFlag{parse: func(text string) error { return parseSky(text, &o.Sky) }}, "sky",
		"replace the `SKY` with an image (.hdr, .exr), a colour, daylight, studio or none")
	flags.Float64Var(&o.Sky.Rotation, "sky-rotation", 0, "turn the sky about the vertical by `DEGREES`")
	flags.Float64Var(&o.Sky.Strength, "sky-strength", 1, "multiply the sky's light by `X`")
	flags.Var(&textFlag{parse: func(text string) error { return parseSun(text, o) }}, "sun",
		"add a sun at `AZ,EL` degrees from the front and above the horizon; a third number is its strength; none takes the scene's away")
	flags.Var(&textFlag{parse: func(text string) (err error) { o.SunSize, err = parseSunSize(text); return err }}, "sun-size",
		"make every sun a disc so many `DEGREES` across, for soft shadows; the real one is 0.53")
	flags.Var(&textFlag{parse: func(text string) (err error) { o.Ground, err = parseGround(text); return err }}, "ground",
		"lay a floor of this `COLOUR` under the scene")
	cmd.Flag("sun").NoOptDefVal, cmd.Flag("ground").NoOptDefVal = defaultSun, defaultGround
}

// textFlag is a flag that keeps its text, so that submit can hand it on.
type textFlag struct {
	text  string
	parse func(text string) error
}

func (f *textFlag) Type() string   { return "text" }
func (f *textFlag) String() string { return f.text }

func (f *textFlag) Set(text string) error {
	f.text = text
	return f.parse(text)
}

func parseSky(text string, sky *scene.Sky) error {
	sky.Image, sky.Colour, sky.Studio, sky.Daylight = "", nil, false, false
	switch colour, err := quantity.Colour(text); {
	case strings.EqualFold(text, "none"):
		sky.Colour = new([3]float64)
	case strings.EqualFold(text, "studio"):
		sky.Studio = true
	case strings.EqualFold(text, "daylight"):
		sky.Daylight = true
	case err == nil:
		sky.Colour = &colour
	case filepath.Ext(text) != "" && quantity.Numbers(text) == nil || isFile(text):
		sky.Image = text
	default:
		return fmt.Errorf("%w; or an image, daylight, studio or none", err)
	}
	return nil
}

func parseSun(text string, o *scene.Options) error {
	o.Sun, o.NoSun = nil, strings.EqualFold(text, "none")
	switch x := quantity.Numbers(text); {
	case o.NoSun:
	case len(x) == 2:
		o.Sun = &scene.Sun{Azimuth: x[0], Elevation: x[1]}
	case len(x) == 3 && x[2] > 0:
		o.Sun = &scene.Sun{Azimuth: x[0], Elevation: x[1], Strength: x[2]}
	default:
		return errors.New("want an azimuth and an elevation in degrees, and perhaps a strength above zero, such as -50,40 or 120,10,5")
	}
	return nil
}

func parseSunSize(text string) (*float64, error) {
	degrees, err := quantity.Number(text)
	return &degrees, err
}

func parseGround(text string) (*[3]float64, error) {
	if strings.EqualFold(text, "none") {
		return nil, nil
	}
	colour, err := quantity.Colour(text)
	return &colour, err
}

var numeric = regexp.MustCompile(`^([-+]?\.?\d|#)`)

// attachValues joins --sun and --ground to their values. After a space, the value of a flag
// that needs none would be parsed as an argument, or as a flag if it is negative.
func attachValues(args []string) []string {
	args = slices.Clone(args)
	for i := 0; i+1 < len(args) && args[i] != "--"; i++ {
		if args[i] != "--sun" && args[i] != "--ground" {
			continue
		}
		next := args[i+1]
		if _, err := parseGround(next); (err == nil || numeric.MatchString(next)) && !isFile(next) {
			args = slices.Replace(args, i, i+2, args[i]+"="+next)
		}
	}
	return args
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}
