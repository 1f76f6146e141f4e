package scene_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene"
)

// Each piece of these files lies across the z axis, or one of its parallels at x = 4, 8 and so on.
var namedFiles = fstest.MapFS{
	"plate.ply": {Data: []byte("ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n-1 -1 0\n1 -1 0\n0 1 0\n3 0 1 2\n")},
	"table.mtl": {Data: []byte("newmtl oak\nKd 0.5 0.5 0.5\nnewmtl neon\nKe 1 1 1\n")},
	"table.obj": {Data: []byte("mtllib table.mtl\nusemtl oak\n" +
		"v -1 -1 0\nv 1 -1 0\nv 0 1 0\ng top\nf -3 -2 -1\n" +
		"v 3 -1 0\nv 5 -1 0\nv 4 1 0\no left leg\ng ignored\nf -3 -2 -1\n" +
		"v 7 -1 0\nv 9 -1 0\nv 8 1 0\no sign\nusemtl neon\nf -3 -2 -1\n")},
	"shelf.gltf": {Data: []byte(`{"asset": {"version": "2.0"},
		"buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AACAvwAAgL8AAAAAAACAPwAAgL8AAAAAAAAAAAAAgD8AAAAA"}],
		"bufferViews": [{"buffer": 0, "byteLength": 36}],
		"accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
		"materials": [{"name": "pine"}, {"name": "screen", "emissiveFactor": [1, 1, 1]}],
		"meshes": [{"name": "board", "primitives": [{"attributes": {"POSITION": 0}, "material": 0}]},
			{"primitives": [{"attributes": {"POSITION": 0}, "material": 1}]}],
		"extensions": {"KHR_lights_punctual": {"lights": [{"name": "bulb", "type": "point", "intensity": 1000}]}},
		"nodes": [{"name": "upper", "mesh": 0}, {"mesh": 0, "translation": [4, 0, 0]}, {"mesh": 1, "translation": [8, 0, 0]},
			{"name": "Desk.001", "extensions": {"KHR_lights_punctual": {"light": 0}}}, {"extensions": {"KHR_lights_punctual": {"light": 0}}}]}`)},
	"shapes.pbrt": {Data: []byte(`WorldBegin
		MakeNamedMaterial "brass" "string type" "conductor"
		ObjectBegin "bead" Shape "sphere" ObjectEnd
		Shape "sphere"
		NamedMaterial "brass"
		Translate 4 0 0 Shape "plymesh" "string filename" "plate.ply"
		Translate 4 0 0 Shape "sphere" "string name" "knob" "string materialname" "old brass"
		Translate 4 0 0 ObjectInstance "bead"
		Translate 4 0 0 AttributeBegin Attribute "shape" "string name" "last bead" ObjectInstance "bead" AttributeEnd
		Translate 4 0 0 Shape "model" "string filename" "plate.ply"
		Translate 4 0 0 Shape "disk" "string name" "wall" "float radius" 1.5
		Shape "disk" "string name" "poster"
		Translate 4 0 0 Shape "model" "string filename" "shelf.gltf" "string name" "shelf" "string materials" ["pine" "brass"] "bool lights" false`)},
	"lights.pbrt": {Data: []byte(`WorldBegin
		LightSource "infinite" LightSource "infinite" LightSource "distant" LightSource "distant"
		LightSource "point" LightSource "point" "string name" "lamp_2" LightSource "spot"
		LightSource "point" "string name" "left" "string lightgroup" "key"
		AreaLightSource "diffuse" "string lightgroup" "key" Shape "sphere"
		AreaLightSource "diffuse" "string name" "globes" Translate 4 0 0 Shape "sphere" Translate 4 0 0 Shape "sphere"
		MakeNamedMaterial "shade" "string type" "diffuse" NamedMaterial "shade"
		AreaLightSource "diffuse" ObjectBegin "candle" Shape "sphere" ObjectEnd
		Translate 4 0 0 ObjectInstance "candle"
		Translate 4 0 0 Attribute "shape" "string lightgroup" "rim" ObjectInstance "candle"`)},
}

func TestEveryFormatNamesItsObjectsMaterialsAndLights(t *testing.T) {
	for _, c := range []struct{ file, seen, groups string }{
		{"plate.ply", "plate/material 1", ""},
		{"table.obj", "top/oak, left leg/oak, sign/neon", "neon"},
		{"shelf.gltf", "upper/pine, board/pine, node 2/screen", "Desk.001, bulb, screen"},
		{
			"shapes.pbrt", "shape 3/material 1, plate/brass, knob/old brass, bead/material 1, last bead/material 1, " +
				"plate/brass, poster/brass, shelf/brass, shelf/brass, shelf/screen", "screen",
		},
		{"lights.pbrt", "shape 1/material 1", "globes, key*, lamp, lamp_2, lamp_3, rim*, shade, sky, sun, sun_2"},
	} {
		s, err := scene.Options{Sky: scene.Sky{Colour: new([3]float64)}}.LoadFS(namedFiles, c.file)
		if c.file == "lights.pbrt" {
			s, err = scene.LoadFS(namedFiles, c.file)
		}
		if err != nil {
			t.Fatal(err)
		}
		w := (*world.Handle)(s).World()
		var seen, groups []string
		for i := range strings.Count(c.seen, "/") {
			ray := world.Ray{Origin: geom.V(4*float32(i)+0.1, 0, 5), Dir: geom.V(0, 0, -1)}
			_, id := world.NewIntersector(w).NextIdentified(new(geom.Surface), &ray, geom.Far)
			seen = append(seen, fmt.Sprint(id.Object(), "/", id.Material()))
		}
		for _, g := range w.LightGroups {
			groups = append(groups, g.Name+map[bool]string{true: "*"}[g.Chosen])
		}
		if got := strings.Join(seen, ", "); got != c.seen {
			t.Errorf("%s shows %q, and should show %q", c.file, got, c.seen)
		}
		if slices.Sort(groups); strings.Join(groups, ", ") != c.groups {
			t.Errorf("%s has the light groups %q, and should have %s", c.file, groups, c.groups)
		}
	}
}
