// Package chains is the chain pass. It spreads the excess that the plain pass has found with Metropolis
// chains, whose starts are resampled from that pass's candidates. So they need no burn-in, and end with their round.
package chains

import (
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/stepmap"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Chains runs the chain pass of each round, and keeps what it learns: the odds of the moves, and the lengths of chains.
type Chains struct {
	Survey tuning.ChainSurvey // since the last revision

	adaptive bool // the mutation is the default, which keeps a path's strategy
	odds     mlt.Tuner
	lengths  lengths
	costs    costs
	runners  []*runner // by thread

	strata    [strata][]entry
	bootstrap mlt.Bootstrap[*seedPath]
}

// New returns the Chains that put their light on a picture, with a runner for each of its threads.
func New(s *path.Scene, plan *path.Plan, mutation mlt.Mutation, to *picture.Picture) *Chains {
	c := new(Chains)
	_, c.adaptive = mutation.(mlt.Adaptive)
	for thread := range to.Threads {
		c.runners = append(c.runners, newRunner(path.NewEvaluator(s, plan), mutation, &c.odds, to, thread))
	}
	return c
}

// entry is what the bootstrap needs of a candidate. One thread reads all of them, so they are kept small.
type entry struct {
	seed              *seedPath // which its batch keeps
	weight, logWeight float32
	kind              int
}

// Add takes in the candidates of a batch, which must stay as they are until the next Run is over.
func (c *Chains) Add(batch *Candidates) {
	for i := range batch.list {
		candidate := &batch.list[i]
		stratum := &c.strata[stratumOf(candidate.strategy)]
		*stratum = append(*stratum, entry{&candidate.seedPath, candidate.weight, candidate.logWeight, c.kindOf(candidate.strategy)})
	}
}

// Pass is what one chain pass is to do.
type Pass struct {
	Round   *sampler.Round
	Balance *tuning.Balance
	Limit   int64 // about the most mutations

	// The luminance that chains have carried so far, and the part that held for one wavelength.
	Light, Dispersed float64

	Emission *emission.Reservoir // learns from their light subpaths
	Steps    *stepmap.Map        // or nil

	Abandoned *atomic.Bool // if it is set meanwhile, the pass is left half done
}

// A round's chains are divided into about this many tasks, none shorter than minTaskSteps steps.
const tasksPerRound, minTaskSteps = 256, 2048

// Where more than this share of the chains' light is dispersed, some of their steps change the wavelength.
const minDispersedShare = 0.1

// Run spreads the excess of the candidates, and adds what that took to some counts.
func (c *Chains) Run(p *Pass, counts *Counts) {
	longest := p.Limit/64 + 1
	length := func(of path.Strategy) int64 { return min(c.lengths.of(c.kindOf(of)), longest) }
	excess := c.offerCandidates(longest)
	if excess == 0 {
		return
	}
	mutations := min(p.Balance.MutationsFor(excess, p.Round.Samples), p.Limit)
	starts := max(int(float64(mutations)*c.bootstrap.Total()/excess), 1)
	tasks := schedule(c.bootstrap.Resample(starts, rng.Unit(rng.Hash(p.Round.Seed, 1<<63))), length, max(mutations/tasksPerRound, minTaskSteps))

	work := assignment{
		Pass: p, stepWeight: float32(c.bootstrap.Total() / float64(starts)),
		dispersion: c.adaptive && p.Dispersed > minDispersedShare*p.Light,
	}
	results := make([]result, len(tasks))
	order := parallel.LongestFirst(len(tasks), func(task int) int64 { return c.costs.of(tasks[task]) })
	parallel.ForUnless(p.Abandoned, len(tasks), len(c.runners), func(thread, i int) {
		task := order[i]
		results[task] = c.runners[thread].run(tasks[task], work, rng.Hash(p.Round.Seed, 1<<62+uint64(task)))
	})
	c.sum(tasks, results, p.Emission, counts)
}

// sum hands out the results of some tasks. Each sum takes them in order, so that its rounding does not depend on the threads.
func (c *Chains) sum(tasks [][]group, results []result, records *emission.Reservoir, counts *Counts) {
	parallel.Do(len(c.runners), func() {
		for i := range results {
			records.Add(&results[i].emission)
		}
		records.Trim()
	}, func() {
		for i := range results {
			c.odds.Learn(&results[i].scores)
		}
	}, func() {
		for i := range results {
			counts.Add(&results[i].counts)
			c.Survey.Add(&results[i].survey)
			c.costs.note(tasks[i], results[i].counts.Work)
		}
	})
}

// offerCandidates moves them to the bootstrap, and returns their excess. Every step is to carry the same, so a candidate
// needs starts in inverse proportion to their length. Offered stratum by stratum, each strategy gets its share of them.
func (c *Chains) offerCandidates(longest int64) (excess float64) {
	c.bootstrap.Reset()
	for i, stratum := range c.strata {
		for _, candidate := range stratum {
			c.bootstrap.Offer(candidate.seed, float64(candidate.weight)/float64(min(c.lengths.of(candidate.kind), longest)))
			c.lengths.note(candidate.kind, candidate.weight, candidate.logWeight)
			excess += float64(candidate.weight)
		}
		c.strata[i] = stratum[:0]
	}
	return excess
}

// kindOf returns something about a strategy that the mutation never changes.
func (c *Chains) kindOf(s path.Strategy) int {
	if c.adaptive || s.IsMerge() {
		return stratumOf(s)
	}
	return min(s.Depth(), strata-1)
}

// group is some chains of one length from one seed path.
type group struct {
	seedPath
	chains, length int64
}

// schedule divides starts into tasks of about so many steps.
func schedule(starts []*seedPath, length func(path.Strategy) int64, taskSteps int64) (tasks [][]group) {
	groups := make([]group, 0, len(starts))
	first, steps := 0, int64(0)
	for i, start := range starts {
		if len(groups) == first || *start != *starts[i-1] {
			groups = append(groups, group{seedPath: *start, length: length(start.strategy)})
		}
		g := &groups[len(groups)-1]
		g.chains, steps = g.chains+1, steps+g.length
		if i == len(starts)-1 || steps >= taskSteps && *start != *starts[i+1] || g.chains*g.length >= taskSteps {
			tasks, first, steps = append(tasks, groups[first:]), len(groups), 0
		}
	}
	return tasks
}

// Revise sets the lengths of chains, given the excess that one step is to carry.
func (c *Chains) Revise(stepWeight float64) { c.lengths.revise(stepWeight) }

// Reset forgets what has been measured since the last revision.
func (c *Chains) Reset() { c.Survey, c.lengths.seen = tuning.ChainSurvey{}, [strata]logMean{} }

// Save writes the chains' part of a checkpoint. They end with their round, so that is only what they have taught.
func (c *Chains) Save(to *checkpoint.State) {
	to.Steps, to.Lengths.Steps = c.odds, c.lengths.steps
	for kind, seen := range c.lengths.seen {
		to.Lengths.Seen[kind].Sum, to.Lengths.Seen[kind].LogSum = seen.sum, seen.logSum
	}
	s := &to.Balance.Survey
	s.Mutations, s.ChainWork, s.MixingVariance, s.SeedVariance = c.Survey.Mutations, int64(c.Survey.Work), c.Survey.MixingVariance, c.Survey.SeedVariance
}

// Restore takes up what Save wrote.
func (c *Chains) Restore(from *checkpoint.State) error {
	c.odds, c.lengths.steps = from.Steps, from.Lengths.Steps
	for kind, seen := range from.Lengths.Seen {
		c.lengths.seen[kind] = logMean{seen.Sum, seen.LogSum}
	}
	s := &from.Balance.Survey
	c.Survey = tuning.ChainSurvey{Mutations: s.Mutations, Work: path.Work(s.ChainWork), MixingVariance: s.MixingVariance, SeedVariance: s.SeedVariance}
	return nil
}
