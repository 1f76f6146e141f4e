package pencil

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

var up = geom.V(0, 0, 1)

// overFloor returns the pencils of two cells of 8×8 pixels side by side, which see the plane z = 0 at two pixels to a unit after one bounce.
func overFloor() *CameraSet {
	s := &CameraSet{Grid: Grid{Side: 8, Columns: 2, Rows: 1}, Tolerance: 0.5, Starts: []uint32{0, 1, 2}}
	for cell := range int32(2) {
		x := 4 + 8*float32(cell)
		s.List = append(s.List, Camera{
			Patch: Patch{Landing{geom.V(x/2, 2, 0), up}, 0.1}, Position: geom.Vec2{X: x, Y: 4}, ToX: geom.V(2, 0, 0), ToY: geom.V(0, 2, 0), Cell: cell, Bounces: 1,
		})
	}
	return s
}

func TestAPathIsCoveredByThePencilOfItsOwnCell(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, at := overFloor(), geom.Vec2{X: rapid.Float32Range(0, 15.9).Draw(t, "x"), Y: rapid.Float32Range(0, 7.9).Draw(t, "y")}
		p := s.Covering(at, 1, Landing{geom.V(at.X/2+rapid.Float32Range(-0.24, 0.24).Draw(t, "miss"), at.Y/2, 0), up})
		if p != &s.List[int(at.X/8)] || p.Density() != 4 {
			t.Fatalf("it is covered by %+v", p)
		}
	})
}

func TestAPathThatDiffersIsLeftToTheGatherPoints(t *testing.T) {
	for name, c := range map[string]struct {
		bounces int
		Landing
	}{
		"another chain":        {2, Landing{geom.V(2, 2, 0), up}},
		"beyond the tolerance": {1, Landing{geom.V(2.26, 2, 0), up}},
		"a shelf above":        {1, Landing{geom.V(2, 2, 0.11), up}},
		"the other side":       {1, Landing{geom.V(2, 2, 0), up.Neg()}},
		"a wall":               {1, Landing{geom.V(2, 2, 0), geom.V(1, 0, 0)}},
	} {
		if overFloor().Covering(geom.Vec2{X: 4, Y: 4}, c.bounces, c.Landing) != nil {
			t.Errorf("%s: it is covered", name)
		}
	}
}
