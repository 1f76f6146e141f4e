package sampler

import (
	"image"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/path"
	"pgregory.net/rapid"
)

// splitRound returns a round of one pass over a window, whose cells have the counts that count gives.
func splitRound(size image.Point, side int, count func() uint8) *Round {
	plan := &path.Plan{Allocation: path.Allocation{LightSubpaths: 1}}
	plan.Splitting.Grid = cells.Grid{Width: (size.X + side - 1) / side, Height: (size.Y + side - 1) / side, Side: side}
	for range plan.Splitting.Grid.Len() {
		plan.Splitting.Counts = append(plan.Splitting.Counts, count())
	}
	return New(size, 1, Shard{}).Round(Start{}, int64(size.X*size.Y), plan)
}

func TestAPassGivesEveryPixelItsCountOfDifferentSubpaths(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 20).Draw(t, "width"), rapid.IntRange(1, 20).Draw(t, "height"))
		r := splitRound(size, rapid.IntRange(2, 7).Draw(t, "side"), func() uint8 { return rapid.Uint8Range(1, 16).Draw(t, "count") })
		subpaths, lightSubpaths, points := map[image.Point]int{}, map[image.Point]int{}, map[sobol.Point]bool{}
		var id path.SampleID
		for i := range r.Samples {
			for k, splits := 0, 1; k < splits; k++ {
				splits = r.SampleID(&id, i, k)
				if points[id.Camera] {
					t.Fatalf("subpath %d of sample %d repeats the numbers of another", k, i)
				}
				points[id.Camera] = true
				subpaths[image.Pt(id.X, id.Y)]++
				lightSubpaths[image.Pt(id.X, id.Y)] += id.Subpaths
			}
		}
		for y := range size.Y {
			for x := range size.X {
				if got, want := subpaths[image.Pt(x, y)], r.plan.Splitting.At(geom.Vec2{X: float32(x), Y: float32(y)}); got != want {
					t.Fatalf("pixel (%d, %d) has %d subpaths, and its cell says %d", x, y, got, want)
				}
				if got := lightSubpaths[image.Pt(x, y)]; got != 1 {
					t.Fatalf("pixel (%d, %d) has %d light subpaths", x, y, got)
				}
			}
		}
	})
}

func TestTheSubpathsOfASampleGoToDifferentPixels(t *testing.T) {
	r := splitRound(image.Pt(6, 6), 3, func() uint8 { return 9 })
	var id path.SampleID
	for i := range r.Samples {
		pixels := map[image.Point]bool{}
		for k := range 9 {
			r.SampleID(&id, i, k)
			pixels[image.Pt(id.X, id.Y)] = true
		}
		if len(pixels) != 9 {
			t.Fatalf("the nine subpaths of sample %d go to %d pixels", i, len(pixels))
		}
	}
}
