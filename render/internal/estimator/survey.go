package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// survey is what the tuning goes by. Variances are in squared levels, summed over samples.
type survey struct {
	Samples  int64 // that were surveyed,
	Taken    int64 // of so many
	Work     path.Work
	Effort   path.Effort
	Levels   histogram
	Specular int64 `json:"Mirrors"` // samples whose first vertex was specular

	// The variance of each contribution by itself: in all, for the two kinds of strategy
	// that need light subpaths, and by the last segment on each side.
	Variance    float64 `json:"Apart"`
	Splats      float64
	Merges      float64 // a part of Splats
	Connections float64 `json:"Joins"`
	Segments    [2][path.SegmentClasses]float64

	// LightSamples is the variance that comes from where light samples fall, by the rank of their vertex.
	LightSamples [path.SplitRanks]float64

	// Stratified is what stratification is taken to have removed from Variance.
	Stratified float64 `json:"Evened"`

	// Indirect is the sum of the levels of light that has scattered more than once, and Shareable is the part that may be shared.
	Indirect, Shareable float64

	// The variance that light selection has removed, and that sharing has, for SharingWork.
	SelectionSaved, SharingSaved float64
	SharingWork                  path.Work

	// Guided is the clamped variance of the samples that trained the direction guide.
	Guided float64

	// SampleVariance is that of what whole samples would keep, under each of the trialCeilings.
	SampleVariance [len(trialCeilings)]float64 `json:"Whole"`

	// Gathering is the variance that comes from where the gather points fall, in all the samples taken.
	Gathering  float64
	GatherWork path.Work

	// What the chains have measured: see chainSurvey.
	Mutations      int64
	ChainWork      path.Work
	MixingVariance float64 `json:"Passing"`
	SeedVariance   float64 `json:"Lingering"`

	previous [len(trialCeilings)]float32 // what the last sample would have kept for its own pixel
}

const (
	// maxLevel is what a survey counts a higher level as. Error in a few pixels is
	// only so bad, and the rest of the picture should not be tuned to it.
	maxLevel = 2048

	// directNoise is the part of direct light that counts as noise. A pixel's Sobol points even out the rest.
	directNoise = 0.5
)

// trialCeilings are those under which whole samples are measured. Each is four times the last.
var trialCeilings = [...]float32{1.0 / 32, 1.0 / 8, 1.0 / 2, 2, 8}

// note counts the contributions of a sample, given the part of an excess's variance that chains leave.
func (s *survey) note(found []path.Contribution, plan *path.Plan, seedVariance float32) {
	ceiling := plan.Ceiling
	var own [len(trialCeilings)]float32
	for i := range found {
		c := &found[i]
		if c.Emitter && ceiling > 0 {
			continue // its variance is that of edges and highlights, which no choice here affects
		}
		count := worth(plan, c)
		level, noisy := min(c.Level/count, maxLevel), float32(1)
		if c.Strategy.Depth() == 1 && c.Strategy.T > 1 {
			noisy = directNoise
		}
		if c.Strategy.Depth() > 1 || c.Strategy.IsMerge() {
			s.Indirect += float64(count * level)
			if c.Reuse > 1 {
				s.Shareable += float64(count * level)
			}
		}
		kept := min(level, ceiling)
		s.Levels.add(level, count)
		s.Stratified += square(kept) - square(noisy*kept)
		s.credit(c.Strategy, float64(count)*square(noisy*kept)+float64(seedVariance)*square(count*(level-kept)))
		for rung, ceiling := range trialCeilings {
			if kept := noisy * min(level, ceiling); count > 1 {
				s.SampleVariance[rung] += float64(count) * square(kept)
			} else if c.Strategy.T > 1 {
				own[rung] += kept
			} else {
				s.SampleVariance[rung] += square(kept)
			}
		}
	}
	// Successive samples are of neighbouring pixels, so they have about the same mean.
	for rung := range trialCeilings {
		s.SampleVariance[rung] += square(own[rung]-s.previous[rung]) / 2
	}
	s.previous = own
}

// credit puts a contribution's variance down to the efforts that found it.
func (s *survey) credit(strategy path.Strategy, variance float64) {
	s.Variance += variance
	if strategy.S > 1 {
		s.Segments[path.FromLight][path.SegmentClass(strategy.S-2)] += variance
	}
	if strategy.IsMerge() {
		s.Merges += variance
	}
	if strategy.T <= 1 {
		s.Splats += variance
		return
	}
	s.Segments[path.FromCamera][path.SegmentClass(strategy.T-2)] += variance
	if strategy.S > 1 {
		s.Connections += variance
	}
}

func square(x float32) float64 { return float64(x) * float64(x) }

// correlation returns the variance of whole samples under a ceiling, over that of
// their contributions taken apart. It is well above one where they are correlated.
func (s *survey) correlation(ceiling float32) float64 {
	ratio := func(rung int) float64 {
		return s.SampleVariance[rung] / (s.Levels.cut(trialCeilings[rung]).kept2 + 1e-30)
	}
	place := min(max(math.Log2(float64(ceiling/trialCeilings[0]))/2, 0), float64(len(trialCeilings))-1.001)
	rung := int(place)
	return max(ratio(rung)+(place-float64(rung))*(ratio(rung+1)-ratio(rung)), 0.02)
}

// add takes in the survey of a batch of samples.
func (s *survey) add(t *survey) {
	s.Samples, s.Taken, s.Work = s.Samples+t.Samples, s.Taken+t.Taken, s.Work+t.Work
	s.Stratified, s.Guided, s.Specular = s.Stratified+t.Stratified, s.Guided+t.Guided, s.Specular+t.Specular
	s.Indirect, s.Shareable = s.Indirect+t.Indirect, s.Shareable+t.Shareable
	s.SelectionSaved, s.SharingSaved, s.SharingWork = s.SelectionSaved+t.SelectionSaved, s.SharingSaved+t.SharingSaved, s.SharingWork+t.SharingWork
	s.Merges, s.Gathering = s.Merges+t.Merges, s.Gathering+t.Gathering
	s.Variance, s.Splats, s.Connections = s.Variance+t.Variance, s.Splats+t.Splats, s.Connections+t.Connections
	for rung := range trialCeilings {
		s.SampleVariance[rung] += t.SampleVariance[rung]
	}
	for i := range s.LightSamples {
		s.LightSamples[i] += t.LightSamples[i]
		s.Effort.LightSamples[i] += t.Effort.LightSamples[i]
	}
	for side := range s.Segments {
		for level := range path.SegmentClasses {
			s.Segments[side][level] += t.Segments[side][level]
			s.Effort.Subpaths[side][level] += t.Effort.Subpaths[side][level]
			s.Effort.Connections[side][level] += t.Effort.Connections[side][level]
		}
	}
	for i, bin := range t.Levels {
		sum := &s.Levels[i]
		sum.Count, sum.Sum, sum.Squares = sum.Count+bin.Count, sum.Sum+bin.Sum, sum.Squares+bin.Squares
	}
}

// histogram sums levels in bins of half an octave. It tells what any ceiling would have done.
type histogram [34]struct{ Count, Sum, Squares float64 }

// The bins go by the exponent and first fraction bit of a float32. The first reaches down to zero.
const firstBin = 2*(127-8) - 1

func (h *histogram) add(level, count float32) {
	bin := &h[min(max(int(math.Float32bits(level)>>22)-firstBin, 0), len(h)-1)]
	x, n := float64(level), float64(count)
	bin.Count, bin.Sum, bin.Squares = bin.Count+n, bin.Sum+n*x, bin.Squares+n*x*x
}

// edge returns the least level in a bin.
func edge(bin int) float32 { return math.Float32frombits(uint32(bin+firstBin) << 22) }

// cut is what a ceiling makes of some levels: the sum of the squares of what it
// keeps, and the sums of the excesses and of their squares.
type cut struct{ kept2, excess, excess2 float64 }

// cut applies a ceiling, which is zero or the edge of a bin.
func (h *histogram) cut(ceiling float32) (c cut) {
	t := float64(ceiling)
	for i, bin := range h {
		if edge(i) < ceiling {
			c.kept2 += bin.Squares
		} else {
			c.kept2 += bin.Count * t * t
			c.excess += bin.Sum - bin.Count*t
			c.excess2 += bin.Squares - 2*t*bin.Sum + bin.Count*t*t
		}
	}
	return c
}
