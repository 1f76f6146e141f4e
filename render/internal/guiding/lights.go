package guiding

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Light selection is learnt in the same way. Each region has a density over the number that
// chooses a light, and so comes to know which lights its surfaces face, and which are hidden from them.

// choiceBins is the number of steps in that density. The shares of two, three or four infinite lights end at steps.
const choiceBins = 24

const (
	choiceRegions = 128
	uniformShare  = 0.2 // of each density, so that no light is given up

	// choicePrior is how much of a mean region's variance each starts with.
	choicePrior = 0.3
)

// Selection is the density in one region, as its running sums. Nil is uniform.
type Selection [choiceBins + 1]float32

// Warp turns a uniform number into one that has the density.
func (s *Selection) Warp(u float32) float32 {
	if s == nil {
		return u
	}
	bin := 0
	for n := choiceBins; n > 1; n -= n / 2 {
		bin += n / 2 &^ int(int32(math.Float32bits(u-s[bin+n/2]))>>31) // if u has reached it, without a branch
	}
	return min((float32(bin)+(u-s[bin])/(s[bin+1]-s[bin]))/choiceBins, geom.BelowOne)
}

// PDF returns the density of a number.
func (s *Selection) PDF(u float32) float32 {
	if s == nil {
		return 1
	}
	bin := binOf(u)
	return (s[bin+1] - s[bin]) * choiceBins
}

func binOf(u float32) int { return min(int(u*choiceBins), choiceBins-1) }

// LightGuide is an immutable Selection for each region.
type LightGuide struct {
	tree    *Tree
	regions []Selection // or none, if all are uniform
}

// Choice is a region, and a bin of the number that chose a light there.
type Choice uint16

// At returns the region that holds a site, and its Selection.
func (g *LightGuide) At(s *Site) (region int, selection *Selection) {
	if region = g.tree.region(s, choiceRegions); g.regions != nil {
		selection = &g.regions[region]
	}
	return region, selection
}

// ChoiceOf returns the Choice of a number in a region.
func ChoiceOf(region int, u float32) Choice { return Choice(region*choiceBins + binOf(u)) }

// LightLearner is all that has been learnt of light selection. The zero value learns nothing.
type LightLearner struct {
	// By Choice: the variance that light samples would have had under the uniform density.
	Variances checkpoint.Packed[int64]   // since the last revision; in fixed point, so that order does not matter
	Moments   checkpoint.Packed[float32] // before it, with older ones fading
}

// NewLightLearner returns one that knows nothing yet.
func NewLightLearner() LightLearner {
	return LightLearner{make([]int64, choiceRegions*choiceBins), make([]float32, choiceRegions*choiceBins)}
}

// Record counts the variance of a light sample that was taken under g, and returns what
// it would have been without g. It may be called from many goroutines at once.
func (l *LightLearner) Record(g *LightGuide, c Choice, variance float32) float32 {
	if g.regions != nil {
		s, bin := &g.regions[c/choiceBins], c%choiceBins
		variance *= (s[bin+1] - s[bin]) * choiceBins
	}
	atomic.AddInt64(&l.Variances[c], int64(variance*fixedOne))
	return variance
}

// Update takes in what has been recorded.
func (l *LightLearner) Update() {
	for i, variance := range l.Variances {
		l.Moments[i], l.Variances[i] = fade*l.Moments[i]+float32(max(variance, 0))/fixedOne, 0
	}
}

// Guide returns the best LightGuide so far, which is nil for the zero LightLearner.
func (l *LightLearner) Guide(t *Tree) *LightGuide {
	if len(l.Moments) == 0 {
		return nil
	}
	g := &LightGuide{tree: t}
	var everywhere [choiceBins]float32
	var total float32
	for i, moment := range l.Moments {
		everywhere[i%choiceBins], total = everywhere[i%choiceBins]+moment, total+moment
	}
	if total == 0 {
		return g
	}

	// A region that has seen little variance goes by the others.
	g.regions = make([]Selection, choiceRegions)
	for region := range g.regions {
		var roots [choiceBins]float32
		var sum float32
		for bin, moment := range l.Moments[region*choiceBins:][:choiceBins] {
			roots[bin] = geom.Sqrt(moment + choicePrior*everywhere[bin]/choiceRegions)
			sum += roots[bin]
		}
		s := &g.regions[region]
		for bin, root := range roots {
			s[bin+1] = s[bin] + geom.Lerp(uniformShare, root/(sum+1e-30), 1.0/choiceBins)
		}
		s[choiceBins] = 1
	}
	return g
}

// Check reports whether a LightLearner that was read from a file is sound.
func (l *LightLearner) Check() error {
	switch n := len(l.Moments); {
	case len(l.Variances) != n || n != 0 && n != choiceRegions*choiceBins:
		return errors.New("its tables do not fit its regions")
	case slices.ContainsFunc(l.Moments, func(m float32) bool { return !(m >= 0 && m < 1e30) }):
		return errors.New("a figure is out of range")
	}
	return nil
}
