package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// balance shares the work between the passes, and among the strategies.
type balance struct {
	Mutations float64 // per sample
	Excess    float64 // per sample, as last measured; zero if unknown

	// What chains are like, as last measured: see split.
	Crowding, Lingering, StepWork float64

	// A sample's weight on the film, and what that should become: see reweigh.
	Weight, NextWeight float32

	Survey         survey // since the last tuning
	Tuned, Piloted int64  // the number of samples at the last tuning, and at the last pilot
}

// firstPlan returns how a method starts. Only those with chains ever change it.
func firstPlan(method Method, maxDepth int) (path.Plan, balance) {
	plan := path.Plan{MaxDepth: maxDepth, Lights: 1, Joins: 1, Glances: 1.0 / 64, Ceiling: math.MaxFloat32}
	for side := range plan.Persistence {
		for level := range path.Levels {
			plan.Persistence[side][level] = float32(knob("PERS", 4))
		}
	}
	b := balance{Crowding: 8, Lingering: leastLingering, StepWork: 25, Weight: 1, NextWeight: 1}
	switch method {
	case Hybrid:
		plan.Ceiling, b.Mutations = 1, 3
	case ChainsOnly:
		plan.Ceiling, b.Mutations = 0, 4
	case PathTracing:
		plan.Lights, plan.Joins, plan.Glances = 0, 0, 0
	}
	return plan, b
}

// grain returns the weight below which candidates need not all be kept.
func (b *balance) grain() float32 {
	if b.Mutations == 0 {
		return 0
	}
	return float32(b.Excess / b.Mutations * float64(chainLength) / 4)
}

// mutationsFor returns how many mutations to spend on the excess of some samples.
// A round that finds more than usual gets more, so that every step carries about the same.
func (b *balance) mutationsFor(excess float64, samples int64) int64 {
	planned := b.Mutations * float64(samples)
	if b.Excess > 0 {
		planned = min(max(b.Mutations*excess/b.Excess, planned/8), 4*planned)
	}
	return int64(planned) + 1
}

// reweigh brings in a new weight, and returns how many of the samples wanted the round may take.
//
// A sample that is backed by many mutations is worth more than one from before the
// tuning, and weighs more on the film. The weight changes only between passes, so
// that every pixel mixes its samples alike.
func (b *balance) reweigh(done, wanted, pixels int64) int64 {
	if done%pixels == 0 {
		b.Weight = b.NextWeight
	}
	if b.Weight != b.NextWeight {
		return min(wanted, pixels-done%pixels)
	}
	return wanted
}

var growth = knob("GROW", 0.4)

// tune revises the plan whenever the samples have grown by a good part.
func (e *Estimator) tune() {
	s, b := &e.state, &e.state.Balance
	if float64(b.Survey.Samples) < 2048+growth*float64(b.Tuned) {
		return
	}
	if b.Survey.Apart > 0 && b.Piloted > 0 {
		b.Survey.allot(&s.Plan)
		b.split(&s.Plan, e.Method == ChainsOnly)
		s.Focus.revise(&s.Plan.Focus)
		s.Plan.Focus = s.Focus.focus()
	}
	s.Focus.Yields = yields{}
	b.Survey, b.Tuned = survey{}, s.Samples

	// A pilot costs a look at every pixel, so large films wait for enough samples.
	if s.Samples >= b.Piloted+e.Pixels()/32 {
		samples := float64(s.Samples) / float64(e.Pixels())
		if p := pilot.New(e.layout.Window.Size(), e.layout.Picture(), e.pixel, samples); p != nil {
			s.Plan.Pilot, s.Plan.Faint, b.Piloted = p, float32(knob("FAINT", 0.05)), s.Samples
		}
	}
}

// leastLingering stands for the blotches that are too wide for a walker to measure.
var leastLingering = knob("RHO", 0.001)

// split sets the ceiling and the number of mutations.
//
// With N samples and M mutations a pixel, the relative variance is about
//
//	V/N + m²K/M.
//
// Here m is a sample's mean excess, and K the Crowding: the number of steps for
// which a chain stays correlated in one pixel. V is the variance of what a sample
// keeps, and the Lingering part of that of its excess, for chains spread an excess
// but cannot change it. If a sample and a step cost a and b, the best ratio is
// M/N = m·√(Ka/Vb), and variance × work is then (√(Va) + m·√(Kb))². The survey
// gives V and m for every ceiling.
func (b *balance) split(plan *path.Plan, chainsOnly bool) {
	s := &b.Survey
	if s.Mutations >= 1024 {
		b.Crowding = max(s.Passing/float64(s.Mutations), 2)
		b.StepWork = float64(s.ChainWork) / float64(s.Mutations)
		b.Lingering = min(max(s.Lingering/(s.Levels.cut(plan.Ceiling).excess2+1e-30), leastLingering), 0.5)
	}
	samples, crowding := float64(s.Samples), b.Crowding*knob("KAPPA", 1)
	sampleWork := float64(s.Work) / samples
	moments := func(ceiling float32) (variance, excess float64) {
		c := s.Levels.cut(ceiling)
		return (max(s.together(ceiling), 0.02)*c.kept2 + b.Lingering*c.excess2) / samples, c.excess / samples
	}
	for bin, least := 1, math.Inf(1); bin < len(s.Levels) && !chainsOnly; bin++ {
		variance, excess := moments(edge(bin))
		if root := math.Sqrt(variance*sampleWork) + excess*math.Sqrt(crowding*b.StepWork); root < least {
			plan.Ceiling, least = edge(bin), root
		}
	}
	variance, excess := moments(plan.Ceiling)
	cost := b.StepWork / sampleWork
	b.Mutations = min(max(excess*math.Sqrt(crowding/(variance*cost)), 0.01), knob("MAXM", 8)/cost)
	b.Excess = excess

	// Samples weigh by the inverse of their variance, in steps large enough to leave their strata be.
	variance += excess * excess * crowding / b.Mutations
	if worth := float32(min(max(knob("WORTH", 2)/variance, 0.25), 256)); worth > 1.5*b.NextWeight || worth < b.NextWeight/1.5 {
		b.NextWeight = worth
	}
}

// allot moves effort to where it lowers the variance most. At the optimum, every
// part of the effort has the same variance for its work, and scaling each by
// the root of its ratio leads there (Rath et al., "EARS", 2022).
func (s *survey) allot(plan *path.Plan) {
	if knob("ALLOT", 1) == 0 {
		return
	}
	gain := func(part float64, work path.Work) float32 {
		if work == 0 {
			return 1
		}
		return float32(min(max(math.Sqrt(part/float64(work)/(s.Apart/float64(s.Work))), 0.5), 2))
	}
	var subpaths [2]path.Work
	var joins path.Work
	for side := range plan.Persistence {
		var tail float64
		joins = 0
		for level := path.Levels - 1; level >= 0; level-- {
			tail += s.Segments[side][level]
			subpaths[side] += s.Effort.Subpaths[side][level]
			joins += s.Effort.Joins[side][level]
			if p := &plan.Persistence[side][level]; level > 0 && knob("LEARN", 1) > 0 {
				*p = min(max(*p*gain(tail, subpaths[side]+joins), 0.25), 32)
			}
		}
	}

	camera := gain(max(s.Apart-s.Splats-s.Joins, 0), subpaths[path.FromCamera])
	lights := plan.Lights * gain(s.Splats, subpaths[path.FromLight])
	joined := plan.Joins * gain(s.Joins, joins)
	if joined > lights { // more joins need more light subpaths
		lights = plan.Lights * gain(s.Splats+s.Joins, subpaths[path.FromLight]+joins)
	}
	plan.Lights = min(max(lights/camera, 1.0/32), float32(knob("MAXL", 8)))
	plan.Joins = min(max(joined/camera, 1.0/64), plan.Lights)
}
