package polygon

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func inOrder(n int) []uint32 {
	face := make([]uint32, n)
	for i := range face {
		face[i] = uint32(i)
	}
	return face
}

// cut returns the number of triangles of a face, and their area. That is the
// face's own area only if none of them is flipped or lies outside it.
func cut(outline []geom.Vec) (count int, area float32) {
	var cutter Cutter
	for t := range slices.Chunk(cutter.Append(nil, inOrder(len(outline)), outline), 3) {
		a, b, c := outline[t[0]], outline[t[1]], outline[t[2]]
		count, area = count+1, area+b.Sub(a).Cross(c.Sub(a)).Len()/2
	}
	return count, area
}

func TestStarsInAnyPlaneAreCoveredOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		radii := rapid.SliceOfN(rapid.Float32Range(0.1, 1), 4, 40).Draw(t, "radii")
		unit := rapid.Float32Range(0, 0.999)
		frame := geom.NewFrame(geom.SampleSphere(unit.Draw(t, "u"), unit.Draw(t, "v")))
		step := 2 * math.Pi / float64(len(radii))
		var outline []geom.Vec
		var want float32
		for i, r := range radii {
			sin, cos := math.Sincos(step * float64(i))
			outline = append(outline, frame.World(geom.V(r*float32(cos), r*float32(sin), 0)))
			want += r * radii[(i+1)%len(radii)] * float32(math.Sin(step)) / 2
		}
		if count, area := cut(outline); count != len(radii)-2 || geom.Abs(area-want) > 1e-4 {
			t.Fatalf("%d triangles of area %v; want %d of %v", count, area, len(radii)-2, want)
		}
	})
}

func TestAwkwardFacesFromEveryCorner(t *testing.T) {
	for name, c := range map[string]struct {
		xy   []float32
		area float32
	}{
		"corners in line": {[]float32{0, 0, 1, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 1}, 3},
		"hole on a slit":  {[]float32{0, 0, 3, 0, 3, 3, 0, 3, 0, 0, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1}, 8},
		"repeated corner": {[]float32{0, 0, 2, 0, 2, 1, 1, 1, 1, 1, 1, 2, 0, 2}, 3},
		"no area":         {[]float32{0, 0, 1, 0, 2, 0, 3, 0}, 0},
	} {
		var outline []geom.Vec
		for xy := range slices.Chunk(c.xy, 2) {
			outline = append(outline, geom.V(xy[0], xy[1], 0))
		}
		for start := range outline {
			if count, area := cut(slices.Concat(outline[start:], outline[:start])); count != len(outline)-2 || area != c.area {
				t.Errorf("%s from corner %d: %d triangles of area %v", name, start, count, area)
			}
		}
	}
}

func TestAnyFaceGivesTwoTrianglesFewerThanCorners(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SampledFrom([]float32{0, 1, 2, -3e38, 3e38})
		point := rapid.Custom(func(t *rapid.T) geom.Vec { return geom.V(x.Draw(t, "x"), x.Draw(t, "y"), x.Draw(t, "z")) })
		outline := rapid.SliceOfN(point, 3, 20).Draw(t, "outline")
		if count, _ := cut(outline); count != len(outline)-2 {
			t.Fatalf("%d triangles", count)
		}
	})
}
