package tuning

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Survey is what some samples of the plain pass have cost, and the variance that they have left.
type Survey struct {
	Samples int64 // that were surveyed,
	Taken   int64 // of so many
	Work    path.Work
	Effort  path.Effort

	Variances
	levels histogram

	// whole is the variance of what whole samples would keep, under each of the trialCeilings.
	whole    [len(trialCeilings)]float64
	previous [len(trialCeilings)]float32 // what the last sample would have kept for its own pixel
}

// Variances are those of each contribution by itself, summed by the efforts that found it.
type Variances struct {
	Variance float64 // in all
	Merges   float64 // the part of splats that is from gather points

	splats, connections float64
	segments            [2][path.SegmentClasses]float64 // by the last segment on each side

	lightSamples [path.SplitRanks]float64 // that which comes from where they fall, by the rank of their vertex
	stratified   float64                  // what stratification is taken to have removed from Variance
}

const (
	// MaxLevel is what a survey counts a higher level as. Error in a few pixels is
	// only so bad, and the rest of the picture should not be tuned to it.
	MaxLevel = 2048

	// MaxLearntLevel is the same for what is learnt of each region or cell, from far fewer samples.
	MaxLearntLevel = 16

	// DirectNoise is the part of direct light that counts as noise. A pixel's Sobol points even out the rest.
	DirectNoise = 0.5
)

// trialCeilings are those under which whole samples are measured. Each is four times the last.
var trialCeilings = [...]float32{1.0 / 32, 1.0 / 8, 1.0 / 2, 2, 8}

// Level returns how many samples a contribution counts as once it has been shared, and the level of each.
func Level(plan *path.Plan, c *path.Contribution) (count, level float32) {
	count = plan.Worth(c)
	return count, lesser(c.Level/count, MaxLevel)
}

// Note counts the contributions of a camera subpath, and of any light subpaths that go with it, in a survey.
func (t *Tuner) Note(s *Survey, found []path.Contribution) {
	plan, seedVariance := t.plan, float32(t.seedVariance)
	var own [len(trialCeilings)]float32
	var lightSamples [path.SplitRanks]lightSampleSums
	for i := range found {
		c := &found[i]
		if !plan.MayLeaveToChains(c) {
			// Only more camera subpaths lower the variance of an emitter's edges. In a room of mirrors, that is most of the variance.
			if c.Strategy.Depth() > 0 {
				s.stratified += Square(DirectNoise * lesser(c.Level, MaxLearntLevel))
			}
			continue
		}
		count, level := Level(plan, c)
		noisy := float32(1)
		if c.Strategy.Depth() == 1 && c.Strategy.T > 1 {
			noisy = DirectNoise
		}
		kept := lesser(level, plan.Ceiling)
		if s.levels.add(level, count); uint32(c.Rank-1) < path.SplitRanks {
			lightSamples[c.Rank-1].add(geom.Sqrt(count) * kept)
		}
		s.stratified += Square(kept) - Square(noisy*kept)
		s.credit(c.Strategy, c.IsBlurred(), float64(count)*Square(noisy*kept)+float64(seedVariance)*Square(count*(level-kept)))
		if count > 1 || c.Strategy.T <= 1 { // it is spread over other pixels, and so is independent of the sample's own
			for rung, ceiling := range &trialCeilings {
				s.whole[rung] += float64(count) * Square(noisy*lesser(level, ceiling))
			}
		} else {
			for rung, ceiling := range &trialCeilings {
				own[rung] += noisy * lesser(level, ceiling)
			}
		}
	}
	// Successive samples are of neighbouring pixels, so they have about the same mean.
	for rung := range trialCeilings {
		s.whole[rung] += Square(own[rung]-s.previous[rung]) / 2
	}
	s.previous = own
	s.noteLightSamples(&lightSamples, plan)
}

// credit puts a contribution's variance down to the efforts that found it.
func (v *Variances) credit(strategy path.Strategy, blurred bool, variance float64) {
	v.Variance += variance
	if strategy.S > 1 {
		v.segments[path.FromLight][path.SegmentClass(strategy.S-2)] += variance
	}
	if blurred {
		v.Merges += variance
	}
	if strategy.T <= 1 {
		v.splats += variance
		return
	}
	v.segments[path.FromCamera][path.SegmentClass(strategy.T-2)] += variance
	if strategy.S > 1 {
		v.connections += variance
	}
}

// lesser is min for numbers that are not NaN, at a third of its cost.
func lesser(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

// Square returns x² in double precision, in which variances are summed.
func Square(x float32) float64 { return float64(x) * float64(x) }

// correlation returns the variance of whole samples under a ceiling, over that of
// their contributions taken apart. It is well above one where they are correlated.
func (s *Survey) correlation(ceiling float32) float64 {
	ratio := func(rung int) float64 { return s.whole[rung] / (s.levels.cut(trialCeilings[rung]).kept2 + 1e-30) }
	place := min(max(math.Log2(float64(ceiling/trialCeilings[0]))/2, 0), float64(len(trialCeilings))-1.001)
	rung := int(place)
	return max(ratio(rung)+(place-float64(rung))*(ratio(rung+1)-ratio(rung)), 0.02)
}

// Add takes in the survey of a batch of samples.
func (s *Survey) Add(t *Survey) {
	s.Samples, s.Taken, s.Work = s.Samples+t.Samples, s.Taken+t.Taken, s.Work+t.Work
	s.Effort.Add(&t.Effort)
	s.add(&t.Variances)
	s.levels.addAll(&t.levels)
	addEach(s.whole[:], t.whole[:])
}

func (v *Variances) add(w *Variances) {
	v.Variance, v.Merges, v.splats = v.Variance+w.Variance, v.Merges+w.Merges, v.splats+w.splats
	v.connections, v.stratified = v.connections+w.connections, v.stratified+w.stratified
	addEach(v.lightSamples[:], w.lightSamples[:])
	for side := range v.segments {
		addEach(v.segments[side][:], w.segments[side][:])
	}
}

func addEach(sums, terms []float64) {
	for i, term := range terms {
		sums[i] += term
	}
}
