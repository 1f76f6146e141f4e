// Package parallel shares a loop among goroutines.
package parallel

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// For runs the tasks from 0 to n−1, and waits for them. A thread that is free takes the next, so long ones are
// best put first. Each is told which of the threads it is on, and no two run on one at the same time.
func For(n, threads int, run func(thread, task int)) {
	if r := recording.Load(); r != nil {
		r.loop(n, threads, run)
		return
	}
	if min(n, threads) == 1 {
		for task := range n {
			run(0, task)
		}
		return
	}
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

// Runs returns how many runs of some length hold n items.
func Runs(n, length int) int { return (n + length - 1) / length }

// ForRuns is For over the items from 0 to n−1, in runs of some length. A task has those from one up to another.
func ForRuns(n, length, threads int, run func(task, from, to int)) {
	For(Runs(n, length), threads, func(_, task int) { run(task, task*length, min((task+1)*length, n)) })
}

// LongestFirst returns the tasks from 0 to n−1 by falling cost. Taken in that order, they leave threads least to wait for at the end.
func LongestFirst(n int, cost func(task int) int64) []int {
	order, costs := make([]int, n), make([]int64, n)
	for task := range n {
		order[task], costs[task] = task, cost(task)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(costs[b], costs[a]) })
	return order
}

// Do runs some jobs that have nothing to do with each other, and waits for them.
func Do(threads int, jobs ...func()) {
	For(len(jobs), threads, func(_, task int) { jobs[task]() })
}
