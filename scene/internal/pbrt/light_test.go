package pbrt

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func TestLuminanceOfLights(t *testing.T) {
	for text, want := range map[string]float32{
		`"point"`: 1,
		`"point" "rgb I" [0 2 0] "float scale" 3`:                               6 * 0.7152,
		`"point" "rgb I" [2 2 2] "float power" 10`:                              20 / (4 * geom.Pi),
		`"point" "blackbody I" 2700`:                                            1,
		`"point" "blackbody I" [2700 5]`:                                        5,
		`"point" "spectrum I" [400 7 700 9]`:                                    1,
		`"point" "spectrum I" [400 0 700 0]`:                                    0,
		`"point" "spectrum I" "flat.spd"`:                                       1,
		`"point" "xyz I" [2 2 2]`:                                               2,
		`"distant" "float illuminance" 4`:                                       4,
		`"infinite" "float illuminance" 4`:                                      4 / geom.Pi,
		`"spot" "float coneangle" 90 "float conedeltaangle" 30 "float power" 3`: 3 / (2 * geom.Pi * 0.75),
	} {
		l := clean(t, world+"LightSource "+text).Lights[0]
		if got := l.Scale * l.Spectrum.Luminance(); !near(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestV3LightsAreNotNormalised(t *testing.T) {
	for text, want := range map[string]float32{
		`"spectrum I" "flat.spd"`:                 2,
		`"blackbody I" [2700 5]`:                  5 * spectrum.Blackbody(2700).Luminance(),
		`"color I" [2 2 2] "color scale" [3 3 3]`: 6,
		`"color I" [2 2 2] "color scale" [1 2 1]`: 2 * 1.7152,
	} {
		l := clean(t, worldV3+`LightSource "point" `+text+" WorldEnd").Lights[0]
		if got := l.Scale * l.Spectrum.Luminance(); !near(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestColorSpace(t *testing.T) {
	const green = `"rgb I" [.2 .8 .2]`
	wide, _ := spectrum.SpaceNamed("rec2020")
	want := wide.ToSRGB().Apply(spectrum.RGB{R: 0.2, G: 0.8, B: 0.2}).G
	for _, text := range []string{
		`ColorSpace "rec2020" LightSource "point" ` + green,
		`ColorSpace "rec2020" Attribute "light" ` + green + ` ColorSpace "srgb" LightSource "point"`,
	} {
		if got := clean(t, world+text).Lights[0].Spectrum.RGB().G; !near(got, want) {
			t.Errorf("%s: green is %v, want %v", text, got, want)
		}
	}
}

func TestPlacesOfLights(t *testing.T) {
	const aim = ` "point3 from" [1 2 3] "point3 to" [5 2 3] `
	lights := clean(t, world+`Rotate 90 0 0 1 LightSource "point" "point3 from" [1 2 3] LightSource "spot"`+aim+`LightSource "distant"`+aim).Lights
	for i, want := range [][2]geom.Vec{{v(-2, 1, 3), v(0, 0, 1)}, {v(-2, 1, 3), v(0, 1, 0)}, {{}, v(0, -1, 0)}} {
		if origin, z := lights[i].ToWorld.Origin(), lights[i].ToWorld.Vector(v(0, 0, 1)); !nearVec(origin, want[0]) || !nearVec(z, want[1]) {
			t.Errorf("light %d is at %v with z along %v, want %v", i, origin, z, want)
		}
	}
	if spot := lights[1]; !near(spot.FalloffStart, geom.Radians(25)) || !near(spot.FalloffEnd, geom.Radians(30)) {
		t.Errorf("the spot fades from %v to %v", spot.FalloffStart, spot.FalloffEnd)
	}
}

func TestSkyMaps(t *testing.T) {
	for text, want := range map[string]struct {
		layout model.SkyLayout
		green  float32
	}{
		`"string filename" "square.pfm" "float scale" 3`:       {model.EqualArea, 6},
		`"string mapname" "square.pfm" "color L" [1 2 3]`:      {model.LatLong, 4},
		`"string filename" "square.pfm" "float illuminance" 1`: {model.EqualArea, 2 / geom.Pi}, // twice what it should be, as in pbrt-v4
		`"string mapname" "wide.pfm" "float illuminance" 1`:    {model.LatLong, 2 / geom.Pi},
	} {
		l := clean(t, world+`LightSource "infinite" `+text).Lights[0]
		if green := l.Scale * l.Map.Pixels[0].G; l.Map.Layout != want.layout || geom.Abs(green/want.green-1) > 0.02 {
			t.Errorf("%s: got layout %v and %v, want %+v", text, l.Map.Layout, green, want)
		}
	}
}

func TestAreaLights(t *testing.T) {
	e := lastShape(t, world+`AreaLightSource "diffuse" "blackbody L" 3000 "float scale" 2 "bool twosided" "true" "float power" 5`+ball).Emission
	if !near(e.Scale*e.Radiance.MeanLuminance(), 2) || !e.TwoSided || e.Power != 5 {
		t.Errorf("got %+v", e)
	}
	e = lastShape(t, world+`AreaLightSource "diffuse" "float power" 6 Shape "bilinearmesh" "point3 P" [0 0 0 1 0 0 0 1 0 1 1 0]`).Emission
	if e.Power != 3 {
		t.Errorf("each half of a patch has a power of %v", e.Power)
	}
	e = lastShape(t, world+`AreaLightSource "diffuse" "string filename" "textures/tall.png" "float power" 1`+ball).Emission
	if ratio := colorAt(e.Radiance, 0.5, 0) / colorAt(e.Radiance, 0.5, 1); !near(ratio, srgbHalf) || !near(e.Scale, 2/(1+srgbHalf)) {
		t.Errorf("the bottom of the image is %v of the top, and the scale is %v", ratio, e.Scale)
	}
	if e = lastShape(t, world+`AttributeBegin AreaLightSource "diffuse" AttributeEnd`+ball).Emission; e != nil {
		t.Errorf("an area light outlives its block")
	}
}
