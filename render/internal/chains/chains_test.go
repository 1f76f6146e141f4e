package chains

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/render/internal/path"
)

func TestScheduleGivesEveryStartItsSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOf(rapid.IntRange(0, 300)).Draw(t, "starts of each origin")
		var starts []*seedPath
		for i, n := range counts {
			for range n {
				starts = append(starts, &seedPath{Source: Source{Sample: int64(i)}})
			}
		}
		steps := make([]int64, len(counts))
		for _, task := range schedule(starts, func(path.Strategy) int64 { return minLength }, minTaskSteps) {
			for _, c := range task {
				steps[c.Sample] += c.chains * c.length
			}
		}
		for i, n := range counts {
			if steps[i] != int64(n)*minLength {
				t.Fatalf("origin %d has %d starts and %d steps", i, n, steps[i])
			}
		}
	})
}
