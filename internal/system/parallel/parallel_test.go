package parallel

import (
	"slices"
	"sync/atomic"
	"testing"
)

func TestForUnlessBeginsNoTaskAfterTheStop(t *testing.T) {
	for _, last := range []int{3, 100} {
		var stop atomic.Bool
		runs := 0
		whole := ForUnless(&stop, 10, 1, func(_, task int) {
			runs++
			stop.Store(task == last)
		})
		if runs != min(last+1, 10) || whole != (last >= 10) {
			t.Errorf("stopped at task %d, it ran %d and reported %v", last, runs, whole)
		}
	}
}

func TestLongestFirstOrdersTasksByFallingCost(t *testing.T) {
	costs := []int64{3, 9, 0, 4}
	if got := LongestFirst(len(costs), func(task int) int64 { return costs[task] }); !slices.Equal(got, []int{1, 3, 0, 2}) {
		t.Errorf("tasks that cost %v are in the order %v", costs, got)
	}
}
