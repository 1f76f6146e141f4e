package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// balance shares the work between the passes, and among the strategies.
type balance struct {
	Mutations float64 // per sample
	Excess    float64 // per sample, as last measured
	Survey    survey  // since the last tuning

	Tuned, Piloted int64 // the number of samples at the last tuning, and at the last pilot
}

// survey is what the tuning goes by. Variances are sums of squared levels.
type survey struct {
	Samples int64
	Work    path.Work
	Effort  path.Effort

	// The variance that each part of the Effort is there to lower.
	Subpaths [2][path.Levels]float64
	Joins    float64
	Variance float64

	Excess float64

	Mutations int64
	ChainWork path.Work
	Crowding  float64
}

// lingering is the part of a candidate's variance that its chains leave in each
// pixel. They spread its weight, but cannot change it.
var lingering = float32(knob("RHO", 0.003))

// note counts a contribution, by the level that the plain pass kept and its excess.
func (s *survey) note(strategy path.Strategy, kept, excess float32) {
	if strategy.Depth() == 0 {
		return // its variance is that of edges, which no choice here affects
	}
	variance := float64(kept)*float64(kept) + float64(lingering*excess)*float64(excess)
	s.Variance += variance
	s.Excess += float64(excess)
	if strategy.T > 1 {
		s.Subpaths[path.FromCamera][path.Level(strategy.T-2)] += variance
	}
	if strategy.S > 1 {
		s.Subpaths[path.FromLight][path.Level(strategy.S-2)] += variance
	}
	if strategy.T > 1 && strategy.S > 1 {
		s.Joins += variance
	}
}

func (s *survey) add(t *survey) {
	s.Samples += t.Samples
	s.Work += t.Work
	s.Effort.Joins += t.Effort.Joins
	s.Joins += t.Joins
	s.Variance += t.Variance
	s.Excess += t.Excess
	for side := range s.Subpaths {
		for level := range path.Levels {
			s.Subpaths[side][level] += t.Subpaths[side][level]
			s.Effort.Subpaths[side][level] += t.Effort.Subpaths[side][level]
		}
	}
}

// firstPlan returns how a method starts. Only those with chains ever change it.
func firstPlan(method Method, maxDepth int) (path.Plan, balance) {
	plan := path.Plan{MaxDepth: maxDepth, Lights: 1, Joins: 1, Glances: 1.0 / 64, Ceiling: math.MaxFloat32}
	for side := range plan.Persistence {
		for level := range path.Levels {
			plan.Persistence[side][level] = float32(knob("PERS", 4))
		}
	}
	var b balance
	switch method {
	case Hybrid:
		plan.Ceiling, b.Mutations = 16, 0.5
	case ChainsOnly:
		plan.Ceiling, b.Mutations = 0, knob("COM", 8)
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

// tune revises the plan whenever the samples have grown by half.
func (e *Estimator) tune() {
	s := &e.state
	b := &s.Balance
	if s.Samples < b.Tuned+b.Tuned/2+8192 {
		return
	}
	if b.Piloted > 0 && b.Survey.Variance > 0 {
		if e.Method == Hybrid {
			b.split(&s.Plan)
		}
		b.Survey.allot(&s.Plan)
	}
	if b.Survey.Excess > 0 {
		b.Excess = b.Survey.Excess / float64(b.Survey.Samples)
	}
	b.Survey, b.Tuned = survey{}, s.Samples

	// A pilot costs a look at every pixel, so large films wait for enough samples.
	if s.Samples >= b.Piloted+e.Pixels()/8 {
		samples := float64(s.Samples) / float64(e.Pixels())
		if p := pilot.New(e.layout.Window.Size(), e.layout.Picture(), e.pixel, samples); p != nil {
			if b.Piloted == 0 {
				b.Excess = 0 // it was measured against a guess
			}
			s.Plan.Pilot, s.Plan.Faint, b.Piloted = p, float32(knob("FAINT", 0.05)), s.Samples
		}
	}
}

// split sets the ceiling and the number of mutations.
//
// With N samples and M mutations a pixel, the relative variance is about
// V/N + m²K/M. Here V is the variance of a sample, m its mean excess, and K the
// number of steps for which a chain stays correlated in one pixel. If the two
// cost a and b each, that is least for M/N = m·√(Ka/Vb), and then it is as good to
// leave light to the chains as to keep it at the ceiling √(KVb/a).
func (b *balance) split(plan *path.Plan) {
	s := &b.Survey
	variance, excess := s.Variance/float64(s.Samples), s.Excess/float64(s.Samples)
	crowding, cost := 8.0, 0.5
	if s.Mutations > 0 {
		crowding = max(s.Crowding/float64(s.Mutations), 1)
		cost = float64(s.ChainWork) / float64(s.Mutations) / (float64(s.Work) / float64(s.Samples))
	}
	crowding *= knob("KAPPA", 1.5)
	ceiling := knob("TAU", 1) * math.Sqrt(crowding*variance*cost)
	plan.Ceiling = float32(min(max(math.Sqrt(ceiling*float64(plan.Ceiling)), 0.5), 64))
	b.Mutations = min(max(excess*math.Sqrt(crowding/(variance*cost)), 0.01), knob("MAXM", 6)/cost)
}

// allot moves effort to where it lowers the variance most. At the optimum, every
// part of the effort has the same variance for its work, and scaling each by
// the root of its ratio leads there (Rath et al., "EARS", 2022).
func (s *survey) allot(plan *path.Plan) {
	if knob("ALLOT", 1) == 0 {
		return
	}
	gain := func(variance float64, work path.Work) float32 {
		if work == 0 {
			return 1
		}
		return float32(min(max(math.Sqrt(variance/float64(work)/(s.Variance/float64(s.Work))), 0.5), 2))
	}
	var whole [2]float32
	for side := range plan.Persistence {
		var variance float64
		var work path.Work
		var tail [path.Levels]float32
		for level := path.Levels - 1; level >= 0; level-- {
			variance, work = variance+s.Subpaths[side][level], work+s.Effort.Subpaths[side][level]
			if level == 0 {
				variance -= s.Joins
			}
			tail[level] = gain(max(variance, 0), work)
		}
		whole[side] = tail[0]
		for level := 1; level < path.Levels && knob("LEARN", 1) > 0; level++ {
			p := &plan.Persistence[side][level]
			*p = min(max(*p*tail[level], 0.25), 32)
		}
	}
	plan.Joins = min(max(plan.Joins*gain(s.Joins, s.Effort.Joins)/whole[path.FromCamera], 1.0/64), 1)
	plan.Lights = min(max(plan.Lights*whole[path.FromLight]/whole[path.FromCamera], plan.Joins, 1.0/32), 8)
}
