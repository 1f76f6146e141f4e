package published

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/stepmap"
)

// Integrator runs the rounds of a method. It keeps nothing from one to the next, and so has no part in a checkpoint.
type Integrator struct {
	method  *Method
	runners []*runner // by thread
	typical float64   // the brightness that is assumed until some light has been found

	// Kept for the sake of their memory.
	batches    []batch
	candidates []candidate
	bootstrap  mlt.Bootstrap[seedPath]
}

// New returns the Integrator that puts its light on a picture, of some typical radiance.
func New(m *Method, s *path.Scene, plan *path.Plan, to *picture.Picture, typical float32) *Integrator {
	g := &Integrator{method: m, typical: float64(typical)}
	for thread := range to.Threads {
		g.runners = append(g.runners, newRunner(m, s, plan, to, thread))
	}
	return g
}

// Bootstrap is what the samples of a round have cost and found.
type Bootstrap struct {
	Rays, Dropped int64
	Work          path.Work
	Importance    float64 // summed over them
}

// Pass is what one round is to do.
type Pass struct {
	Round     *sampler.Round
	Mutations int64 // at least one

	Importance float64      // of the samples of the rounds before
	Steps      *stepmap.Map // or nil
	Abandoned  *atomic.Bool // if it is set meanwhile, the round is left half done
}

// taskSteps is about the fewest steps that make a task.
const taskSteps = 1024

// Run does a round, and adds what its chains did to some counts.
func (g *Integrator) Run(p *Pass, counts *chains.Counts) Bootstrap {
	result, done := g.runBootstrap(p)
	if !done {
		return result
	}
	n, length := g.method.divide(p.Mutations)
	starts := g.bootstrap.Resample(int(n), rng.Unit(rng.Hash(p.Round.Seed, 1<<63)))
	if starts == nil && g.method.reusedLargeSteps > 0 {
		starts = make([]seedPath, n) // their chains carry nothing, but the large steps still do
	}
	steps := float64(n * length)
	work := assignment{p.Round, length, p.Steps, result.Importance / steps, float64(p.Round.Samples) / steps, g.typical}
	if p.Importance > 0 {
		work.brightness = p.Importance / float64(p.Round.Start.Samples)
	}

	tasks := slices.Collect(slices.Chunk(starts, int(taskSteps/length)+1))
	results := make([]chains.Counts, len(tasks))
	parallel.ForUnless(p.Abandoned, len(tasks), len(g.runners), func(thread, task int) {
		results[task] = g.runners[thread].run(tasks[task], work, rng.Stream(rng.Hash(p.Round.Seed, 1<<62+uint64(task))))
	})
	for i := range results {
		counts.Add(&results[i])
	}
	return result
}

// runBootstrap takes the samples of a round, and offers them as starts. It reports whether it took them all.
func (g *Integrator) runBootstrap(p *Pass) (sum Bootstrap, done bool) {
	n := int((p.Round.Samples + sampler.BatchSize - 1) / sampler.BatchSize)
	for len(g.batches) < n {
		g.batches = append(g.batches, batch{})
	}
	if !parallel.ForUnless(p.Abandoned, n, len(g.runners), func(thread, i int) { g.runners[thread].bootstrap(p.Round, i, &g.batches[i]) }) {
		return sum, false
	}
	g.candidates = g.candidates[:0]
	for _, b := range g.batches[:n] {
		sum.Rays, sum.Dropped, sum.Work = sum.Rays+b.Rays, sum.Dropped+b.Dropped, sum.Work+b.Work
		g.candidates = append(g.candidates, b.candidates...)
	}
	if g.method.state == oneDepth { // so that each depth gets its share of the chains
		slices.SortStableFunc(g.candidates, func(a, b candidate) int { return cmp.Compare(a.strategy.Depth(), b.strategy.Depth()) })
	}
	g.bootstrap.Reset()
	for _, c := range g.candidates {
		g.bootstrap.Offer(c.seedPath, c.weight)
	}
	sum.Importance = g.bootstrap.Total()
	return sum, true
}
