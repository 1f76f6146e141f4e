// Package tuning is the model of variance and work that shares effort among the strategies, and between
// the plain pass and the chains. It owns a plan's Allocation.
//
// Variances are in squared levels, and work is counted. So what is tuned does not depend on the clock.
// The other learners measure what they gain against the same [Survey].
package tuning

import (
	"cmp"
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// Method says how the light is shared between the passes.
type Method uint8

// The methods.
const (
	Hybrid        Method = iota // chains take the excess, and everything is tuned
	ChainsOnly                  // chains take it all
	Bidirectional               // no chains
	PathTracing                 // no chains, and no light subpaths
	Published                   // a method of package published, which has passes of its own
)

// HasChains reports whether the method has a chain pass. Only those that do are ever tuned.
func (m Method) HasChains() bool { return m == Hybrid || m == ChainsOnly }

// Tuner revises a plan's Allocation.
type Tuner struct {
	Survey Survey // since the last revision
	Balance

	plan           *path.Plan
	method         Method
	tuned, piloted int64 // the number of samples at the last revision, and at the last pilot
}

// New gives a plan the Allocation with which a method starts, but for its pilot.
// Hybrid starts between what easy and hard scenes need, for a small shard never gets much further.
func New(plan *path.Plan, method Method) *Tuner {
	t := &Tuner{plan: plan, method: method, Balance: Balance{autocorrelation: 8, seedVariance: minSeedVariance, stepWork: 25}}
	plan.Allocation = path.Allocation{LightSubpaths: 1, Connections: 1, LightToCamera: 1.0 / 64, Ceiling: math.MaxFloat32}
	for side := range plan.Survival {
		for class := range path.SegmentClasses {
			plan.Survival[side][class] = 4
		}
	}
	switch method {
	case Hybrid:
		plan.Ceiling, plan.LightSamples, t.Mutations = 4, [...]int{firstLightSamples, firstLightSamples}, 0.25
	case ChainsOnly:
		plan.ChainsOnly, plan.Ceiling, t.Mutations = true, 0, 4
	case PathTracing:
		plan.LightSubpaths, plan.Connections, plan.LightToCamera = 0, 0, 0
	case Published:
		plan.ChainsOnly, plan.Ceiling, plan.LightToCamera, t.Mutations = true, 0, 0, 16
	}
	return t
}

// RoundSamples returns how many of so many samples and mutations a round should take as samples, after
// some have been taken. The first samples are the worst tuned, so few are taken before each revision.
func (t *Tuner) RoundSamples(units, taken int64) int64 {
	samples := max(int64(float64(units)/(1+t.Mutations)), 1)
	if t.method.HasChains() {
		return min(samples, max(taken/2, 2*sampler.BatchSize))
	}
	return samples
}

// Surveys reports whether a batch of a round is to be surveyed. Once samples are plenty, a quarter of them tell enough.
func Surveys(r *sampler.Round, batch int) bool { return r.Start.Samples < 1<<19 || batch%4 == 0 }

// IsDue reports whether the samples have grown by two fifths since the last revision.
func (t *Tuner) IsDue(samples int64) bool { return samples >= t.tuned+t.tuned*2/5+sampler.BatchSize }

// HasPilot reports whether levels are relative to the picture yet. Until then they teach nothing.
func (t *Tuner) HasPilot() bool { return t.piloted > 0 }

// HasEvidence reports whether the survey has anything to revise by.
func (t *Tuner) HasEvidence() bool { return t.Survey.Variance > 0 && t.HasPilot() }

// IsSettled reports whether a survey has enough samples behind it to decide what cannot be undone.
func IsSettled(samples int64) bool { return samples >= 1<<16 }

// Split is how a revision has divided the light between the passes.
type Split struct {
	StepWeight     float64 // the excess that one step of a chain is to carry
	ChainWorkRatio float64 // the work that is planned for chains, over that of the plain pass
}

// Revise revises the plan after so many samples, by the surveys of both passes. Each
// merge falls in the same pixel as about overlap others of its vertex.
func (t *Tuner) Revise(chains *ChainSurvey, overlap float32, samples int64) Split {
	t.allocate(overlap)
	t.splitLight(chains, samples)
	if t.method == Hybrid && IsSettled(samples) {
		t.allocateLightSamples()
	}
	return Split{t.StepWeight(), t.chainWorkRatio}
}

// Reset starts a new survey.
func (t *Tuner) Reset() { t.Survey = Survey{} }

// EndRevision notes after how many samples the plan was last due for one.
func (t *Tuner) EndRevision(samples int64) { t.tuned = samples }

// WantsPilot reports whether it is time for a new pilot. That costs a look at every pixel, so large films wait for enough samples.
func (t *Tuner) WantsPilot(samples, pixels int64) bool { return samples >= t.piloted+pixels/32 }

// shadowRoulette is the level of a whole sample below which connections are not all tested for shadow. It is worth 4% on the small scenes.
const shadowRoulette = 0.12

// UsePilot gives the plan a pilot that was made from so many samples.
func (t *Tuner) UsePilot(p *pilot.Pilot, samples int64) {
	t.plan.Pilot, t.plan.ShadowRoulette, t.piloted = p, cmp.Or(t.plan.ShadowRoulette, shadowRoulette), samples
}

// FollowCamera takes in what has been done for camera subpaths. A sample now has some mean number of them, which has
// grown by a factor, and all else that it has keeps its share of the work. Sharing has taken a discount off their rivals.
func (t *Tuner) FollowCamera(splits, growth, discount float64) {
	t.Mutations *= growth
	t.plan.LightSubpaths = min(t.plan.LightSubpaths*float32(growth), maxLightSubpaths)
	t.plan.Connections = min(t.plan.Connections*float32(growth), t.plan.LightSubpaths)
	t.plan.Discount = float32(1 - (1-discount)/splits)

	// Roulette at a level l saves a ray and a splat for a variance of about l². Where samples are dear and clean, that is a poor bargain.
	fair := math.Sqrt(2 * float64(path.ShadowWork) * t.Survey.Variance / float64(t.Survey.Work+1))
	t.plan.ShadowRoulette = float32(min(shadowRoulette/splits, max(fair, shadowRoulette/64)))
}
