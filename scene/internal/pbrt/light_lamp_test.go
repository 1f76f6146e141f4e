package pbrt

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// readLamp reads a scene that may name IES files of 10 candelas all round.
func readLamp(text string) (*model.Scene, error) {
	const numbers = "\n1 1000 1 2 1 1 2 0 0 0 1 1 20  0 180  0  10 10"
	s, warnings, err := Read(source.FS(fstest.MapFS{
		"s.pbrt":           {Data: []byte(text)},
		"even.ies":         {Data: []byte("TILT=NONE" + numbers)},
		"lamps/tilted.ies": {Data: []byte("TILT=lamp.tlt" + numbers)},
		"lamps/lamp.tlt":   {Data: []byte("1 2  0 90  1 0.5")},
		"lost.ies":         {Data: []byte("TILT=lost.tlt" + numbers)},
		"cut.ies":          {Data: []byte("TILT=NONE\n1 1000")},
	}), "s.pbrt")
	if err == nil && len(warnings) > 0 {
		err = fmt.Errorf("warnings: %v", warnings)
	}
	return s, err
}

func TestScalesOfLamps(t *testing.T) {
	for text, want := range map[string]float32{
		`LightSource "point" "float radius" 3 "float power" 1`:                  1 / (4 * geom.Pi),
		`LightSource "point" "string ies" "even.ies" "float power" 1`:           1 / (40 * geom.Pi),
		`LightSource "spot" "string ies" "lamps/tilted.ies" "float iestilt" 45`: 0.75,
		`Scale 2 3 5 LightSource "rectangle" "float width" 4 "float power" 1`:   1 / (24 * geom.Pi),
		`LightSource "disk" "float radius" 2 "float spread" 10 "float power" 1`: 1 / (4 * geom.Pi * geom.Pi),
		`LightSource "disk" "float width" 2 "float height" 6 "float power" 1`:   1 / (3 * geom.Pi * geom.Pi),
		`LightSource "distant" "float angle" 20 "float illuminance" 4`:          4,
	} {
		s, err := readLamp(world + text)
		if err != nil {
			t.Fatal(err)
		}
		if l := s.Lights[0]; !near(l.Scale, want) || !l.HiddenFromCamera {
			t.Errorf("%s: the scale is %v, want %v; hidden is %v", text, l.Scale, want, l.HiddenFromCamera)
		}
	}
}

func TestLampsTakeTheirPlaceAndSize(t *testing.T) {
	const aim = ` "string ies" "even.ies" "point3 from" [0 1 0] "point3 to" [0 0 0] `
	s, err := readLamp(world + `Scale 1 2 4 LightSource "point" "float radius" 3 Identity LightSource "point"` + aim + `LightSource "spot"` + aim)
	if err != nil {
		t.Fatal(err)
	}
	if !near(s.Lights[0].Radius, 6) || s.Revision != 2 {
		t.Errorf("the radius is %v, and the revision %d", s.Lights[0].Radius, s.Revision)
	}
	for _, l := range s.Lights[1:] {
		if x, z := l.ToWorld.Vector(v(1, 0, 0)), l.ToWorld.Vector(v(0, 0, 1)); !nearVec(x, v(1, 0, 0)) || !nearVec(z, v(0, -1, 0)) {
			t.Errorf("a profile that is aimed downwards has x along %v and z along %v", x, z)
		}
	}
	if s, err = readLamp(world + `LightSource "point" LightSource "spot" LightSource "distant" LightSource "infinite"`); err != nil || s.Revision != 0 {
		t.Errorf("pbrt's own lights have changed their look, or give the error %v", err)
	}
}

func TestFaultsOfLampsAndClipping(t *testing.T) {
	for text, want := range map[string]string{
		world + `LightSource "point" "float radius" -1`:                      `"float radius" must be from 0 to 1e9`,
		world + `Scale 1e5 1e5 1e5 LightSource "point" "float radius" 1e6`:   "too far to trace",
		world + `LightSource "point" "float radius" 1e-6 "float scale" 1e30`: "too large for single precision",
		world + `LightSource "rectangle" "float width" 0`:                    `"float width" must be from 1e-9`,
		world + `Scale 1e-3 1e-3 1 LightSource "disk" "float radius" 1e-9`:   "too small to trace",
		world + `LightSource "disk" "float spread" 181`:                      `"float spread" must be from 0 to 180`,
		world + `LightSource "point" "string ies" "cut.ies"`:                 "cut.ies:2:7: the file ends where the candela multiplier should be",
		world + `LightSource "point" "string ies" "lost.ies"`:                "the TILT of lost.ies: lost.tlt",
		world + `LightSource "point" "string ies" "none.ies"`:                "none.ies",
		`Camera "perspective" "float near" 2 "float far" 1 WorldBegin`:       `"far" must be greater than "near"`,
		`Camera "spherical" "float window" [0.5 0.25 0 1] WorldBegin`:        "two rising pairs",
	} {
		if _, err := readLamp(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %q", text, err, want)
		}
	}
}
