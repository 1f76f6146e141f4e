package pbrt

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

const (
	singlet    = "# radius thickness index diameter\n0 4 0 12\n52 4 1.52 24\n-52 48 1 24\n"
	lensCamera = `Camera "realistic" "string lensfile" "singlet.dat" `
)

var lensErrors = map[string]string{
	"":                                   "a.dat: the lens file has no surfaces",
	"52 4 1.5":                           "a.dat:1:9: expected a diameter, but the file ends",
	"52 4 1.5 9\n-52 nan":                `a.dat:2:5: expected a thickness, found "nan"`,
	"52 -4 1.5 9":                        "a.dat:1:4: a thickness must be from 0 to 100,000, not -4",
	"52 4 15 9":                          "a.dat:1:6: an index of refraction must be zero, or from 0.1 to 10, not 15",
	"52 4 1.5 0":                         "a.dat:1:10: a diameter must be from 0.001 to 100,000, not 0",
	strings.Repeat("52 4 1.5 9\n", 1000): "a.dat:129:1: the lenses have more than 128 surfaces",
}

func TestLensFileErrors(t *testing.T) {
	for text, want := range lensErrors {
		if _, err := parseLenses("a.dat", []byte(text)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// checkLenses checks that a lens file gives an error that names it, or lenses that are refused or make sound rays.
func checkLenses(t interface{ Fatalf(string, ...any) }, text string) *model.LensSystem {
	system, err := parseLenses("a.dat", []byte(text))
	if err != nil {
		if !strings.HasPrefix(err.Error(), "a.dat:") {
			t.Fatalf("the error names no file: %v", err)
		}
		return nil
	}
	if system.Diagonal = 0.035; camera.CheckLenses(system, 5) != nil {
		return system
	}
	film, random := image.Pt(4, 3), geomtest.Random()
	c := camera.New(&model.Camera{Projection: model.Realistic, ToWorld: geom.Identity(), Lens: system, FocalDistance: 5}, film, image.Rectangle{Max: film})
	for range 50 {
		lens := c.Lens(random.Float32(), random.Float32())
		origin, dir, density, weight := c.WeightedRay(geom.Vec2{X: 4 * random.Float32(), Y: 3 * random.Float32()}, lens)
		var s camera.Projection
		c.Project(&s, origin.Add(dir), lens)
		if !origin.IsFinite() || !geomtest.Close(dir.Len(), 1, 1e-4) || !(density > 0 && weight >= 0 && s.Weight >= 0) || !v(weight, s.Weight, s.PDF).IsFinite() {
			t.Fatalf("a ray from %v along %v has the density %v and the weight %v, and is seen as %+v", origin, dir, density, weight, s)
		}
	}
	return system
}

func TestAnyLensFileReadsBackAndIsSound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var text string
		var want []model.LensSurface
		of := func(name string, values ...float32) float32 { return rapid.SampledFrom(values).Draw(t, name) }
		for range rapid.IntRange(1, 4).Draw(t, "surfaces") {
			radius, thickness := of("radius", 40, -40, 0, 6, -6, 0.001, 1e12), of("thickness", 3, 0, 30, 1e5)
			index, diameter := of("index", 1.5, 1, 0.1, 10), of("diameter", 20, 2, 0.001, 1e5)
			text += fmt.Sprint(radius, "\t", thickness, index, diameter, rapid.SampledFrom([]string{"\n", " # note\r\n", " "}).Draw(t, "end"))
			want = append(want, model.LensSurface{Radius: radius * millimetre, Thickness: thickness * millimetre, Index: index, Opening: diameter * millimetre / 2})
		}
		if got := checkLenses(t, text); got == nil || !slices.Equal(got.Surfaces, want) {
			t.Fatalf("%q is read as %+v", text, got)
		}
	})
}

func FuzzLensFile(f *testing.F) {
	for _, text := range append(keys(lensErrors), singlet, "15 4 1.6 8 -60 0 1.33 8") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkLenses(t, text) })
}

func TestRealisticCameraTakesItsStopAndItsFilm(t *testing.T) {
	scene, warnings, err := read(lensCamera + `"float aperturediameter" 5 "float focusdistance" 3 Film "rgb" "float diagonal" 50 WorldBegin`)
	if err != nil || warnings != nil {
		t.Fatal(warnings, err)
	}
	if c := scene.Camera; c.FocalDistance != 3 || !geomtest.Close(c.Lens.Diagonal/0.05, 1, 1e-6) || !geomtest.Close(c.Lens.Surfaces[0].Opening/0.0025, 1, 1e-6) {
		t.Errorf("the camera is %+v, with %+v", c, c.Lens)
	}
}

func TestAperturesLetAsMuchThroughAsARoundOne(t *testing.T) {
	// Each has the part of its square that is open, and a pixel that is open while its mirror image is not, or is brighter.
	for name, c := range map[string]struct {
		open        float32
		pixel, twin int
	}{
		"square": {0.25, 128 * 257, 0}, "gaussian": {geom.Pi / 4, 128 * 257, 0}, "textures/tall.png": {1, 0, 1},
		"pentagon": {0.3804, 225*256 + 128, 30*256 + 128}, "star": {0.2806, 128*256 + 10, 128*256 + 245},
	} {
		scene, _, err := read(lensCamera + `"string aperture" "` + name + `" WorldBegin`)
		if err != nil {
			t.Fatal(err)
		}
		var mean, open float64
		values := scene.Camera.Lens.Aperture.Values
		for _, x := range values {
			mean, open = mean+float64(x)/float64(len(values)), open+indicator(x > 0)/float64(len(values))
		}
		if !geomtest.Close(float32(mean), geom.Pi/4, 1e-4) || !(geom.Abs(float32(open)-c.open) < 0.003) || values[c.pixel] <= values[c.twin] {
			t.Errorf("%s has a mean of %v, is %v open, and has %v against %v", name, mean, open, values[c.pixel], values[c.twin])
		}
	}
}
