package render_test

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene"
)

// lampScene loads a scene that may name "a.ies", whose intensity falls from 8 candelas on its axis to 2 at right angles.
func lampScene(t *testing.T, view string, depth int, world string) *scene.Scene {
	t.Helper()
	return quietScene(t, view, depth, world, fstest.MapFS{
		"a.ies": {Data: []byte("TILT=NONE\n1 -1 2 3 1 1 2 0 0 0 1 1 0  0 90 180  0  4 1 0")},
	})
}

// The camera sees one point of a white wall, a mirror or a sheet of glass, at (0, 0, 2). The lamps face it from the origin.
func TestLampsGiveKnownAnswers(t *testing.T) {
	const (
		white  = `Material "diffuse" "rgb reflectance" [1 1 1] `
		mirror = `Material "conductor" "rgb reflectance" [1 1 1] `
		wall   = ` Translate 0 0 2 Shape "disk" "float radius" 9 `
		soot   = `MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_a" [.25 .25 .25] "rgb sigma_s" [0 0 0] MediumInterface "m" `
		haze   = `MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_a" [0 0 0] "rgb sigma_s" [.25 .25 .25] MediumInterface "m" `
		ahead  = ` "point3 from" [0 0 1] "point3 to" [0 0 0] `
		seen   = ` "bool visibletocamera" true `
	)
	corner := math.Atan(1/math.Sqrt(5)) / math.Sqrt(5) / math.Pi // the form factor of a unit square, from 2 below its corner
	for name, c := range map[string]struct {
		medium, world string
		want          float64
	}{
		"a ball lights as a point does":   {"", `LightSource "point" "float radius" 1 ` + white + wall, 1 / (4 * math.Pi)},
		"a soft ball lights as a disc":    {"", `LightSource "point" "float radius" 1 "bool softfalloff" true ` + white + wall, 1 / (5 * math.Pi)},
		"a ball lights what is inside it": {"", `LightSource "point" "float radius" 3 ` + white + wall, 1 / (9 * math.Pi)},
		"a ball fills a narrow beam": {
			"", `LightSource "spot" "float radius" 1 "float coneangle" 20 "float conedeltaangle" 0 ` + white + wall, math.Pow(math.Sin(math.Pi/9), 2) / math.Pi,
		},
		"a profile has its candelas": {"", `LightSource "point" "string ies" "a.ies" ` + white + wall, 8 / (4 * math.Pi)},
		"a profile is turned": {
			"", `LightSource "point" "string ies" "a.ies" "point3 to" [1 0 1] ` + white + wall, 5 / (4 * math.Pi),
		},
		"a rectangle":                {"", `LightSource "rectangle" "float width" 2 "float height" 2 ` + white + wall, 4 * corner},
		"a disk":                     {"", `LightSource "disk" "float radius" 1 ` + white + wall, 1.0 / 5},
		"a spread keeps the power":   {"", `LightSource "disk" "float radius" 1 "float spread" 30 ` + white + wall, 1},
		"so does no spread at all":   {"", `LightSource "rectangle" "float spread" 0 ` + white + wall, 1},
		"a sun has its irradiance":   {"", `LightSource "distant" "float angle" 70 ` + white + wall, 1 / math.Pi},
		"a sun shines beside a sky":  {"", `LightSource "distant" "float angle" 1 LightSource "infinite" ` + white + wall, 1 + 1/math.Pi},
		"a lamp casts no shadow":     {"", `LightSource "point" LightSource "disk" "point3 from" [0 0 1] "point3 to" [0 0 0] ` + white + wall, 1 / (4 * math.Pi)},
		"a mirror shows every lamp":  {"", `LightSource "disk" LightSource "point" "float radius" 1 LightSource "distant" "float angle" 60 ` + mirror + wall, 1 + 5/math.Pi},
		"the camera sees some lamps": {"", `LightSource "disk"` + ahead + `LightSource "disk" "float scale" 2` + ahead + seen + `LightSource "infinite"`, 3},
		"and some suns": {
			"", `LightSource "distant" "float angle" 60` + ahead + `LightSource "distant" "float angle" 180` + ahead + seen, 1 / math.Pi,
		},
		"and a sky of its own": {"", `LightSource "infinite" "bool visibletocamera" false LightSource "infinite" "float scale" 3 "bool onlycamera" true`, 3},
		"which lights nothing": {
			"", `LightSource "infinite" "bool visibletocamera" false LightSource "infinite" "float scale" 3 "bool onlycamera" true ` + white + wall, 1,
		},
		"soot dims a lamp in a mirror": {soot, `MediumInterface "m" LightSource "disk" ` + mirror + wall, math.Exp(-1)},
		"haze dims a lamp in view":     {haze, `MediumInterface "m" LightSource "disk" "float radius" 0.01` + ahead + seen, math.Exp(-0.25)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := lampScene(t, c.medium+`Camera "perspective" "float fov" 0.1`, 1, c.world)
			for method, o := range methods {
				if method == "path" || testenv.IsFull() && method != "chains-only" {
					if got := average(means(takes(t, s, o, 1, 64), everywhere)); !(math.Abs(got/c.want-1) < 0.01) {
						t.Errorf("%s gives %.4f, want %.4f", method, got, c.want)
					}
				}
			}
		})
	}
}

// Daylight gives a level surface the sun's strength, less what a longer way through the air takes, and the sky's light besides.
func TestDaylightFollowsTheSun(t *testing.T) {
	testenv.Slow(t)
	const floor = `LookAt 0 1 -1  0 0 0  0 1 0 Camera "perspective" WorldBegin LightSource "distant" "point3 from" [0 1 1] "point3 to" [0 0 0] "float scale" 5
		Material "diffuse" "rgb reflectance" [1 1 1] Rotate 90 1 0 0 Shape "disk" "float radius" 2`
	daylight, eye := scene.Sky{Daylight: true}, [3]float64{0, 1, 0}
	look := func(o scene.Options, at [3]float64) float64 {
		return radianceAlong(t, stage(t, o, "s.pbrt", floor), eye, at)
	}
	own := look(scene.Options{Sky: daylight}, [3]float64{})
	given := look(scene.Options{Sky: daylight, Sun: &scene.Sun{Azimuth: 180, Elevation: 45, Strength: 5}}, [3]float64{})
	if direct := 5 * math.Sqrt(0.5) / math.Pi; !(math.Abs(own/given-1) < 1e-3 && own > direct && own < 1.2*direct) {
		t.Errorf("the floor has %.4f under the scene's sun and %.4f under the same one given, of which %.4f is direct", own, given, direct)
	}

	// An azimuth of 90 degrees is to the right, along +x. The sky glows around the sun, whose disc the camera sees.
	turned := scene.Options{Sky: scene.Sky{Daylight: true, Rotation: 30}, Sun: &scene.Sun{Azimuth: 60, Elevation: 45}}
	s := stage(t, turned, "s.pbrt", floor)
	disc, beside, opposite := radianceAlong(t, s, eye, [3]float64{1, 2, 0}), radianceAlong(t, s, eye, [3]float64{1, 2, 0.1}), radianceAlong(t, s, eye, [3]float64{-1, 2, 0})
	if !(disc > 1000*beside && beside > 4*opposite) {
		t.Errorf("the radiance is %.3g at the sun, %.3g beside it and %.3g opposite", disc, beside, opposite)
	}
}

// The lamps are large and near, so that every strategy has a share, and a wrong density in any sets the integrators apart.
func TestIntegratorsAgreeOnLamps(t *testing.T) {
	testenv.Slow(t)
	const (
		pinhole = `Camera "perspective" "float fov" 60 `
		fog     = `MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_s" [0.1 0.2 0.5] "rgb sigma_a" [0.2 0.1 0] MediumInterface "m" `
		placed  = ` "point3 from" [-1 1.3 2.4] "point3 to" [0.3 -0.5 2.6] `
		glass   = ` Material "dielectric" Translate 0.2 0 2.5 Shape "sphere" "float radius" 0.6 `
		floor   = ` Shape "trianglemesh" "point3 P" [-5 -1 0  5 -1 0  0 -1 7] `
	)
	for name, c := range map[string]struct{ view, world string }{
		"ball":                {pinhole, room + `LightSource "point" "float radius" 0.9 "point3 from" [-1 1 3.3]` + glass},
		"soft ball":           {pinhole, room + `LightSource "point" "float radius" 1.2 "bool softfalloff" true "point3 from" [-1 1 3]` + glass},
		"spot with a profile": {pinhole, room + `LightSource "spot" "float radius" 0.9 "float coneangle" 80 "string ies" "a.ies"` + placed + glass},
		"rectangle":           {pinhole, room + `LightSource "rectangle" "float width" 2 "float height" 1.5 "float spread" 140` + placed + glass},
		"sun and sky":         {pinhole, `LightSource "distant" "float angle" 40` + placed + `LightSource "infinite" "float scale" 0.1` + floor + glass},
		"two lamps in fog": {fog + pinhole, `MediumInterface "m" ` + room + `LightSource "disk" "float spread" 120` + placed +
			`LightSource "point" "float radius" 0.8 "bool softfalloff" true "bool visibletocamera" true "point3 from" [1 -1 2]`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkQuartersAgree(t, lampScene(t, c.view, 4, c.world))
		})
	}
}
