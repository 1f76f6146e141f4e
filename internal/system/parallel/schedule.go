package parallel

import (
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// Schedule is how long the parts of some work took. It tells how the work would go on a machine with more cores.
type Schedule []Step

// Step is a loop that threads share and wait for, or the serial work between two such loops.
type Step struct {
	Name  string // of the function that has the loop. Serial work is named after the loop that follows it.
	Tasks []time.Duration
}

// recording is the recorder of the call of Record that is in progress, or nil.
var recording atomic.Pointer[recorder]

type recorder struct {
	clock    func() time.Duration
	last     time.Duration
	inTask   bool
	schedule Schedule
}

// Record does some work with all of its loops on the caller's thread, and times each task by a clock, which may be
// that thread's own. The tasks are told that they are on each of their threads in turn. A loop within a task
// is part of that task. No other goroutine may use this package meanwhile.
func Record(clock func() time.Duration, work func()) Schedule {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	r := &recorder{clock: clock, last: clock()}
	recording.Store(r)
	defer recording.Store(nil)
	work()
	return append(r.schedule, Step{"the end", []time.Duration{r.lap()}})
}

// lap returns the time since it was last called.
func (r *recorder) lap() time.Duration {
	before := r.last
	r.last = r.clock()
	return r.last - before
}

func (r *recorder) loop(n, threads int, run func(thread, task int)) {
	if r.inTask {
		for task := range n {
			run(task%threads, task)
		}
		return
	}
	serial, step := r.lap(), Step{caller(), make([]time.Duration, n)}
	r.schedule = append(r.schedule, Step{"before " + step.Name, []time.Duration{serial}}, step)
	r.lap()
	r.inTask = true
	for task := range n {
		run(task%threads, task)
		step.Tasks[task] = r.lap()
	}
	r.inTask = false
}

// caller returns the name of the nearest function on the stack that is not of this package.
func caller() string {
	var stack [8]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack[:])])
	for {
		frame, more := frames.Next()
		if name := frame.Function[strings.LastIndexByte(frame.Function, '/')+1:]; !more || !strings.HasPrefix(name, "parallel.") {
			return name
		}
	}
}

// Work returns the time of all the tasks together.
func (s *Step) Work() (sum time.Duration) {
	for _, task := range s.Tasks {
		sum += task
	}
	return sum
}

// Replay returns how long s would take on so many cores, if each that is free takes the next task, as in For.
// It adds some time for waking the threads and waiting for them, unless there is only one task.
func (s *Step) Replay(cores int, barrier time.Duration) time.Duration {
	if min(cores, len(s.Tasks)) <= 1 {
		return s.Work()
	}
	free := make([]time.Duration, cores)
	for _, task := range s.Tasks {
		free[slices.Index(free, slices.Min(free))] += task
	}
	return slices.Max(free) + barrier
}
