package subdiv

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

func TestDisplaceRaisesARampWithoutCracks(t *testing.T) {
	square := &model.Mesh{
		Positions: []geom.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, UVs: []geom.Vec2{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}},
		Indices: []uint32{0, 1, 2, 0, 2, 3},
	}
	low, high := texture.ConstantFloat(0), texture.ConstantFloat(1)
	ramp, toWorld := texture.Bilerp(texture.Mapping{}, low, low, high, high), geom.Scaling(geom.V(3, 1, 0.01))
	m, err := Displace(square, toWorld, 0.3, ramp)
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range m.Positions {
		if geom.Abs(p.Z-p.X) > 1e-6 || m.Normals[i].Sub(geom.V(-1, 0, 1).Unit()).Len() > 1e-5 {
			t.Fatalf("a vertex is at %v, with the normal %v", p, m.Normals[i])
		}
	}
	edges := map[[2]uint32]bool{}
	for f := range slices.Chunk(m.Indices, 3) {
		edges[[2]uint32{f[0], f[1]}], edges[[2]uint32{f[1], f[2]}], edges[[2]uint32{f[2], f[0]}] = true, true, true
	}
	for e := range edges {
		a, b := m.Positions[e[0]], m.Positions[e[1]]
		onBorder := geom.Abs(a.X+b.X-1) == 1 || geom.Abs(a.Y+b.Y-1) == 1
		if toWorld.Vector(a.Sub(b)).Len() > 0.301 || edges[[2]uint32{e[1], e[0]}] == onBorder {
			t.Fatalf("the edge from %v to %v is too long, or has the wrong number of faces", a, b)
		}
	}
	if square.Positions[1].Z != 0 {
		t.Error("the shared mesh has changed")
	}
	if _, err := Displace(square, toWorld, 1e-5, ramp); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("tiny edges give %v", err)
	}
}
