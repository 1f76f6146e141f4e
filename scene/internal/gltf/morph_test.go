package gltf

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func fourTimes(accessorType string, values ...float32) floats {
	return floats{accessorType, slices.Repeat(values, 4)}
}

// morphing has two targets. The first moves every attribute, and the second only the positions.
// Its nodes have the mesh's weights, their own, and none.
var morphing = withAccessors(edit(
	`[{"mesh": 0}]`, `[{"mesh": 0}, {"mesh": 0, "weights": [-1, 0]}, {"mesh": 0, "weights": [0, 0]}]`,
	`"TEXCOORD_0": 1}`, `"TEXCOORD_0": 1, "NORMAL": 3, "COLOR_0": 6},
		"targets": [{"POSITION": 3, "NORMAL": 4, "TEXCOORD_0": 5, "COLOR_0": 4}, {"POSITION": 4}]`,
	`[{"primitives"`, `[{"weights": [0.5, 2], "primitives"`, `[{}]`, `[{"emissiveTexture": {"index": 0}}]`,
), fourTimes("VEC3", 0, 0, 1), fourTimes("VEC3", 1, 0, 0), fourTimes("VEC2", 0.2, 0.4), fourTimes("VEC3", 1, 1, 1))

func TestMorphTargetsMoveEveryAttributeByTheirWeights(t *testing.T) {
	shapes := mustRead(t, morphing).Shapes
	for i, want := range []struct {
		position, normal geom.Vec
		uv               geom.Vec2
		colour           geom.RGBA
	}{
		{geom.V(2, 0, 0.5), geom.V(0.5, 0, 1), geom.Vec2{X: 0.1, Y: -0.2}, geom.RGBA{1, 1, 1, 1}},
		{geom.V(0, 0, -1), geom.V(-1, 0, 1), geom.Vec2{X: -0.2, Y: 0.4}, geom.RGBA{0, 1, 1, 1}},
		{geom.Vec{}, geom.Vec{Z: 1}, geom.Vec2{}, geom.RGBA{1, 1, 1, 1}},
	} {
		if m := shapes[i].Mesh; m.Positions[0] != want.position || m.Normals[0] != want.normal || m.UVs[0] != want.uv || m.Colors[0] != want.colour {
			t.Errorf("node %d has %+v, want %+v", i, m, want)
		}
	}
}

func TestMorphingComesBeforeSkinning(t *testing.T) {
	// The target is the square itself, which a weight of one doubles.
	s := mustRead(t, strings.NewReplacer(`"mode": 5`, `"mode": 5, "targets": [{"POSITION": 0}]`, `"skin": 0`, `"skin": 0, "weights": [1]`).Replace(skinned))
	if got := s.Shapes[0].Mesh.Positions[2]; !near(got, geom.V(4, 2, 2)) {
		t.Errorf("got %v", got)
	}
}
