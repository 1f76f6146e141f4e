package render_test

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

// pngColumn returns a picture that is one pixel wide.
func pngColumn(t *testing.T, rgba ...uint8) *fstest.MapFile {
	var file bytes.Buffer
	if err := png.Encode(&file, &image.NRGBA{Pix: rgba, Stride: 4, Rect: image.Rect(0, 0, 1, len(rgba)/4)}); err != nil {
		t.Fatal(err)
	}
	return &fstest.MapFile{Data: file.Bytes()}
}

// The camera of these scenes looks down the z axis at one point, whose colour
// follows from the source of the version of pbrt that the scene is written for.
func TestScenesMeanWhatTheyMeanInPBRT(t *testing.T) {
	const (
		view  = `LookAt 0 0 5 0 0 0 0 1 0 Camera "orthographic" "float screenwindow" [-.001 .001 -.001 .001] `
		size  = ` "integer xresolution" 2 "integer yresolution" 2 `
		v3    = view + `Film "image"` + size + `Integrator "volpath" WorldBegin `
		v4    = view + `Film "rgb"` + size + `WorldBegin `
		sky   = ` LightSource "infinite" `
		floor = ` Shape "trianglemesh" "point P" [-50 -50 0 50 -50 0 0 50 0] `
		black = ` Material "matte" "rgb Kd" [0 0 0] `
		ink   = ` MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_s" [0 0 0] "rgb sigma_a" `
		blot  = sky + ink + `[.05 .5 1.5] MediumInterface "m" "" Material "" Shape "sphere" `
	)
	image := func(name string) string { return `Texture "t" "float" "imagemap" "string filename" "` + name + `" ` }
	grey := func(x float64) [3]float64 { return [3]float64{x, x, x} }
	midway := (1 + math.Cos(40*math.Pi/180)) / 2   // the cosine halfway through the spot's penumbra
	slanted := 0.5 / math.Pi / math.Pow(1.25, 1.5) // under a unit intensity that is 1 above and 0.5 aside
	files := fstest.MapFS{
		"grey.png":  pngColumn(t, 128, 128, 128, 255),
		"green.png": pngColumn(t, 0, 255, 0, 0),
		"tall.png":  pngColumn(t, 255, 255, 255, 255, 0, 0, 0, 255), // white above black
	}
	for name, c := range map[string]struct {
		text string
		want [3]float64
	}{
		"v3 alpha above zero is opaque": {v3 + sky + black + image("grey.png") + floor + `"texture alpha" "t"`, grey(0)},
		"v3 alpha of zero cuts":         {v3 + sky + black + floor + `"float alpha" 0`, grey(1)},
		"v3 float image is the luminance, decoded afterwards": {
			v3 + sky + image("green.png") + `Texture "c" "color" "mix" "texture amount" "t" Material "matte" "texture Kd" "c"` + floor,
			grey(math.Pow((0.7152+0.055)/1.055, 2.4)),
		},
		"v3 point light moves after its transform": {v3 + floor + `Scale 3 3 3 LightSource "point" "point from" [0 0 1]`, grey(0.5 / math.Pi)},
		"v3 spot fades as a fourth power": {
			v3 + floor + `LightSource "spot" "point from" [.53151 0 1] "point to" [.53151 0 0] "float coneangle" 40 "float conedeltaangle" 40`,
			grey(0.5 / math.Pi * midway * midway * midway / 16),
		},
		"v3 solid texture takes the transform as it is": { // the point is in cell (1, 0, 0), and under the inverse in (−1, −1, 0)
			v3 + sky + `TransformBegin Translate 1.5 .5 .5 Scale 4 4 -4 Texture "c" "color" "checkerboard" "integer dimension" 3 TransformEnd
			Material "matte" "texture Kd" "c"` + floor, grey(0),
		},
		"v3 sky is not decoded":              {v3 + sky + `"string mapname" "grey.png"`, grey(128.0 / 255)},
		"v3 camera is in WorldEnd's medium":  {v3 + ink + `[.2 .2 .2] MediumInterface "" "m" AreaLightSource "diffuse"` + black + floor, grey(math.Exp(-1))},
		"v3 channels fade on their own":      {v3 + blot, [3]float64{math.Exp(-0.1), math.Exp(-1), math.Exp(-3)}},
		"v3 default integrator has no media": {view + `Film "image"` + size + `WorldBegin` + blot, grey(1)},

		"slide's top is towards y":        {v4 + floor + `Translate 0 .5 1 Rotate 180 1 0 0 LightSource "projection" "string filename" "tall.png"`, grey(slanted)},
		"slide has its power":             {v4 + floor + `Translate 0 0 1 Rotate 180 1 0 0 LightSource "projection" "string filename" "grey.png" "float fov" 2 "float power" 1e-3`, grey(0.5 / math.Pi * 1e-3 / (math.Pi / 90 * math.Pi / 90))},
		"goniometric light has its power": {v4 + floor + `Translate 0 0 1 LightSource "goniometric" "string filename" "green.png" "float power" 4`, grey(0.5 / math.Pi / math.Pi)},
		"v3 slide is upside down":         {v3 + floor + `Translate 0 -.5 1 Rotate 180 1 0 0 LightSource "projection" "string mapname" "tall.png" "float fov" 90`, grey(slanted)},
		"v3 goniometric pole is along y":  {v3 + floor + `Translate 0 -.5 1 LightSource "goniometric" "string mapname" "tall.png"`, grey(slanted)},
		// A square of side 2 at a height of 1 has a form factor of 2√2 atan(1/√2)/π.
		"sky shines through its portal": {v4 + floor + sky + `"point3 portal" [-1 -1 1 -1 1 1 1 1 1 1 -1 1]`, grey(math.Sqrt2 * math.Atan(1/math.Sqrt2) / math.Pi)},
		"portal has one side":           {v4 + floor + sky + `"point3 portal" [-1 -1 1 1 -1 1 1 1 1 -1 1 1]`, grey(0)},

		"path integrator has no media":  {`Integrator "path" ` + v4 + blot, grey(1)},
		"mirrored sphere is inside out": {v4 + black + `AreaLightSource "diffuse" Scale -1 1 1 Shape "sphere"`, grey(0)},
		"flattened mesh keeps its area": {v4 + sky + `Scale 1 1 0` + floor, grey(0.5)},
		"collapsed shapes are hidden":   {v4 + sky + `AreaLightSource "diffuse" Scale 0 1 1 Shape "sphere"` + floor, grey(1)},
	} {
		files["s.pbrt"] = &fstest.MapFile{Data: []byte(c.text + " WorldEnd")}
		s, err := scene.LoadFS(files, "s.pbrt")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		pictures := takes(t, s, methods["path"], 1, 2048)
		for channel, want := range c.want {
			if got := means(pictures, func(_, _, c int) bool { return c == channel })[0]; !(math.Abs(got-want) <= 0.01*c.want[0]+1e-6) {
				t.Errorf("%s: channel %d is %.4g, want %.4g", name, channel, got, want)
			}
		}
	}
}
