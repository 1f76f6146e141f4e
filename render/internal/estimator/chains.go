package estimator

import (
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// A round's chains are divided into about this many tasks, none shorter than minTaskSteps steps.
const chainTasks, minTaskSteps = 256, 2048

// Where more than minDispersedShare of the chains' light is dispersed, one step in wavelengthPeriod changes the wavelength.
const minDispersedShare, wavelengthPeriod = 0.1, 3

// chainGroup is some chains of one length from one seed path.
type chainGroup struct {
	seedPath
	chains, length int64
}

// chainPass spreads the excess that the plain pass found, in about limit mutations at most.
func (e *Estimator) chainPass(r *round, limit int64) {
	s := &e.state
	length := func(of path.Strategy) int64 { return min(s.Lengths.of(e.kindOf(of)), limit/64+1) }

	// Every step is to carry the same, so a candidate needs starts in inverse proportion
	// to their length. Offered stratum by stratum, each strategy gets its share of them.
	var excess float64
	e.bootstrap.Reset()
	for i, stratum := range e.strata {
		for _, c := range stratum {
			e.bootstrap.Offer(c.seedPath, float64(c.weight)/float64(length(c.strategy)))
			s.Lengths.note(e.kindOf(c.strategy), c.weight)
			excess += float64(c.weight)
		}
		e.strata[i] = stratum[:0]
	}
	if excess == 0 {
		return
	}
	mutations := min(s.Balance.mutationsFor(excess, r.samples), limit)
	starts := max(int(float64(mutations)*e.bootstrap.Total()/excess), 1)
	tasks := schedule(e.bootstrap.Resample(starts, rng.Unit(rng.Hash(r.seed, 1<<63))), length, max(mutations/chainTasks, minTaskSteps))

	sampler, stepWeight := e.sampler(r), float32(e.bootstrap.Total()/float64(starts))
	results := make([]chainSurvey, len(tasks))
	_, adaptive := e.Mutation.(mlt.Adaptive)
	dispersion := adaptive && s.Light.Dispersed > minDispersedShare*s.Light.Chains
	e.each(len(tasks), func(w *worker, task int) {
		w.chains.dispersion = dispersion
		results[task] = w.chains.run(tasks[task], sampler, stepWeight, rng.Hash(r.seed, 1<<62+uint64(task)))
	})
	for i := range results {
		s.addChainSurvey(&results[i])
	}
	s.Emission.Chains.trim()
}

// schedule divides starts into tasks of about so many steps.
func schedule(starts []seedPath, length func(path.Strategy) int64, taskSteps int64) (tasks [][]chainGroup) {
	groups := make([]chainGroup, 0, len(starts))
	first, steps := 0, int64(0)
	for i, start := range starts {
		if len(groups) == first || start != starts[i-1] {
			groups = append(groups, chainGroup{seedPath: start, length: length(start.strategy)})
		}
		b := &groups[len(groups)-1]
		b.chains, steps = b.chains+1, steps+b.length
		if i == len(starts)-1 || steps >= taskSteps && start != starts[i+1] || b.chains*b.length >= taskSteps {
			tasks, first, steps = append(tasks, groups[first:]), len(groups), 0
		}
	}
	return tasks
}
