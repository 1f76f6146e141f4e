package estimator

import (
	"cmp"
	"flag"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/scene"
)

var recordedTime = flag.Duration("recorded", 20*time.Second, "the processor time for which the benchmarks record every round")

const (
	// The simulated render is the work of so many cores for so long.
	manyCores, manyCoresTime = 64, 20 * time.Second

	// barrierTime is what waking the threads of a loop and waiting for them is assumed to take.
	barrierTime = 100 * time.Microsecond
)

// BenchmarkManyCores simulates a render on 16 cores and on 64. It runs the code for 64 threads on one, times each
// task by that thread's processor time, and replays the tasks and the barriers. Cores are taken not to slow each other.
//
// The whole render is over twenty minutes of work, so only its start is recorded round by round: see extrapolate
// for the rest. A limit on time sizes the rounds for all the threads, and one on samples does not.
func BenchmarkManyCores(b *testing.B) {
	for limit, threads := range []int{manyCores, UsualThreads} {
		b.Run([]string{"time", "spp"}[limit], func(b *testing.B) {
			b.Run("living-room-2", func(b *testing.B) { simulate(b, livingRoom(b), image.Pt(1920, 1080), threads) })
			b.Run("sunlit", func(b *testing.B) { simulate(b, load(b, "../../../scenes/sunlit.pbrt"), image.Pt(640, 400), threads) })
		})
	}
}

func livingRoom(b *testing.B) *world.World {
	b.Helper()
	return load(b, testenv.Shared(b, "rooms/living-room-2/bench.pbrt"))
}

func load(b *testing.B, file string) *world.World {
	b.Helper()
	s, err := scene.Load(file)
	if err != nil {
		b.Fatal(err)
	}
	return (*world.Handle)(s).World()
}

// newDefault returns an Estimator with the default settings.
func newDefault(w *world.World, size image.Point, threads int) *Estimator {
	s := Settings{
		Settings: picture.Settings{Camera: w.Camera, Film: w.Film, MaxDepth: w.MaxDepth, Threads: threads},
		Mutation: mlt.Adaptive{}, Shard: sampler.Shard{Count: 1},
	}
	s.Film.Width, s.Film.Height = size.X, size.Y
	return New(w, s)
}

// simulate reports on a render whose rounds are sized for some threads.
func simulate(b *testing.B, w *world.World, size image.Point, threads int) {
	b.Helper()
	var stages []stage
	for b.Loop() {
		var e *Estimator
		start := record(func() {
			end := threadTime() + *recordedTime
			for e = newDefault(w, size, manyCores); threadTime() < end; {
				e.Round(e.Own().RoundSize(threads), math.MaxInt64)
			}
		})
		stages = extrapolate(b, e, threads, start)
	}
	for _, cores := range []int{16, manyCores} {
		efficiency, _ := replay(stages, cores)
		b.ReportMetric(100*efficiency, fmt.Sprintf("%%-efficient-on-%d", cores))
	}
	start, _ := replay(stages[:1], manyCores)
	b.ReportMetric(100*start, fmt.Sprintf("%%-at-the-start-on-%d", manyCores))

	_, idle := replay(stages, manyCores)
	names := slices.SortedFunc(maps.Keys(idle), func(a, b string) int { return cmp.Compare(idle[b], idle[a]) })
	for _, name := range names[:min(len(names), 9)] {
		b.Logf("idle for %4.1f%% of the time: %s", 100*idle[name], name)
	}
}

// stage is the schedule of some rounds, and how many times over it counts.
type stage struct {
	parallel.Schedule
	repeats float64
}

func record(work func()) stage { return stage{parallel.Record(threadTime, work), 1} }

// extrapolate returns the stages of a whole render, after its start. It cuts the rest into spans, in which the work grows fourfold.
//
// Four times in each span it ages e, and takes a small round. So every revision, pilot and fit of pencils falls due as it
// would have, and counts once. In the middle it takes one round of the full size, which stands for all the others of the span.
// Whatever that round does only once is thus counted too often, and lowers the efficiency.
func extrapolate(b *testing.B, e *Estimator, threads int, start stage) []stage {
	b.Helper()
	const growth, steps, smallRound = 4, 4, 32 * sampler.BatchSize
	stages := []stage{start}
	for done, whole := start.time(), (manyCores * manyCoresTime).Seconds(); done < whole; done *= growth {
		end, work := min(growth*done, whole), float64(e.Own().Work())
		left, usual := end-done, stage{}
		for step := range steps {
			if step == steps/2 {
				usual = record(func() { e.Round(e.Own().RoundSize(threads), math.MaxInt64) })
			}
			age(b, e, work*math.Pow(end/done, float64(step+1)/steps)/float64(e.Own().Work()))
			small := record(func() { e.Round(smallRound, math.MaxInt64) })
			stages, left = append(stages, small), left-small.time()
		}
		usual.repeats = max(left, 0) / usual.time()
		stages = append(stages, usual)
	}
	return stages
}

// age multiplies the counts by which e sizes its rounds, its radius of merging and its pencils, unless that would lower them.
func age(b *testing.B, e *Estimator, factor float64) {
	b.Helper()
	factor = max(factor, 1)
	t, s := &e.ledger.own, e.state()
	for _, count := range []*int64{&t.Samples, &t.Subpaths, &t.Chains.Mutations} {
		*count = int64(factor * float64(*count))
	}
	t.PlainWork, t.Chains.Work = path.Work(factor*float64(t.PlainWork)), path.Work(factor*float64(t.Chains.Work))
	s.Merging.Exposure *= factor
	if err := e.merging.Restore(s); err != nil {
		b.Fatal(err)
	}
	e.merging.Refit(e.plain.tracers)
}

// time returns the seconds of work that s stands for.
func (s *stage) time() (seconds float64) {
	for _, step := range s.Schedule {
		seconds += s.repeats * step.Work().Seconds()
	}
	return seconds
}

// replay returns the part of the time for which so many cores would be at work, and the part for which they would be idle in each kind of step.
func replay(stages []stage, cores int) (efficiency float64, idle map[string]float64) {
	var work, all float64
	idle = make(map[string]float64)
	for _, s := range stages {
		for _, step := range s.Schedule {
			busy, taken := s.repeats*step.Work().Seconds(), s.repeats*float64(cores)*step.Replay(cores, barrierTime).Seconds()
			work, all = work+busy, all+taken
			idle[step.Name] += taken - busy
		}
	}
	for name := range idle {
		idle[name] /= all
	}
	return work / all, idle
}

// threadTime returns the processor time of the caller's thread, to which other programs add nothing.
func threadTime() time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now); err != nil {
		panic(err)
	}
	return time.Duration(now.Nano())
}

// BenchmarkFilmSizes takes rounds at 480p and at 4K by turns, with the code for two threads, and compares the processor time of their
// samples and of their counted work. It leaves out the start, an eighth of a sample a pixel at 4K, in which the plan is still being tuned.
func BenchmarkFilmSizes(b *testing.B) {
	const start = 1 << 20 // samples
	w := livingRoom(b)
	var small, large timedRender
	for b.Loop() {
		small = timedRender{Estimator: newDefault(w, image.Pt(854, 480), UsualThreads)}
		large = timedRender{Estimator: newDefault(w, image.Pt(3840, 2160), UsualThreads)}
		parallel.Record(threadTime, func() {
			for _, r := range []*timedRender{&small, &large} {
				for r.Own().Samples < start {
					r.round()
				}
				*r = timedRender{Estimator: r.Estimator}
			}
			for large.time < *recordedTime {
				for large.round(); small.time < large.time; {
					small.round()
				}
			}
		})
	}
	ratio := float64(large.time) / float64(small.time)
	b.ReportMetric(ratio*float64(small.samples)/float64(large.samples), "4K/480p-a-sample")
	b.ReportMetric(ratio*float64(small.work)/float64(large.work), "4K/480p-a-unit-of-work")
}

// timedRender counts what some rounds of an Estimator have taken and done.
type timedRender struct {
	*Estimator
	time          time.Duration
	samples, work int64
}

func (r *timedRender) round() {
	t := r.Own()
	start, samples, work := threadTime(), t.Samples, t.Work()
	r.Round(t.RoundSize(UsualThreads), math.MaxInt64)
	r.time, r.samples, r.work = r.time+threadTime()-start, r.samples+t.Samples-samples, r.work+t.Work()-work
}
