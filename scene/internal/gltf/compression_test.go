package gltf

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// dracoTori has two tori about z, of radii 2 and 1, one at z = 0 and one at z = 3.
var dracoTori = func() string {
	data, err := os.ReadFile("../draco/testdata/speed5.drc")
	if err != nil {
		panic(err)
	}
	return fmt.Sprintf(`{
"asset": {"version": "2.0"}, "extensionsRequired": ["KHR_draco_mesh_compression"],
"nodes": [{"mesh": 0}],
"meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 0, "TEXCOORD_0": 1}, "material": 0,
  "extensions": {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}}}}]}],
"materials": [{"emissiveTexture": {"index": 0}}], "textures": [{"source": 0}], "images": [{"uri": "a%%20b.png"}],
"accessors": [{"componentType": 5126, "count": 1, "type": "VEC3"}, {"componentType": 5126, "count": 1, "type": "VEC2"}],
"bufferViews": [{"buffer": 0, "byteLength": %d}],
"buffers": [{"uri": %q}]
}`, len(data), dataURI(string(data)))
}()

func TestDraco(t *testing.T) {
	m := mustRead(t, dracoTori).Shapes[0].Mesh
	if len(m.Indices) == 0 || len(m.UVs) == 0 || len(m.Normals) == 0 {
		t.Fatalf("got %+v", m)
	}
	for i, p := range m.Positions {
		axis := geom.V(p.X, p.Y, 0).Unit().Scale(2)
		if p.Z > 1.5 {
			axis.Z = 3
		}
		if m.Normals[i].Sub(p.Sub(axis)).Len() > 0.02 {
			t.Fatalf("the point %v, with the normal %v, is on neither torus", p, m.Normals[i])
		}
	}
}

func TestAttributeOutsideTheDracoDataIsRead(t *testing.T) {
	count := len(mustRead(t, dracoTori).Shapes[0].Mesh.Positions)
	m := mustRead(t, strings.NewReplacer(`"TEXCOORD_0": 1}`, `"TEXCOORD_0": 1, "COLOR_0": 2}`,
		`"VEC2"}`, fmt.Sprintf(`"VEC2"}, {"componentType": 5126, "count": %d, "type": "VEC3"}`, count)).Replace(dracoTori)).Shapes[0].Mesh
	if !slices.Equal(m.Colors, slices.Repeat([]geom.RGBA{{3: 1}}, count)) {
		t.Errorf("got %v", m.Colors)
	}
	_, warnings, err := read(strings.Replace(dracoTori, `"TEXCOORD_0": 1}`, `"TEXCOORD_0": 1, "COLOR_0": 0}`, 1))
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckWarnings(t, warnings, "COLOR_0 does not fit")
}

// meshoptSquare has the indices 0, 1, 3, 2 as differences, and a buffer to fall back on that has no data.
var meshoptSquare = edit(
	`5121, "count"`, `5123, "count"`,
	`{"buffer": 0, "byteOffset": 64, "byteLength": 4}`, `{"buffer": 1, "byteLength": 8, "extensions": {"EXT_meshopt_compression":
		{"buffer": 2, "byteLength": 9, "byteStride": 2, "count": 4, "mode": "INDICES"}}}`,
	`68}]`, `68}, {"byteLength": 8}, {"uri": "`+dataURI("\xd1\x00\x04\x08\x02\x00\x00\x00\x00")+`"}]`,
)

func TestMeshopt(t *testing.T) {
	for _, vendor := range []string{"EXT", "KHR"} {
		if got := mustRead(t, strings.Replace(meshoptSquare, "EXT", vendor, 1)).Shapes[0].Mesh.Indices; !slices.Equal(got, []uint32{0, 1, 3, 3, 1, 2}) {
			t.Errorf("%s: got %v", vendor, got)
		}
	}
}

func TestErrorsInCompressedData(t *testing.T) {
	for want, content := range map[string]string{
		"mesh 0: primitive 0: NORMAL: the Draco data has no attribute 7": strings.Replace(dracoTori, `"NORMAL": 1`, `"NORMAL": 7`, 1),
		"its type is VEC3, but the Draco data has 2 components":          strings.Replace(dracoTori, `"NORMAL": 1`, `"NORMAL": 2`, 1),
		"bufferView 1: the meshopt data is damaged":                      strings.Replace(meshoptSquare, `"byteLength": 9`, `"byteLength": 8`, 1),
	} {
		if _, _, err := read(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
