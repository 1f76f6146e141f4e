// Package parallel shares a loop among goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For runs the tasks from 0 to n−1 in no particular order, and waits for them. Each is
// told which of the threads it is on, and no two run on one at the same time.
func For(n, threads int, run func(thread, task int)) {
	var next atomic.Int64
	var wait sync.WaitGroup
	for thread := range min(n, threads) {
		wait.Go(func() {
			for task := int(next.Add(1)) - 1; task < n; task = int(next.Add(1)) - 1 {
				run(thread, task)
			}
		})
	}
	wait.Wait()
}

// ForUnless is For, but begins no more tasks once stop is set. It reports whether stop is still clear, so that all were run.
func ForUnless(stop *atomic.Bool, n, threads int, run func(thread, task int)) bool {
	For(n, threads, func(thread, task int) {
		if !stop.Load() {
			run(thread, task)
		}
	})
	return !stop.Load()
}
