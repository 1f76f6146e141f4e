package tuning

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// Balance shares the work between the two passes.
type Balance struct {
	Mutations      float64 // per sample
	chainWorkRatio float64 // the work that is planned for chains, over that of the plain pass

	// The terms of the model in splitLight, as last measured.
	excess          float64 // m; zero if unknown
	autocorrelation float64 // K
	seedVariance    float64 // the fraction of the seed paths' variance that chains do not remove
	stepWork        float64 // b
}

// ChainSurvey is what some steps of the chain pass have cost, and the variance that they have left.
type ChainSurvey struct {
	Mutations int64
	Work      path.Work

	// MixingVariance is the part of the sum of the squared weights that chains left in each pixel
	// that more steps would dilute. SeedVariance is the rest, in squared levels: that of the seed paths themselves.
	MixingVariance, SeedVariance float64
}

// Add takes in the survey of a task.
func (s *ChainSurvey) Add(t *ChainSurvey) {
	*s = ChainSurvey{s.Mutations + t.Mutations, s.Work + t.Work, s.MixingVariance + t.MixingVariance, s.SeedVariance + t.SeedVariance}
}

const (
	// A ChainSurvey sees only the autocorrelation within one task and a small neighbourhood. These stand for the rest.
	unseenAutocorrelation = 1.25
	minSeedVariance       = 0.001

	// What the plain pass keeps above modestLevel has unseenVariance times more variance than a Survey says, which takes
	// every tail to be shared well. With more than this, chains are given light that is easy to find.
	unseenVariance, modestLevel = 1, 0.5

	minMutations      = 0.01
	maxChainWorkRatio = 3
)

// splitLight sets the ceiling and the number of mutations, after so many samples in all.
//
// With N samples and M mutations a pixel, the relative variance is about
//
//	V/N + m²K/M.
//
// Here m is a sample's mean excess, and K the autocorrelation time: the number of steps for
// which a chain stays correlated in one pixel. V is the variance of what a sample
// keeps, plus the seedVariance fraction of that of its excess, for chains spread an
// excess but cannot change it. If a sample and a step cost a and b, the best ratio is
// M/N = m·√(Ka/Vb), within its limits. The survey gives V and m for every ceiling.
func (t *Tuner) splitLight(chains *ChainSurvey, taken int64) {
	s, plan, samples := &t.Survey, t.plan, float64(t.Survey.Samples)
	if chains.Mutations >= 1024 {
		excess2 := s.levels.cut(plan.Ceiling).excess2 * float64(s.Taken) / samples
		t.autocorrelation = max(chains.MixingVariance/float64(chains.Mutations), 2)
		t.seedVariance = min(max(chains.SeedVariance/(excess2+1e-30), minSeedVariance), 0.5)
		t.stepWork = float64(chains.Work) / float64(chains.Mutations)
	}
	autocorrelation, work := t.autocorrelation*unseenAutocorrelation, float64(s.Work)/samples
	cost, most := t.stepWork/work, float64(maxChainWorkRatio)
	if !plan.ChainsOnly {
		most = s.allowedChainWorkRatio(taken)
	}
	modest := s.levels.cut(modestLevel).kept2
	// try returns what goes with a ceiling, and the variance × work that it leaves.
	try := func(ceiling float32) (excess, mutations, loss float64) {
		c := s.levels.cut(ceiling)
		kept2 := c.kept2 + unseenVariance*max(c.kept2-modest, 0)
		variance, excess := (s.correlation(ceiling)*kept2+t.seedVariance*c.excess2)/samples+1e-30, c.excess/samples
		mutations = min(max(excess*math.Sqrt(autocorrelation/(variance*cost)), minMutations), most/cost)
		return excess, mutations, (variance + excess*excess*autocorrelation/mutations) * (1 + mutations*cost)
	}
	if !plan.ChainsOnly {
		plan.Ceiling = bestCeiling(func(ceiling float32) float64 { _, _, loss := try(ceiling); return loss })
	}
	t.excess, t.Mutations, _ = try(plan.Ceiling)
	t.chainWorkRatio = t.Mutations * cost
}

// bestCeiling returns the ceiling with the least loss, or up to twice that if its loss is much the same.
//
// The same revision may halve the light samples or the splitting, and so double the levels of easy light. A
// ceiling that had just cleared those would hand chains far more than they were planned for, and leave specks.
func bestCeiling(loss func(ceiling float32) float64) float32 {
	const binsPerOctave, tolerance = 2, 1.002
	best, least := 1, math.Inf(1)
	for bin := 1; bin < len(histogram{}); bin++ {
		if l := loss(edge(bin)); l < least {
			best, least = bin, l
		}
	}
	for bin := min(best+binsPerOctave, len(histogram{})-1); bin > best; bin-- {
		if loss(edge(bin)) < tolerance*least {
			return edge(bin)
		}
	}
	return edge(best)
}

// allowedChainWorkRatio returns how much work chains may take, over that of the plain pass. That alone
// decides the picture's brightness, so it keeps two fifths of the work until the brightness has settled.
func (s *Survey) allowedChainWorkRatio(taken int64) float64 {
	const settled = 0.001 // a standard error
	top := len(trialCeilings) - 1
	variance := (s.whole[top] + s.levels.cut(trialCeilings[top]).excess2) / float64(s.Samples) / float64(taken)
	return min(max(settled*settled/variance, 1.5), maxChainWorkRatio)
}

// StepWeight returns the excess that one step of a chain is expected to carry, or zero if that is not known.
func (b *Balance) StepWeight() float64 {
	if b.Mutations == 0 {
		return 0
	}
	return b.excess / b.Mutations
}

// untunedMutations is how many go to a unit of excess before the tuning has measured any, and the most for a sample.
// Every sample counts alike in the picture, so first rounds that starved their chains would leave specks for long.
const untunedMutations = 12

// MutationsFor returns how many mutations to spend on the excess of some samples.
// A round that finds more than usual gets more, so that every step carries about the same.
func (b *Balance) MutationsFor(excess float64, samples int64) int64 {
	planned := b.Mutations * float64(samples)
	if b.excess > 0 {
		planned = min(max(b.Mutations*excess/b.excess, planned/8), 4*planned)
	} else {
		planned = max(planned, untunedMutations*min(excess, float64(samples)))
	}
	return int64(planned) + 1
}
