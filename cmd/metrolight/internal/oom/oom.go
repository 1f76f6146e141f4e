// Package oom makes a program that runs out of memory end in one line.
//
// A Go program cannot recover from that, and it comes in two ways. Under the limit of a cgroup or of the
// machine, the kernel kills a process that has touched too many pages: Watch sees that coming. Under
// ulimit an allocation fails outright, and the runtime dumps its stacks: Supervise hides that.
package oom

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"time"

	"github.com/metrolight/metrolight/internal/system/memory"
)

const (
	// maxMargin is how far short of the limit Watch gives up. It covers what can be touched while its goroutine waits for a turn.
	maxMargin = 64 << 20

	fastest        = 8 // bytes that a process can touch in a nanosecond
	minGap, maxGap = 2 * time.Millisecond, time.Second
)

// Error is what Watch reports. The work goes on taking memory, so a program cannot carry on after it.
type Error string

func (e Error) Error() string { return string(e) }

// Watch keeps some work within the memory that is left, as far as collecting garbage can, until stop is called. If that
// is not enough the channel gets an error, and the program should end at once. The error starts with the words for the work.
func Watch(work string) (exhausted <-chan error, stop func()) {
	return watch(work, memory.Tightest(), func() int64 { return memory.Used().Now })
}

func watch(work string, limit memory.Limit, used func() int64) (exhausted <-chan error, stop func()) {
	if limit.Room == math.MaxInt64 {
		return nil, func() {}
	}
	room := max(limit.Room, 0)
	margin := min(room/6, maxMargin)
	ceiling := used() + max(room-margin, maxMargin/4) // a small scene may try, however full the machine is
	earlier := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(earlier, ceiling-margin))

	leaveLastWords(explain(work, limit))
	errs, stopped := make(chan error, 1), make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() {
		for left := ceiling - used(); left >= 0; left = ceiling - used() {
			select {
			case <-stopped:
				return
			case <-time.After(min(max(time.Duration(left/fastest), minGap), maxGap)):
			}
		}
		errs <- Error(explain(work, limit))
	})
	return errs, func() {
		close(stopped)
		watching.Wait()
		debug.SetMemoryLimit(earlier)
		leaveLastWords("")
	}
}

func explain(work string, limit memory.Limit) string {
	return fmt.Sprintf("%s needs more than the %s of memory that there is room for %s", work, memory.Format(max(limit.Room, 0)), limit.Name)
}
