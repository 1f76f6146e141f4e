package estimator

import (
	"testing"

	"github.com/metrolight/metrolight/render/internal/path"
)

func TestRoundsGrowSoonerOnManyThreads(t *testing.T) {
	const sampleWork = 128
	for _, c := range []struct {
		threads    int
		done, want int64
	}{
		{64, 0, firstRound * sampleWork},
		{2, 1 << 22, 1 << 21}, {64, 1 << 22, 1 << 21},
		{1, 1 << 27, 1 << 23}, {2, 1 << 27, 1 << 23}, {8, 1 << 27, 1 << 25}, {64, 1 << 27, 1 << 26},
		{2, 1 << 30, 1 << 25}, {64, 1 << 30, 1 << 27},
		{2, 1 << 40, 1 << 27},
	} {
		totals := Totals{Samples: c.done / sampleWork, PlainWork: path.Work(c.done)}
		if got := totals.RoundSize(c.threads) * sampleWork; got != c.want {
			t.Errorf("after a work of %d, a round for %d threads has %d, want %d", c.done, c.threads, got, c.want)
		}
	}
}
