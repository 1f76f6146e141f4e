package estimator

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
)

const (
	// Where chains take less than this multiple of the plain pass's work, the light is
	// easy to find. Strata then do more for it than a guide could.
	minGuidedWorkRatio = 0.4

	// maxGuidedLevel is to the guides what maxLevel is to a survey.
	maxGuidedLevel = 16
)

// wantsGuide reports whether a guide is worth learning and using. One that helps has made the scene easier.
func (s *State) wantsGuide() bool {
	return s.Balance.ChainWorkRatio > minGuidedWorkRatio || s.Directions.Helps && s.Balance.ChainWorkRatio > minGuidedWorkRatio/2
}

// trainGuide notes the variance that followed each bounce of a sample, and returns the sample's in all.
func (e *Estimator) trainGuide(w *worker, found []path.Contribution) (total float32) {
	plan, byT := &w.tracer.Plan, w.varianceByT
	deepest := 0
	for i := range found {
		if c := &found[i]; !c.Emitter {
			variance := clampedVariance(c.Level, maxGuidedLevel, plan)
			byT[c.Strategy.T] += variance
			total, deepest = total+variance, max(deepest, c.Strategy.T)
		}
	}
	if deepest > 2 {
		for t := deepest - 1; t > 2; t-- {
			byT[t] += byT[t+1]
		}
		w.tracer.Bounces(func(leastT int, at guiding.Site, u geom.Vec2) {
			if leastT <= deepest {
				e.state.Directions.Record(e.regions, plan.DirectionGuide, &at, u, byT[leastT])
			}
		})
	}
	clear(byT[:deepest+1])
	return total
}

// trainLightGuide notes the variance of a sample's light samples, and returns how much the guide has removed.
func (e *Estimator) trainLightGuide(plan *path.Plan, found []path.Contribution) (saved float32) {
	for i := range found {
		if c := &found[i]; c.Strategy.S == 1 && c.Strategy.T > 1 {
			count := worth(plan, c)
			level := min(c.Level/count, max(plan.Ceiling, maxGuidedLevel))
			if c.Strategy.Depth() == 1 {
				level *= directNoise
			}
			variance := count * level * level
			saved += e.state.Lights.Record(plan.LightGuide, c.Choice, variance) - variance
		}
	}
	return saved
}
