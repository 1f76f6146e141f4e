package parallel

import (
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
