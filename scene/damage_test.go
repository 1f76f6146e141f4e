package scene_test

import (
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

var soundPicture = scenetest.PNG(2, color.NRGBA{R: 255, A: 255}, color.NRGBA{G: 255, A: 255})

func warns(s *scene.Scene, text string) bool {
	return slices.ContainsFunc(s.Warnings(), func(w string) bool { return strings.Contains(w, "a.png: ") && strings.Contains(w, text) })
}

func TestABadImageCostsOnlyAWarningInEveryFormat(t *testing.T) {
	const ball = ` Shape "sphere"`
	for _, c := range []struct{ name, content, standIn string }{
		{"s.pbrt", `WorldBegin Texture "t" "spectrum" "imagemap" "string filename" "a.png" Material "diffuse" "texture reflectance" "t"` + ball, "using grey"},
		{"s.pbrt", `WorldBegin Texture "t" "float" "imagemap" "string filename" "a.png"` + ball + ` "texture alpha" "t"`, "using white"},
		{"s.pbrt", `WorldBegin Material "diffuse" "string normalmap" "a.png"` + ball, "using flat normals"},
		{"s.pbrt", `WorldBegin LightSource "infinite" "string filename" "a.png"` + ball, "using white"},
		{"s.obj", "mtllib s.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n", "left out"},
		{"s.gltf", `{"nodes": [{"mesh": 0}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
			"materials": [{"normalTexture": {"index": 0}}], "textures": [{"source": 0}], "images": [{"uri": "a.png"}],
			"accessors": [{"bufferView": 0, "componentType": 5121, "count": 3, "type": "VEC3"}], "bufferViews": [{"byteLength": 9}],
			"buffers": [{"uri": "data:,%00%00%00%01%00%00%00%01%00"}]}`, "left out"},
	} {
		for picture, want := range map[string]string{
			soundPicture[:len(soundPicture)-12]: "using what can be read of it", soundPicture[:40]: c.standIn, "": c.standIn, "GIF89a": c.standIn,
		} {
			s, err := scene.LoadFS(fstest.MapFS{
				c.name: {Data: []byte(c.content)}, "s.mtl": {Data: []byte("newmtl m\nmap_Kd a.png")}, "a.png": {Data: []byte(picture)},
			}, c.name)
			if err != nil {
				t.Fatal(err)
			}
			if !warns(s, want) {
				t.Errorf("%s with %q: no warning of %q has %q", c.content, picture, s.Warnings(), want)
			}
		}
	}
}

func TestTheUsersSkyMayBeDamagedButMustBeReadable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.png")
	for length, readable := range map[int]bool{len(soundPicture) - 12: true, 40: false} {
		if err := os.WriteFile(path, []byte(soundPicture[:length]), 0o666); err != nil {
			t.Fatal(err)
		}
		if s, err := load(scene.Options{Sky: scene.Sky{Image: path}}, "s.pbrt", `WorldBegin Shape "sphere"`); err == nil != readable || readable && !warns(s, "truncated") {
			t.Errorf("%d bytes give the error %v", length, err)
		}
	}
}
