package gltf

import (
	"encoding/base64"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func dataURI(data string) string {
	return "data:;base64," + base64.StdEncoding.EncodeToString([]byte(data))
}

// skinned is the square with its lower corners on one joint, and its upper ones shared evenly with a second.
// The first joint's bind pose is 1 along x, and it now stands at 3. The second has risen by 4 along z.
var skinned = edit(
	`[{"mesh": 0}]`, `[{"mesh": 0, "skin": 0, "scale": [0.25, 0.25, 0.25]}, {"translation": [3, 0, 0], "children": [2]}, {"translation": [-1, 0, 4]}],
		"skins": [{"joints": [1, 2], "inverseBindMatrices": 5}]`,
	`"TEXCOORD_0": 1`, `"JOINTS_0": 3, "WEIGHTS_0": 4`,
	`"SCALAR"}`, `"SCALAR"}, {"bufferView": 2, "componentType": 5121, "count": 4, "type": "VEC4"},
		{"bufferView": 2, "byteOffset": 16, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4"},
		{"bufferView": 2, "byteOffset": 32, "componentType": 5126, "count": 2, "type": "MAT4"}`,
	`4}],`, `4}, {"buffer": 1, "byteLength": 160}],`,
	`68}]`, `68}, {"uri": "`+dataURI(pack(
		slices.Repeat([]uint8{0, 1, 0, 0}, 4), slices.Repeat([]uint8{255, 0, 0, 0}, 2), slices.Repeat([]uint8{127, 127, 0, 0}, 2),
		[]float32{0: 1, 5: 1, 10: 1, 12: -1, 15: 1}, []float32{0: 1, 5: 1, 10: 1, 15: 1},
	))+`"}]`,
)

func TestSkinnedMeshFollowsItsJointsAndNotItsNode(t *testing.T) {
	for _, content := range []string{skinned, strings.Replace(skinned, "0.25, 0.25, 0.25", "0, 0, 0", 1)} {
		shape := mustRead(t, content).Shapes[0]
		if want := []geom.Vec{{X: 2}, {X: 3}, {X: 3, Y: 1, Z: 2}, {X: 2, Y: 1, Z: 2}}; !slices.EqualFunc(shape.Mesh.Positions, want, near) || shape.ToWorld != geom.Identity() {
			t.Errorf("got %v under %v", shape.Mesh.Positions, shape.ToWorld)
		}
	}
}

// flattened has the square once as it is, and once turned by 60° about x under a parent whose scale along z is zero.
var flattened = edit(
	`[{"mesh": 0}]`, `[{"mesh": 0}, {"scale": [2, 1, 0], "children": [2]}, {"mesh": 0, "rotation": [0.5, 0, 0, 0.8660254]}]`,
	`"TEXCOORD_0": 1`, `"NORMAL": 3`,
	`"SCALAR"}`, `"SCALAR"}, {"bufferView": 2, "componentType": 5126, "count": 4, "type": "VEC3"}`,
	`4}],`, `4}, {"buffer": 1, "byteLength": 48}],`,
	`68}]`, `68}, {"uri": "`+dataURI(pack(slices.Repeat([]float32{0, 0, 1}, 4)))+`"}]`,
)

func TestScaleWithOneZeroFlattensAMesh(t *testing.T) {
	shapes := mustRead(t, flattened).Shapes
	if len(shapes) != 2 || !near(shapes[0].Mesh.Positions[2], geom.V(2, 0.5, 0)) || !near(shapes[0].Mesh.Normals[2], geom.Vec{Z: 1}) ||
		shapes[1].Mesh.Positions[2] != geom.V(1, 1, 0) {
		t.Errorf("got %+v", shapes)
	}
}
