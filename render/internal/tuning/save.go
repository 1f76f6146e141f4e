package tuning

import (
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// Save writes the tuner's part of a checkpoint.
func (t *Tuner) Save(to *checkpoint.State) {
	p, a := &to.Plan, &t.plan.Allocation
	p.MaxDepth, p.LightSubpaths, p.Connections, p.LightToCamera = t.plan.MaxDepth, a.LightSubpaths, a.Connections, a.LightToCamera
	p.LightSamples, p.Discount, p.Survival, p.ShadowRoulette, p.Ceiling = a.LightSamples, a.Discount, a.Survival, a.ShadowRoulette, a.Ceiling
	p.Pilot = checkpoint.Pilot{Width: a.Pilot.Width, Height: a.Pilot.Height, Scale: a.Pilot.Scale, Inverse: a.Pilot.Inverse}

	b := &to.Balance
	b.Mutations, b.ChainWorkRatio, b.Tuned, b.Piloted = t.Mutations, t.chainWorkRatio, t.tuned, t.piloted
	b.Excess, b.Autocorrelation, b.SeedVariance, b.StepWork = t.excess, t.autocorrelation, t.seedVariance, t.stepWork
	t.Survey.save(&b.Survey)
}

// Restore takes up what Save wrote.
func (t *Tuner) Restore(from *checkpoint.State) error {
	p, b := &from.Plan, &from.Balance
	if p.MaxDepth != t.plan.MaxDepth {
		return fmt.Errorf("its plan has a depth of %d", p.MaxDepth)
	}
	t.plan.Allocation = AllocationOf(p)
	t.Balance = Balance{
		Mutations: b.Mutations, chainWorkRatio: b.ChainWorkRatio,
		excess: b.Excess, autocorrelation: b.Autocorrelation, seedVariance: b.SeedVariance, stepWork: b.StepWork,
	}
	t.tuned, t.piloted = b.Tuned, b.Piloted
	t.Survey.restore(&b.Survey)
	return t.Check()
}

// AllocationOf returns the Allocation that a checkpoint has.
func AllocationOf(p *checkpoint.Plan) path.Allocation {
	return path.Allocation{
		LightSubpaths: p.LightSubpaths, Connections: p.Connections, LightToCamera: p.LightToCamera, LightSamples: p.LightSamples,
		Discount: p.Discount, Survival: p.Survival, ShadowRoulette: p.ShadowRoulette, Ceiling: p.Ceiling,
		Pilot: &pilot.Pilot{Width: p.Pilot.Width, Height: p.Pilot.Height, Scale: p.Pilot.Scale, Inverse: p.Pilot.Inverse},
	}
}

// Check reports tuning with which a round would fail, or all but never end. The limits are far from anything
// that a render arrives at by itself, but the survey of a damaged file can lead there after it has been restored.
func (t *Tuner) Check() error {
	switch a := &t.plan.Allocation; {
	case !(a.LightSubpaths >= 0 && a.LightSubpaths <= 256):
		return fmt.Errorf("its plan has %v light subpaths a sample", a.LightSubpaths)
	case !(a.Discount >= 0 && a.Discount < 1):
		return fmt.Errorf("its plan has a discount of %v", a.Discount)
	case slices.Max(a.LightSamples[:]) > path.MaxLightSamples:
		return fmt.Errorf("its plan has %v light samples a vertex", a.LightSamples)
	case !(t.Mutations >= 0 && t.Mutations <= 1e5):
		return fmt.Errorf("its plan has %v mutations a sample", t.Mutations)
	}
	return nil
}

func (s *Survey) save(to *checkpoint.Survey) {
	to.Samples, to.Taken, to.Work, to.SampleVariance = s.Samples, s.Taken, int64(s.Work), s.whole
	to.Variance, to.Merges, to.Splats, to.Connections = s.Variance, s.Merges, s.splats, s.connections
	to.Segments, to.LightSamples, to.Stratified = s.segments, s.lightSamples, s.stratified
	for i, bin := range s.levels {
		to.Levels[i].Count, to.Levels[i].Sum, to.Levels[i].Squares = bin.count, bin.sum, bin.squares
	}
	pairEfforts(&s.Effort, &to.Effort, func(work *path.Work, saved *int64) { *saved = int64(*work) })
}

func (s *Survey) restore(from *checkpoint.Survey) {
	*s = Survey{Samples: from.Samples, Taken: from.Taken, Work: path.Work(from.Work), whole: from.SampleVariance, Variances: Variances{
		Variance: from.Variance, Merges: from.Merges, splats: from.Splats, connections: from.Connections,
		segments: from.Segments, lightSamples: from.LightSamples, stratified: from.Stratified,
	}}
	for i, bin := range from.Levels {
		s.levels[i].count, s.levels[i].sum, s.levels[i].squares = bin.Count, bin.Sum, bin.Squares
	}
	pairEfforts(&s.Effort, &from.Effort, func(work *path.Work, saved *int64) { *work = path.Work(*saved) })
}

// pairEfforts calls visit with each count of an Effort, and its place in a checkpoint.
func pairEfforts(e *path.Effort, saved *checkpoint.Effort, visit func(*path.Work, *int64)) {
	for side := range e.Subpaths {
		for class := range path.SegmentClasses {
			visit(&e.Subpaths[side][class], &saved.Subpaths[side][class])
			visit(&e.Connections[side][class], &saved.Connections[side][class])
		}
	}
	for rank := range e.LightSamples {
		visit(&e.LightSamples[rank], &saved.LightSamples[rank])
	}
}
