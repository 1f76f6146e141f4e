package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// balance shares the work between the passes.
type balance struct {
	Mutations      float64 // per sample
	Excess         float64 // per sample, as last measured; zero if unknown
	ChainWorkRatio float64 `json:"Hardness"` // the work that is planned for chains, over that of the plain pass
	HighlightRays  int     `json:"Glints"`   // per sample whose first vertex is specular

	// The terms of the variance model in split, as last measured.
	Autocorrelation float64 `json:"Crowding"`  // K
	SeedVariance    float64 `json:"Lingering"` // the fraction of the seed paths' variance that chains do not remove
	StepWork        float64 // b

	Profits profits

	Survey         survey // since the last tuning
	Tuned, Piloted int64  // the number of samples at the last tuning, and at the last pilot
}

// firstPlan returns how a method starts. Only those with chains ever change it.
// Hybrid starts between what easy and hard scenes need, for a small shard never gets much further.
func firstPlan(method Method, maxDepth int) (path.Plan, balance) {
	plan := path.Plan{MaxDepth: maxDepth, LightSubpaths: 1, Connections: 1, LightToCamera: 1.0 / 64, Ceiling: math.MaxFloat32}
	for side := range plan.Survival {
		for level := range path.SegmentClasses {
			plan.Survival[side][level] = 4
		}
	}
	b := balance{Autocorrelation: 8, SeedVariance: minSeedVariance, StepWork: 25}
	switch method {
	case Hybrid:
		plan.Ceiling, plan.Spread, b.Mutations = 4, firstSpread, 0.25
		b.Profits = profits{Selection: firstProfit, Sharing: firstProfit}
		plan.LightSamples = [...]int{firstLightSamples, firstLightSamples}
	case ChainsOnly:
		plan.Ceiling, b.Mutations = 0, 4
	case PathTracing:
		plan.LightSubpaths, plan.Connections, plan.LightToCamera = 0, 0, 0
	}
	return plan, b
}

// shadowRoulette is the plan's ShadowRoulette, once there is a pilot to measure by.
const shadowRoulette = 0.12

// settledSamples is how many a survey needs behind it, before it decides what cannot be undone.
const settledSamples = 1 << 16

// tune revises the plan whenever the samples have grown by two fifths.
func (e *Estimator) tune() {
	s, b := &e.state, &e.state.Balance
	if s.Samples < b.Tuned+b.Tuned*2/5+batchSize {
		return
	}
	if b.Survey.Variance > 0 && b.Piloted > 0 {
		if s.wantsGuide() {
			s.Directions.Update(b.Survey.Guided, s.Samples)
		}
		b.Survey.allocate(&s.Plan, &s.Merging)
		lead := b.split(&s.Plan, s.Samples, e.Method == ChainsOnly)
		s.Lengths.update(b.Excess / b.Mutations)
		if e.Method == Hybrid {
			if s.Samples >= settledSamples {
				b.Survey.allocateLightSamples(&s.Plan)
				s.dropUnprofitable()
			}
			s.preferChains(lead)
			s.updateSharing()
		}
		s.Lights.Update()
		e.updateEmission()
		e.fitGuides()
		if e.hasHighlights {
			b.HighlightRays = b.Survey.highlightRays()
			s.Highlights.update(b.HighlightRays)
		}
	}
	b.Survey, b.Tuned, s.Lengths.Seen = survey{}, s.Samples, [strata]logMean{}

	// A pilot costs a look at every pixel, so large films wait for enough samples.
	if s.Samples >= b.Piloted+e.Pixels()/32 {
		samples := float64(s.Samples) / float64(e.Pixels())
		if p := pilot.New(e.layout.Window.Size(), e.layout.Picture(), e.pixel, samples, e.Threads); p != nil {
			s.Plan.Pilot, s.Plan.ShadowRoulette, b.Piloted = p, shadowRoulette/float32(max(s.Splitting.Mean, 1)), s.Samples
		}
	}
}

// fitGuides gives the plan the guides that have been learnt.
func (e *Estimator) fitGuides() {
	s := &e.state
	s.Plan.EmissionGuide, s.Plan.DirectionGuide = emission.Fit(s.Emission.Fitted, e.workers[0].tracer.EmissionAxes()), nil
	s.Plan.LightGuide = s.Lights.Guide(e.regions)
	if s.wantsGuide() {
		s.Plan.DirectionGuide = s.Directions.Guide(e.regions)
	}
}

const (
	// A chainRunner sees only the autocorrelation within one task and a small neighbourhood. These stand for the rest.
	unseenAutocorrelation = 1.25
	minSeedVariance       = 0.001

	minMutations      = 0.01
	maxChainWorkRatio = 3
)

// split sets the ceiling and the number of mutations, after so many samples in all.
// It returns how far ahead that is of leaving nearly all to the chains.
//
// With N samples and M mutations a pixel, the relative variance is about
//
//	V/N + m²K/M.
//
// Here m is a sample's mean excess, and K the autocorrelation time: the number of steps for
// which a chain stays correlated in one pixel. V is the variance of what a sample
// keeps, plus the SeedVariance fraction of that of its excess, for chains spread an
// excess but cannot change it. If a sample and a step cost a and b, the best ratio is
// M/N = m·√(Ka/Vb), within its limits. The survey gives V and m for every ceiling.
func (b *balance) split(plan *path.Plan, taken int64, chainsOnly bool) (lead float64) {
	s := &b.Survey
	samples := float64(s.Samples)
	if s.Mutations >= 1024 {
		excess2 := s.Levels.cut(plan.Ceiling).excess2 * float64(s.Taken) / samples
		b.Autocorrelation = max(s.MixingVariance/float64(s.Mutations), 2)
		b.SeedVariance = min(max(s.SeedVariance/(excess2+1e-30), minSeedVariance), 0.5)
		b.StepWork = float64(s.ChainWork) / float64(s.Mutations)
	}
	autocorrelation, work := b.Autocorrelation*unseenAutocorrelation, float64(s.Work)/samples
	cost, most := b.StepWork/work, float64(maxChainWorkRatio)
	if !chainsOnly {
		most = s.allowedChainWorkRatio(taken)
	}
	// try returns what goes with a ceiling, and the variance × work that it leaves.
	try := func(ceiling float32) (excess, mutations, loss float64) {
		c := s.Levels.cut(ceiling)
		variance, excess := (s.correlation(ceiling)*c.kept2+b.SeedVariance*c.excess2)/samples+1e-30, c.excess/samples
		mutations = min(max(excess*math.Sqrt(autocorrelation/(variance*cost)), minMutations), most/cost)
		return excess, mutations, (variance + excess*excess*autocorrelation/mutations) * (1 + mutations*cost)
	}
	least := math.Inf(1)
	for bin := 1; bin < len(s.Levels) && !chainsOnly; bin++ {
		if _, _, loss := try(edge(bin)); loss < least {
			plan.Ceiling, least = edge(bin), loss
		}
	}
	_, _, chainsAlone := try(trialCeilings[0])
	b.Excess, b.Mutations, _ = try(plan.Ceiling)
	b.ChainWorkRatio = b.Mutations * cost
	return chainsAlone / least
}

// allowedChainWorkRatio returns how much work chains may take, over that of the plain pass. That alone
// decides the picture's brightness, so it keeps two fifths of the work until the brightness has settled.
func (s *survey) allowedChainWorkRatio(taken int64) float64 {
	const settled = 0.001 // a standard error
	top := len(trialCeilings) - 1
	variance := (s.SampleVariance[top] + s.Levels.cut(trialCeilings[top]).excess2) / float64(s.Samples) / float64(taken)
	return min(max(settled*settled/variance, 1.5), maxChainWorkRatio)
}

// resamplingThreshold returns the weight below which candidates need not all be kept.
func (b *balance) resamplingThreshold() float32 {
	if b.Mutations == 0 {
		return 0
	}
	return float32(b.Excess / b.Mutations * minChainLength / 4)
}

// untunedMutations is how many go to a unit of excess before the tuning has measured any, and the most for a sample.
// Every sample counts alike in the picture, so first rounds that starved their chains would leave specks for long.
const untunedMutations = 12

// mutationsFor returns how many mutations to spend on the excess of some samples.
// A round that finds more than usual gets more, so that every step carries about the same.
func (b *balance) mutationsFor(excess float64, samples int64) int64 {
	planned := b.Mutations * float64(samples)
	if b.Excess > 0 {
		planned = min(max(b.Mutations*excess/b.Excess, planned/8), 4*planned)
	} else {
		planned = max(planned, untunedMutations*min(excess, float64(samples)))
	}
	return int64(planned) + 1
}
