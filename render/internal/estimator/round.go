package estimator

import (
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Round takes about so many samples and mutations, and little more than limit at most.
func (e *Estimator) Round(size, limit int64) {
	totals := &e.ledger.own
	samples := e.withinPlan(e.merging.Limit(e.tuner.RoundSamples(min(size, limit), totals.Samples)))
	r := e.sampler.Round(sampler.Start{Rounds: totals.Rounds, Samples: totals.Samples, Subpaths: totals.Subpaths}, samples, e.plan)
	e.BeginRound(samples)
	if e.published != nil {
		e.publishedRound(r, limit-samples)
		return
	}

	e.gather(r, totals, limit)

	// The plain pass puts what lies under the ceiling on the film, and makes candidates of the excess.
	if e.plain.run(r, totals, &e.abandoned); e.abandoned.Load() {
		return
	}

	// The chain pass spreads the excess.
	e.chains.Run(&chains.Pass{
		Round: r, Balance: &e.tuner.Balance, Limit: max(limit-samples, 1),
		Light: totals.Light.Chains, Dispersed: totals.Light.Dispersed, Emission: &e.emission.Chains, Steps: e.Steps, Abandoned: &e.abandoned,
	}, &totals.Chains)
	if e.abandoned.Load() {
		return
	}

	totals.Rounds++
	e.EndRound()
	if e.method.HasChains() && e.tuner.IsDue(totals.Samples) {
		e.tune(totals.Samples)
	}
}

// gather is the pass that finds where the camera and the lamps look through glass: the
// highlights, the pencils, and the points that light subpaths are merged with. The render has so many samples and mutations left.
func (e *Estimator) gather(r *sampler.Round, totals *Totals, left int64) {
	tracers, done := e.plain.tracers, totals.PlainWork+totals.Chains.Work
	if e.restored { // the totals have this work already
		e.boxes.Refit(tracers)
		e.manifold.Refit(tracers)
		e.merging.Refit(tracers)
		for _, t := range tracers {
			t.TakeCounts()
		}
		e.restored = false
	}
	// A search or a fit takes a part of all the work so far. Late in a render it would not pay, and might overrun the time.
	if left > totals.Units()/2 {
		if totals.PlainWork += e.boxes.Renew(r, done, tracers); e.merging.Gathers() > 0 {
			totals.PlainWork += e.manifold.Renew(r, done, tracers)
		}
	}
	totals.PlainWork += e.merging.Gather(r, tracers)
}

// tune revises the plan after so many samples.
func (e *Estimator) tune(samples int64) {
	if e.tuner.HasEvidence() {
		e.revise(&e.tuner.Survey, samples)
	}
	for _, l := range e.all() {
		l.Reset()
	}
	e.tuner.EndRevision(samples)
	if e.tuner.WantsPilot(samples, e.Pixels()) {
		if pilot := e.Pilot(); pilot != nil {
			e.tuner.UsePilot(pilot, samples)
		}
	}
}

// revise has each learner revise its part of the plan. Their order matters only where one is given what another has returned.
func (e *Estimator) revise(survey *tuning.Survey, samples int64) {
	split := e.tuner.Revise(&e.chains.Survey, e.merging.Overlap(), samples)
	e.chains.Revise(split.StepWeight)
	e.merging.Revise(survey)
	e.manifold.Revise()

	// These take longest, and each touches only its own part of the plan.
	var growth float64
	parallel.Do(e.Threads,
		e.emission.Revise,
		func() { e.guiding.Revise(samples, split.ChainWorkRatio) },
		func() { growth = e.splitting.Revise() },
		func() { e.selection.Revise(survey, samples) },
		func() { e.highlights.Revise(survey) })
	discount := e.reuse.Revise(survey, samples)
	e.tuner.FollowCamera(e.splitting.Mean(), growth, discount)
}
