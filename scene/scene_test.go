package scene_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

func load(o scene.Options, name, content string) (*scene.Scene, error) {
	return o.LoadFS(fstest.MapFS{name: {Data: []byte(content)}}, name)
}

func TestBareMeshesAreModels(t *testing.T) {
	const ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"
	const stl = "solid\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 1\nendloop\nendfacet\nendsolid\n"
	for name, content := range map[string]string{"bunny.ply": ply, "Bunny.PLY.gz": ply, "part.stl": stl} {
		s, err := load(scene.Options{}, name, content)
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Summary(); got.Triangles != 1 || got.Lights != 1 || len(s.Warnings()) != 2 {
			t.Errorf("%s gives %+v, and warns %q", name, got, s.Warnings())
		}
	}
}

func TestErrorsSayWhatAFileIs(t *testing.T) {
	for _, test := range []struct{ name, content, want string }{
		{"a.blend", "\x28\xb5\x2f\xfd\x00", "a.blend: this is a Blender file, which only Blender can read; \"metrolight render\" reads it"},
		{"a", "BLENDER-v304\x00", "a: this is a Blender file"},
		{"a.FBX", "Kaydara FBX Binary  \x00", "a.FBX: this is an FBX file, which is not supported; import it into Blender"},
		{"a.usd", "#usda 1.0\ndef Xform", "a.usd: this is a USD file"},
		{"a.usda", "#usda 1.0\n", "a.usda: this is a USD file"},
		{"a.xml", `<scene version="3.0.0">`, "a.xml: this is a Mitsuba scene"},
		{"a.pbrt", "Shap", "a.pbrt:1:1: unknown directive"},
		{"a.obj", "v 0 0 0\nv 1 0 0\nv 0 2e9 0\nf 1 2 3", "a.obj:4: vertex 3 is more than 1e+09 units from the origin"},
	} {
		if _, err := load(scene.Options{}, test.name, test.content); err == nil || !strings.HasPrefix(err.Error(), test.want) {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
}

func TestOptionsChangeTheFingerprint(t *testing.T) {
	grey := &[3]float64{0.5, 0.5, 0.5}
	seen := map[[32]byte]int{}
	for i, o := range []scene.Options{
		{}, {Ground: grey}, {Sun: &scene.Sun{}}, {Sun: &scene.Sun{Azimuth: 1}},
		{Sky: scene.Sky{Colour: grey}}, {Sky: scene.Sky{Studio: true}}, {Sky: scene.Sky{Rotation: 1}}, {Sky: scene.Sky{Strength: 2}},
	} {
		s, err := load(o, "a.pbrt", `WorldBegin LightSource "infinite" Shape "sphere"`)
		if err != nil {
			t.Fatal(err)
		}
		if j, ok := seen[s.Fingerprint()]; ok {
			t.Errorf("options %d and %d give one fingerprint", j, i)
		}
		seen[s.Fingerprint()] = i
	}
}
