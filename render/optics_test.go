package render_test

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene"
)

// opticsScene loads a scene that may name the lens file "lens.dat", and must give no warning.
func opticsScene(t *testing.T, view string, depth int, world string) *scene.Scene {
	t.Helper()
	return quietScene(t, view, depth, world, fstest.MapFS{"lens.dat": {Data: []byte("0 4 0 12  52 4 1.52 14  -52 48 1 14")}})
}

// quietScene loads a scene that may name some files, and must give no warning.
func quietScene(t *testing.T, view string, depth int, world string, files fstest.MapFS) *scene.Scene {
	t.Helper()
	text := fmt.Sprintf(`%s PixelFilter "box" Film "rgb" "integer xresolution" %d "integer yresolution" %[2]d
		Integrator "volpath" "integer maxdepth" %d WorldBegin %s`, view, side, depth, world)
	files["s.pbrt"] = &fstest.MapFile{Data: []byte(text)}
	s, err := scene.LoadFS(files, "s.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	if warnings := s.Warnings(); len(warnings) > 0 {
		t.Fatal(warnings)
	}
	return s
}

func TestMotionEmissionAndSubsurfaceGiveKnownAnswers(t *testing.T) {
	const (
		narrow = `Camera "perspective" "float fov" 0.1 `
		sky    = `LightSource "infinite" `
		ball   = ` Translate 0 0 2 Shape "sphere" `
		blind  = ` Material "diffuse" "rgb reflectance" [0 0 0] Shape "trianglemesh" "point3 P" [1 -90 2  1 90 2  -90 0 2] `
		slide  = ` ActiveTransform EndTime Translate -4 0 0 ActiveTransform All `
		gas    = ` MediumInterface "m" "" Material "interface" ` + ball
		cube   = ` "point3 p0" [-1 -1 1] "point3 p1" [1 1 3] `
	)
	const gloss = 0.33 * 0.33 / (2.33 * 2.33)
	for name, c := range map[string]struct {
		view, world string
		want        float64
	}{
		"a blind slides away":        {narrow, sky + slide + blind, 0.75},
		"the camera slides past it":  {slide + narrow, sky + blind, 0.75},
		"the shutter closes earlier": {`TransformTimes 0 2 ` + narrow, sky + slide + blind, 0.5},
		"a gas glows": {
			narrow, `MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_a" [.5 .5 .5] "rgb sigma_s" [0 0 0] "rgb Le" [1 1 1] "float Lescale" 2` + gas,
			2 * (1 - math.Exp(-1)),
		},
		"a gas is in equilibrium with the sky": {
			narrow, sky + `MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_a" [.2 1 2] "rgb sigma_s" [2 1 .3] "rgb Le" [1 1 1]` + gas, 1,
		},
		"a grid of colours loses nothing": {
			narrow, sky + `MakeNamedMedium "m" "string type" "rgbgrid" "integer nz" 2 "rgb sigma_a" [0 0 0 0 0 0] "rgb sigma_s" [3 1 0 0 1 2]` + cube + gas, 1,
		},
		"a translucent ball has its reflectance": {
			narrow, sky + `Material "subsurface" "rgb reflectance" [.6 .6 .6] "rgb mfp" [.04 .02 .01]` + ball, gloss + (1-gloss)*0.6,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := opticsScene(t, c.view, 30, c.world)
			for method, o := range methods {
				if method == "path" || testenv.IsFull() {
					if got := average(means(takes(t, s, o, 1, 256), everywhere)); !(math.Abs(got/c.want-1) < 0.015) {
						t.Errorf("%s gives %.4f, want %.4f", method, got, c.want)
					}
				}
			}
		})
	}
}

func TestIntegratorsAgreeOnMotionLensesMediaAndSubsurface(t *testing.T) {
	const (
		pinhole = `Camera "perspective" "float fov" 50 `
		ball    = ` Translate 0.2 0 2 Shape "sphere" "float radius" 0.7 `
		turn    = ` ActiveTransform EndTime Translate 0.5 0.2 0 Rotate 30 0 1 1 Scale 1 1.3 1 ActiveTransform All `
		wax     = ` "rgb mfp" [.2 .1 .05] "float roughness" 0.05 `
		checks  = ` Texture "c" "spectrum" "checkerboard" "float uscale" 8 "float vscale" 4 "rgb tex1" [.9 .8 .7] "rgb tex2" [.1 .1 .3] `
		gas     = ` "integer nx" 2 "point3 p0" [-1 -1 1] "point3 p1" [1 1 3] MediumInterface "m" "" Material "interface" ` + ball
	)
	slab := quad([3]float64{-1, -1, 1.5}, [3]float64{2, 0, 0.5}, [3]float64{0, 2, 0.8}) + `"normal N" [0.6 0 -1  0 0.6 -1  -0.3 0.4 -1  0.5 0.5 -1]`
	for name, c := range map[string]struct{ view, world string }{
		"motion":          {turn + pinhole, turn + `Material "dielectric"` + ball},
		"lenses":          {`Scale 1 2 1 Camera "realistic" "string lensfile" "lens.dat" "float aperturediameter" 11 "string aperture" "star"`, ball},
		"wax":             {pinhole, `Material "subsurface" "rgb reflectance" [.9 .6 .3]` + wax + ball},
		"painted wax":     {pinhole, checks + `Material "subsurface" "texture reflectance" "c"` + wax + ball},
		"bent open sheet": {pinhole, `Material "subsurface" "string name" "Skin1" "float scale" 30 ` + slab},
		"wax in a mix": {pinhole, `MakeNamedMaterial "a" "string type" "subsurface" "float scale" 9 MakeNamedMaterial "b" "string type" "diffuse"
			Material "mix" "string materials" ["a" "b"]` + ball},
		"colours": {pinhole, `MakeNamedMedium "m" "string type" "rgbgrid" "rgb sigma_a" [1 0 0 0 0 1] "rgb sigma_s" [0 2 6 5 1 0] "rgb Le" [.003 0 0 0 0 .003]` + gas},
		"fire":    {pinhole, `MakeNamedMedium "m" "string type" "uniformgrid" "float density" [1 3] "float temperature" [2000 3000] "float Lescale" [.2 .1]` + gas},
	} {
		t.Run(name, func(t *testing.T) {
			if name != "lenses" && name != "wax" {
				testenv.Slow(t)
			}
			t.Parallel()
			checkQuartersAgree(t, opticsScene(t, c.view, 4, room+lamp+c.world))
		})
	}
}

// checkQuartersAgree holds each quarter of the picture to the path tracer's, which needs no MIS weight of a light subpath.
func checkQuartersAgree(t *testing.T, s *scene.Scene) {
	t.Helper()
	const seeds = 8
	others, samples := []string{"bdpt"}, 32
	if testenv.IsFull() {
		others, samples = append(others, "mlt", "chains-only"), 128
	}
	reference := takes(t, s, methods["path"], seeds, 2*samples)
	for _, method := range others {
		pictures := takes(t, s, methods[method], seeds, samples)
		for quarter := range 4 {
			in := func(x, y, _ int) bool { return 2*(2*y/side)+2*x/side == quarter }
			ratios, want := means(pictures, in), means(reference, in)
			for i := range ratios {
				ratios[i] = 1 + (ratios[i]-want[i])/average(want)
			}
			checkCentred(t, fmt.Sprintf("%s over path in quarter %d", method, quarter), ratios, 1, 0.05)
		}
	}
}
