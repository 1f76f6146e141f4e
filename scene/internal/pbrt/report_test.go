package pbrt

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// errorCases has scenes, and the starts of their errors after "scene.pbrt:", or with the file if it is another.
var errorCases = map[string]string{
	`TransformTimes 1 0`:                                                                                               `1:1: the second time of TransformTimes is earlier than the first`,
	`Camera "realistic" WorldBegin`:                                                                                    `1:1: Camera "realistic" needs "string lensfile"`,
	lensCamera + `"float focusdistance" .1 WorldBegin`:                                                                 `1:20: singlet.dat: these lenses cannot focus nearer than 0.204`,
	lensCamera + `"string aperture" "black.pfm" WorldBegin`:                                                            `1:52: the aperture black.pfm is black all over`,
	world + `ActiveTransform EndTime Translate 2e9 0 0` + ball:                                                         `3:1: this shape reaches 2e+09 units`,
	world + `Material "subsurface" "string name" "Skin"`:                                                               `2:23: unknown subsurface medium "Skin"; did you mean "Skin1"?`,
	world + `Material "subsurface" "rgb sigma_a" [1 1 1]`:                                                              `2:1: a subsurface material takes "sigma_a" and "sigma_s" together`,
	world + `MakeNamedMedium "m" "string type" "rgbgrid" "rgb sigma_s" [1 2 3] "rgb Le" [1 1 1]`:                       `2:1: an "rgbgrid" with "Le" needs "rgb sigma_a"`,
	world + `MakeNamedMedium "m" "string type" "uniformgrid" "float density" 1 "float temperature" [1 2]`:              `2:67: "float temperature" needs 1 value, not 2`,
	world + `MakeNamedMedium "m" "string type" "uniformgrid" "float density" 1 "float temperature" 1 "rgb Le" [1 1 1]`: `2:1: a medium takes "Le" or "temperature", but not both`,

	``:                                 `1:1: the file ends before WorldBegin`,
	`Shap "sphere"`:                    `1:1: unknown directive "Shap"; did you mean "Shape"?`,
	"# é\r\n  ]":                       `2:3: expected a directive, found "]"`,
	`Translate 1 2`:                    `1:14: expected 3 finite numbers for Translate, but the file ends`,
	`Translate 1 2 3 4`:                `1:17: expected a directive (several values need brackets), found "4"`,
	`Scale 1 nan 1`:                    `1:9: expected 3 finite numbers for Scale, found "nan"`,
	`Scale 1 0 1 Camera "perspective"`: `1:13: the transform of this Camera is singular`,
	`Rotate 1 0 0 0`:                   `1:1: the axis of Rotate has no length`,
	`LookAt 0 0 0 0 1 0 0 1 0`:         `1:1: LookAt is singular`,
	`Transform [1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1]`: `1:1: Transform is singular or not affine`,
	`ActiveTransform Never`:                       `1:1: ActiveTransform takes All, StartTime or EndTime`,
	`ColorSpace "cmyk"`:                           `1:1: unknown colour space "cmyk"`,
	`Attribute "shapes"`:                          `1:1: unknown Attribute target "shapes"; did you mean "shape"?`,
	`Film "rgb`:                                   `1:6: the string has no closing quote`,
	`Film "é" "xresolution" 1`:                    `1:10: expected a parameter's type and name`,
	`Film "rgb" "int xresolution" 1`:              `1:12: unknown parameter type "int"`,
	`Film "rgb" "integer xresolution" 1.5`:        `1:34: expected a 32-bit integer for "integer xresolution", found "1.5"`,
	`Film "rgb" "float iso" [1e39]`:               `1:25: expected a finite number for "float iso", found "1e39"`,
	`Film "rgb" "float iso" [1`:                   `1:12: the file ends before the "]" of "float iso"`,
	`Film "rgb" "bool savefp16" 1`:                `1:28: expected true or false`,
	`Film "rgb" "string filename" a.exr`:          `1:30: expected a quoted string`,
	`Shape "sphere"`:                              `1:1: Shape must come after WorldBegin`,
	`Include "gone.pbrt"`:                         `1:1: gone.pbrt`,
	`Include "parts/cycle.pbrt"`:                  `parts/cycle.pbrt:1:1: Include cycle: scene.pbrt -> parts/cycle.pbrt -> scene.pbrt`,

	`Film "rgb" "float iso" [1 2] WorldBegin`:                                       `1:12: "float iso" needs 1 value, not 2`,
	`Film "rgb" "integer xresolution" 0 WorldBegin`:                                 `1:12: "integer xresolution" must be from 1 to 32768, not 0`,
	`Film "rgb" "float cropwindow" [.5 .5 0 1] WorldBegin`:                          `1:12: "float cropwindow" leaves no pixel`,
	`Camera "perspective" "float fov" 180 WorldBegin`:                               `1:22: "float fov" must be between 0 and 180, not 180`,
	`Camera "perspective" "float shutterclose" 0 WorldBegin`:                        `1:1: the shutter never opens`,
	`Camera "spherical" "string mapping" "cube" WorldBegin`:                         `1:20: "string mapping" must be one of ["equalarea" "equirectangular"], not "cube"`,
	`PixelFilter "gausian" WorldBegin`:                                              `1:1: unknown pixel filter "gausian"; did you mean "gaussian"?`,
	`Film "rgb" "integer xresolution" 30000 "integer yresolution" 30000 WorldBegin`: `1:1: a film of 30000×30000 has more than the limit`,

	world + `Camera "perspective"`:                                                                        `2:1: Camera is not allowed after WorldBegin`,
	world + `WorldEnd WorldBegin`:                                                                         `2:10: WorldBegin is not allowed after WorldEnd`,
	world + `AttributeEnd`:                                                                                `2:1: AttributeEnd has no AttributeBegin`,
	world + `AttributeBegin`:                                                                              `2:1: AttributeBegin is never ended`,
	world + `ObjectBegin "o" AttributeEnd`:                                                                `2:17: AttributeEnd does not match the ObjectBegin at scene.pbrt:2:1`,
	world + `ObjectBegin "o" ObjectBegin "p"`:                                                             `2:17: ObjectBegin is not allowed inside`,
	world + `ObjectBegin "o" ObjectInstance "o"`:                                                          `2:17: ObjectInstance is not allowed inside`,
	world + `ObjectInstance "o"`:                                                                          `2:1: object "o" is not defined`,
	world + `Import "parts/open.pbrt"`:                                                                    `parts/open.pbrt:2:2: AttributeBegin is never ended`,
	world + `AttributeBegin Import "parts/close.pbrt"`:                                                    `parts/close.pbrt:1:1: AttributeEnd has no AttributeBegin`,
	world + `Scale 1e30 1 1 Scale 1e30 1 1` + ball:                                                        `3:1: the transform of this Shape is singular, or too large`,
	world + `Shape "spere"`:                                                                               `2:1: unknown shape "spere"; did you mean "sphere"?`,
	world + `Shape "sphere" "float radius" -1`:                                                            `2:16: "float radius" must be zero or more, not -1`,
	world + `Shape "trianglemesh"`:                                                                        `2:1: Shape "trianglemesh" needs "point3 P"`,
	world + `Shape "trianglemesh" "point3 P" [1 2 3 4]`:                                                   `2:22: "point3 P" needs a multiple of 3 values, not 4`,
	world + `Shape "trianglemesh" "integer indices" [0 1]` + corners:                                      `2:22: "integer indices" needs a multiple of 3 values, not 2`,
	world + `Shape "trianglemesh" "integer indices" [0 1 3]` + corners:                                    `2:22: index 3 (value 3 of "integer indices") is out of range: the mesh has 3 points`,
	world + `Shape "trianglemesh" "integer indices" [0 -1 2]` + corners:                                   `2:22: index -1 (value 2`,
	world + `Shape "loopsubdiv" "integer levels" 30` + corners:                                            `2:20: "integer levels" must be from 0 to 12, not 30`,
	world + `Shape "loopsubdiv" "integer levels" 12 "integer indices" [0 1 2 2 1 0]` + corners:            `2:1: 12 levels of subdivision give 33554432 triangles`,
	world + `Shape "plymesh" "string filename" "broken.ply" Shape "plymesh" "string filename" "gone.ply"`: `2:17: broken.ply`,

	world + `Material "difuse"`:                                                                           `2:1: unknown material type "difuse"; did you mean "diffuse"?`,
	world + `NamedMaterial "m"` + ball:                                                                    `2:1: material "m" is not defined`,
	world + `MakeNamedMaterial "m"`:                                                                       `2:1: MakeNamedMaterial "m" needs "string type"`,
	world + `Material "diffuse" "rgb reflectance" [1 -1 1]`:                                               `2:20: "rgb reflectance" must be zero or more, not -1`,
	world + `Material "conductor" "spectrum k" "metal-Au-K"`:                                              `2:22: "metal-Au-K" is neither a built-in spectrum nor a file`,
	world + `Material "conductor" "spectrum k" "broken.spd"`:                                              `2:22: broken.spd:2:5: expected a finite number, found "two"`,
	world + `Material "conductor" "spectrum k" [400 1 500]`:                                               `2:22: "spectrum k": a spectrum needs two or more pairs`,
	world + `Material "conductor" "rgb k" [1 1 1] "rgb reflectance" [1 1 1]`:                              `2:1: a conductor takes "reflectance", or "eta" and "k", but not both`,
	world + `MakeNamedMaterial "m" "string type" "mix" "string materials" ["m" "m"]`:                      `2:1: MakeNamedMaterial "m" depends on itself`,
	world + `Material "mix" "string materials" ["m" "m"] MakeNamedMaterial "m" "string type" "interface"`: `2:16: "m" is an "interface" material`,
	world + `Texture "t" "float" "fbm" Texture "t" "float" "fbm"`:                                         `2:27: float texture "t" is already defined, at scene.pbrt:2:1`,
	world + `Texture "t" "float" "fbm" Material "diffuse" "texture reflectance" "t"`:                      `2:46: "texture reflectance" needs a spectrum texture, but "t" is a float texture`,
	world + `Texture "wood" "float" "fbm" Shape "disk" "texture alpha" "Wod"`:                             `2:43: float texture "Wod" is not defined; did you mean "wood"?`,
	world + `Texture "t" "spectrum" "imagemap" "string filename" "gone.png"`:                              `2:35: gone.png`,

	world + `LightSource "spot" "point3 to" [0 0 0]`:                                                                  `2:1: the light has no direction`,
	world + `LightSource "point" "rgb I" [1e30 1e30 1e30] "float scale" 1e30`:                                         `2:1: the brightness of this LightSource is too large`,
	world + `LightSource "infinite" "string filename" "infinite.pfm"`:                                                 `2:24: infinite.pfm has pixels that are infinite`,
	world + `LightSource "infinite" "string filename" "square.pfm" "rgb L" [1 1 1]`:                                   `2:24: an infinite light takes "L" or "filename"`,
	world + `LightSource "infinite" "point3 portal" [0 0 0 1 0 0 0 1 0 1 1 0]`:                                        `2:24: "point3 portal" must be the four corners of a rectangle`,
	world + `LightSource "projection"`:                                                                                `2:1: LightSource "projection" needs "string filename"`,
	world + `Shape "plymesh" "string filename" "Meshes/Carré 1.ply" "float displacement" 1`:                           `2:1: a displaced mesh needs texture coordinates`,
	`Film "rgb" "string sensor" "canon_eos_5" WorldBegin`:                                                             `1:12: unknown sensor "canon_eos_5"; did you mean "canon_eos_5d"?`,
	world + `MediumInterface "fog"` + ball:                                                                            `2:1: medium "fog" is not defined`,
	world + `MakeNamedMedium "m" "string type" "homogeneous" "float g" 1`:                                             `2:49: "float g" must be between -1 and 1`,
	world + `MakeNamedMedium "m" "string type" "uniformgrid" "float density" 1 "integer nx" 60000 "integer ny" 60000`: `2:49: "float density" needs 3600000000 values, not 1`,
}

func TestErrors(t *testing.T) {
	for text, want := range errorCases {
		if _, _, err := read(text); err == nil || !strings.HasPrefix(strings.TrimPrefix(slashes(err), "scene.pbrt:"), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestMissingFilesAreListedTogether(t *testing.T) {
	const named = `Shape "plymesh" "string filename" "a.ply"
Texture "t" "float" "imagemap" "string filename" "b.png"
Material "conductor" "spectrum k" "c.spd" "spectrum eta" "metal-Au-eta"
Shape "plymesh" "string filename" "a.ply" LightSource "infinite" "string filename" "square.pfm"`
	const list = "scene.pbrt:2:17: a.ply: file does not exist\nscene.pbrt:3:32: b.png: file does not exist\nscene.pbrt:4:22: c.spd: file does not exist"
	for text, want := range map[string]string{
		world + named:                          list,
		world + named + "\nInclude \"d.pbrt\"": list + "\nscene.pbrt:6:1: d.pbrt: file does not exist",
	} {
		if _, _, err := read(text); !errors.Is(err, fs.ErrNotExist) || err.Error() != want {
			t.Errorf("got\n%v\nwant\n%s", err, want)
		}
	}
}

func slashes(err error) string { return strings.ReplaceAll(err.Error(), `\`, "/") }

// numbered repeats a format with i and i + 1 as its arguments.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"\n", i, i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	chain := func(n int, format string) fstest.MapFS {
		fsys := filesWith(world + `Include "0"`)
		for i := range n {
			fsys[fmt.Sprint(i)] = &fstest.MapFile{Data: fmt.Appendf(nil, format, i+1)}
		}
		fsys[fmt.Sprint(n)] = &fstest.MapFile{}
		return fsys
	}
	const doubling = `Texture "%[2]d" "float" "mix" "texture tex1" "%[1]d" "texture tex2" "%[1]d"`
	for _, c := range []struct {
		files fstest.MapFS
		want  string
	}{
		{chain(100, `Include "%d"`), "included more than 64 deep"},
		{chain(50, `Include "%[1]d" Include "%[1]d"`), "repeat more than 4194304 directives"},
		{filesWith(world + strings.Repeat("AttributeBegin ", 5000)), "nested more than 4096 deep"},
		{filesWith(world + ball + numbered(300, `"float p%d" %d`)), "more than 256 parameters"},
		{filesWith(numbered(300, `Attribute "shape" "float p%d" %d`)), "more than 256 parameters"},
		{filesWith(world + `Texture "0" "float" "fbm" ` + numbered(60, doubling)), "more than 1024 textures"},
		{filesWith(world + numbered(2000, `Texture "%d" "float" "scale" "texture tex" "%d"`)), "more than 1024 textures"},
	} {
		if _, _, err := Read(source.FS(c.files), "scene.pbrt"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// warningCases has scenes, and the starts of their only warnings after "scene.pbrt:".
var warningCases = map[string]string{
	lensCamera + `"float aperturediameter" 20 WorldBegin`:              `1:1: the stop of these lenses opens only to 12 mm`,
	world + slide + `AreaLightSource "diffuse"` + ball:                 `3:1: as in pbrt-v4, an area light cannot move`,
	world + slide + "\n" + `LightSource "point"`:                       `3:1: as in pbrt, lights, media and textures cannot move`,
	world + `ActiveTransform EndTime Scale -1 1 1` + ball:              `3:1: the transform of this Shape would be singular at some time`,
	world + `Material "subsurface" "string name" "Skin1" "float g" .5`: `2:1: "g" is unused`,

	`Film "spectral" WorldBegin`:                     `1:1: film "spectral" is not supported`,
	`Film "image" WorldBegin`:                        `1:24: this pbrt-v3 file ends without WorldEnd`,
	`Option "forcediffuse" true WorldBegin`:          `1:1: option "forcediffuse" is not supported`,
	`Option "sead" 1 WorldBegin`:                     `1:1: unknown option "sead" is ignored; did you mean "seed"?`,
	`Integrator "path" "integer depth" 3 WorldBegin`: `1:19: parameter "integer depth" is unknown or unused here; the nearest known name is "maxdepth"`,

	world + `AttributeBegin WorldEnd`:                                                         `2:1: AttributeBegin is never ended`,
	world + `CoordSysTransform "lamp"`:                                                        `2:1: coordinate system "lamp" is not defined`,
	world + `Shape "sphere" "float raduis" 2`:                                                 `2:16: parameter "float raduis" is unknown or unused here; the nearest known name is "radius"`,
	world + `Shape "sphere" "integer radius" 2`:                                               `2:16: parameter "integer radius" is unused; its type should be float`,
	world + `Shape "disk" "float radius" 2 "float radius" 3`:                                  `2:14: parameter "float radius" is given again later`,
	world + `Shape "sphere" "float radius" 0`:                                                 `2:1: this sphere has no area`,
	world + `Scale 1 0 1` + ball:                                                              `3:1: the transform of this shape is singular`,
	world + `ObjectBegin "o" ObjectEnd Scale 0 0 0 ObjectInstance "o"`:                        `2:39: the transform of this instance is singular`,
	world + `Shape "cone" "float height" 2`:                                                   `2:1: shape "cone" is not supported; it is left out`,
	world + `Shape "trianglemesh" "normal N" [0 0 1]` + corners:                               `2:22: "normal N" does not have one value for each point`,
	world + `AreaLightSource "diffuse"` + "\n" + `Shape "curve" "integer degree" 2` + corners: `3:1: a curve that emits is a three-sided tube`,
	world + `Material "interface" AreaLightSource "diffuse"` + ball:                           `3:1: a shape with the "interface" material does not emit`,

	world + `Material "measured" "string filename" "a.bsdf"`:                                                       `2:1: material "measured" is not supported`,
	world + `Material "diffuse" "rgb reflectance" [2 0 0]`:                                                         `2:20: "rgb reflectance" reflects more light than it receives`,
	world + `Texture "t" "spectrum" "ptex" "string filename" "a.ptx" Material "diffuse" "texture reflectance" "t"`: `2:1: texture type "ptex" is not supported; using a constant 0.5`,

	world + `LightSource "infinite" "string filename" "wide.pfm"`: `2:24: wide.pfm is not square`,

	world + `MakeNamedMedium "m" "string type" "homogeneous" "string preset" "Cok"`: `2:49: unknown medium preset "Cok" is ignored; did you mean "Coke"?`,
}

func TestWarnings(t *testing.T) {
	for text, want := range warningCases {
		if _, warnings, err := read(text); err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0].String(), "scene.pbrt:"+want) {
			t.Errorf("%s\n got %v, %v\nwant %s", text, warnings, err, want)
		}
	}
}

func TestManyMistakesGiveFewWarnings(t *testing.T) {
	_, warnings, err := read(world + numbered(1000, `Shape "sphere" "float p%d" %d`))
	if err != nil || len(warnings) != maxWarningsOfAKind || !strings.HasSuffix(warnings[len(warnings)-1].Message, "(and 980 more like it)") {
		t.Errorf("got %v, %v", warnings, err)
	}
}
