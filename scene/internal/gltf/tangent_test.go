package gltf

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// withTangent returns the square with a normal map and more attributes. Accessor 3 has normals, and 4 tangents along y.
func withTangent(attributes string) string {
	return withAccessors(edit(`"TEXCOORD_0": 1`, `"TEXCOORD_0": 1, `+attributes, `[{}]`, `[{"normalTexture": {"index": 0}}]`),
		fourTimes("VEC3", 0, 0, 1), fourTimes("VEC4", 0, 1, 0, -1))
}

func TestTangentFrames(t *testing.T) {
	given := withTangent(`"NORMAL": 3, "TANGENT": 4`)
	x, y := geom.Vec{X: 1}, geom.Vec{Y: 1}
	for name, c := range map[string]struct {
		content    string
		red, green geom.Vec
	}{
		"given":           {given, y, x},
		"mirrored":        {strings.Replace(given, `"mesh": 0`, `"mesh": 0, "scale": [-1, 1, 1]`, 1), y, x.Neg()},
		"without normals": {withTangent(`"TANGENT": 4`), x, y},
		"computed":        {withTangent(`"NORMAL": 3`), x, y},
	} {
		var s geom.Surface
		placed := mustRead(t, c.content).Shapes[0]
		mesh, p := shape.NewMesh(placed.Mesh, placed.ToWorld, placed.Reversed)
		i := [3]uint32(placed.Mesh.Indices)
		mesh.Surface(&s, &shape.Triangle{A: p[i[0]], B: p[i[1]], C: p[i[2]], Vertices: i}, 0.3, 0.3, shape.Tangents)
		frame := geom.FrameAlong(s.Ns, s.Dpdu)
		if s.Mirrored {
			frame.Y = frame.Y.Neg()
		}
		if !near(frame.X, c.red) || !near(frame.Y, c.green) {
			t.Errorf("%s: red is along %v, and green along %v", name, frame.X, frame.Y)
		}
	}
}

// Two triangles meet at the origin, with corners of 90° and 45°. They share no index.
func TestComputedTangentsAreWeightedByAngleAndSplitWhereMirrored(t *testing.T) {
	m := &model.Mesh{
		Positions: []geom.Vec{{}, {X: 1}, {Y: 1}, {}, {Y: 1}, {X: -1, Y: 1}},
		Normals:   slices.Repeat([]geom.Vec{{Z: 1}}, 6),
		UVs:       []geom.Vec2{{}, {X: 1}, {Y: 1}, {}, {X: 1}, {X: 1, Y: 1}}, // u grows along x on the first, and along y on the second
		Indices:   []uint32{0, 1, 2, 3, 4, 5},
	}
	if got := withTangents(m).Tangents; !near(got[0], geom.V(2, 1, 0).Unit()) || got[3] != got[0] || !near(got[1], geom.Vec{X: 1}) {
		t.Errorf("got %v", got)
	}
	m.Indices, m.UVs[5] = []uint32{0, 1, 2, 0, 2, 5}, geom.Vec2{X: 1, Y: 1} // now it grows against x on the second
	if got := withTangents(m); !slices.Equal(got.TangentSigns, []float32{1, 1, 1, -1, -1, -1}) ||
		!near(got.Tangents[0], geom.Vec{X: 1}) || !near(got.Tangents[3], geom.Vec{X: -1}) {
		t.Errorf("got %+v", got)
	}
}
