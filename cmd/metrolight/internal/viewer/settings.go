package viewer

import (
	"reflect"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
)

// Flags names those of "metrolight render" that the page controls, and that the viewer writes into the command itself.
var Flags = []string{
	"sky", "sky-strength", "sky-rotation", "sun", "sun-size", "ground",
	"look-from", "look-at", "fov", "f-stop", "focus", "white-balance",
}

// settings are all that the page may change, but for the look.
type settings struct {
	staging staging // needs a load
	camera  camera  // needs only a new render
}

// camera is never changed through its pointers, so its copies are independent.
type camera struct {
	render.View
	whiteBalance float64
	lightGroups  bool // are kept apart, for the page to relight
}

func settingsOf(c *Config) settings {
	return settings{stagingOf(&c.Staging), camera{c.Options.View, c.Options.WhiteBalance, c.Options.MayRelight}}
}

func (c *camera) isSame(d *camera) bool { return reflect.DeepEqual(c, d) }

func (c *camera) hasFocus() bool { return c.FocusOn != nil || c.FocusDistance != 0 }

func (c *camera) flags() (flags flagList) {
	flags.addPoint("look-from", c.From)
	flags.addPoint("look-at", c.At)
	flags.addIf(c.FOV != 0, "fov", c.FOV)
	flags.addIf(c.FStop != 0, "f-stop", c.FStop)
	flags.addIf(c.FocusDistance != 0, "focus", c.FocusDistance)
	flags.addPoint("focus", c.FocusOn)
	flags.addIf(c.whiteBalance != 0, "white-balance", c.whiteBalance)
	return flags
}

// controls are the settings that the page has an input for. A request may give any of them.
type controls struct {
	staging

	// Each is zero for the scene's own.
	FOV          float64 `json:"fov"`
	FStop        float64 `json:"f_stop"`
	WhiteBalance float64 `json:"white_balance"`

	LightGroups bool `json:"light_groups"`
}

func (s *settings) controls() controls {
	return controls{s.staging, s.camera.FOV, s.camera.FStop, s.camera.whiteBalance, s.camera.lightGroups}
}

func (v *Viewer) setControls(s *settings, r preview.Request) error {
	c := s.controls()
	if err := preview.Decode(r, &c); err != nil {
		return err
	}
	s.staging, s.camera.FOV, s.camera.FStop = c.staging, c.FOV, c.FStop
	s.camera.whiteBalance, s.camera.lightGroups = c.WhiteBalance, c.LightGroups
	return s.staging.check(v.config.Staging)
}

// flagList is words of a command. Its numbers read back exactly.
type flagList []string

func (l *flagList) addText(name, text string) { *l = append(*l, "--"+name+"="+text) }

func (l *flagList) add(name string, numbers ...float64) {
	words := make([]string, len(numbers))
	for i, x := range numbers {
		words[i] = strconv.FormatFloat(x, 'f', -1, 64)
	}
	l.addText(name, strings.Join(words, ","))
}

func (l *flagList) addIf(isSet bool, name string, x float64) {
	if isSet {
		l.add(name, x)
	}
}

func (l *flagList) addPoint(name string, p *[3]float64) {
	if p != nil {
		l.add(name, p[:]...)
	}
}

func (l *flagList) addColour(name string, c [3]float64) {
	if c[0] == c[1] && c[1] == c[2] {
		l.add(name, c[0])
	} else {
		l.add(name, c[:]...)
	}
}
