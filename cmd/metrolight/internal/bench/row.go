package bench

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

// Label says which method a Row is about.
type Label struct {
	Name       string    `json:"strategy"`
	IsBaseline bool      `json:"is_baseline"`
	Full       string    `json:"parameters,omitempty"` // the strategy with its defaults spelt out
	Family     string    `json:"-"`                    // its name before any sweep
	Swept      []Setting `json:"swept,omitempty"`
}

// Row is how one method did on one target. Its figures are means over the Trials.
type Row struct {
	Label
	Seconds     float64  `json:"seconds"`
	RelativeMSE Interval `json:"relmse"`
	MSE         Interval `json:"mse"`
	Brightness  Interval `json:"brightness_error"` // the picture's mean over the reference's, less one

	// Efficiency is 1 / (relative MSE × seconds), and Gain is that over the baseline's.
	Efficiency Number `json:"efficiency"`
	Gain       Number `json:"efficiency_against_baseline"`

	MutationsPerSecond Number              `json:"mutations_per_second"`
	Autocorrelation    Number              `json:"autocorrelation_time"`
	ByKind             []render.Acceptance `json:"acceptance_by_kind,omitempty"`
	ByDepth            []DepthRate         `json:"acceptance_by_depth,omitempty"`

	Convergence []Point `json:"convergence"`
	Trials      []Trial `json:"runs"`

	// These are from the first run.
	Picture    *imageio.Image      `json:"-"`
	Difference *compare.Difference `json:"-"`

	// Sums over the runs.
	mutations  int64
	correlated float64 // autocorrelation times, weighted by mutations
	kinds      mlt.Stats
	depths     []mlt.Stats
}

// Point is the error after some time.
type Point struct {
	Seconds     float64 `json:"seconds"`
	RelativeMSE float64 `json:"relmse"`
}

// Trial is the outcome of one run.
type Trial struct {
	Point
	MSE        float64 `json:"mse"`
	Brightness float64 `json:"brightness_error"`
}

// DepthRate is how steps fared on paths with so many scattering events.
type DepthRate struct {
	Depth  int                 `json:"depth"`
	Rate   float64             `json:"rate"`
	ByKind []render.Acceptance `json:"by_kind"`
}

func (r *Row) add(trial Trial, curve []Point, run *target.Run) {
	r.Trials = append(r.Trials, trial)
	over := func(figure func(Trial) float64) Interval {
		values := make([]float64, len(r.Trials))
		for i, t := range r.Trials {
			values[i] = figure(t)
		}
		return newInterval(values)
	}
	r.Seconds = over(func(t Trial) float64 { return t.Seconds }).Mean
	r.RelativeMSE = over(func(t Trial) float64 { return t.RelativeMSE })
	r.MSE = over(func(t Trial) float64 { return t.MSE })
	r.Brightness = over(func(t Trial) float64 { return t.Brightness })
	r.Efficiency = Number(math.NaN())
	if cost := r.RelativeMSE.Mean * r.Seconds; cost > 0 {
		r.Efficiency = Number(1 / cost)
	}

	if r.Convergence == nil {
		r.Convergence = make([]Point, len(curve))
	}
	for i, p := range curve {
		mean, n := &r.Convergence[i], float64(len(r.Trials))
		mean.Seconds += (p.Seconds - mean.Seconds) / n
		mean.RelativeMSE += (p.RelativeMSE - mean.RelativeMSE) / n
	}
	r.addChains(run)
}

func (r *Row) addChains(run *target.Run) {
	if run.Mutations > 0 {
		r.mutations += run.Mutations
		r.correlated += run.Autocorrelation * float64(run.Mutations)
	}
	r.MutationsPerSecond, r.Autocorrelation = Number(math.NaN()), Number(math.NaN())
	if n := float64(r.mutations); n > 0 {
		r.MutationsPerSecond, r.Autocorrelation = Number(n/(r.Seconds*float64(len(r.Trials)))), Number(r.correlated/n)
	}
	r.ByKind, r.ByDepth = addAcceptance(&r.kinds, run.ByKind), nil
	for depth, stats := range run.ByDepth {
		if depth == len(r.depths) {
			r.depths = append(r.depths, nil)
		}
		if rates := addAcceptance(&r.depths[depth], stats); len(rates) > 0 {
			r.ByDepth = append(r.ByDepth, DepthRate{depth, r.depths[depth].Total().Rate(), rates})
		}
	}
}

// addAcceptance adds to a sum, and returns its rates in order of kind.
func addAcceptance(sum *mlt.Stats, more mlt.Stats) (rates []render.Acceptance) {
	for _, tally := range more {
		sum.Add(tally)
	}
	proposals := slices.Clone(*sum)
	for _, tally := range *sum {
		if tally.Kind == mutation.SecondTry {
			proposals.Add(mlt.Tally{Kind: mutation.FirstTry, Proposed: tally.Proposed}) // the rejections that led to it
		}
	}
	for _, tally := range proposals {
		rates = append(rates, render.Acceptance{Kind: tally.Kind, Proposed: tally.Proposed, Rate: tally.Rate()})
	}
	slices.SortFunc(rates, func(a, b render.Acceptance) int { return cmp.Compare(a.Kind, b.Kind) })
	return rates
}
