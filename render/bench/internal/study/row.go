package study

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/render/bench/internal/target"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

// Label says which method a Row is about.
type Label struct {
	Name        string    `json:"strategy"`
	IsBaseline  bool      `json:"is_baseline"`
	Full        string    `json:"parameters,omitempty"` // the strategy with its defaults spelt out
	IsOwn       bool      `json:"-"`                    // it is a caller's mutation
	IsPublished bool      `json:"-"`                    // it is a baseline from the literature
	Family      string    `json:"-"`                    // its name before any sweep
	Swept       []Setting `json:"swept,omitempty"`
}

// Row is how one method did on one target. Its figures are means over the Trials, and
// those of its errors are geometric.
type Row struct {
	Label
	Seconds     float64  `json:"seconds"`
	Work        float64  `json:"work_per_pixel"`
	RelativeMSE Interval `json:"relmse"`
	Arithmetic  float64  `json:"relmse_arithmetic"`
	FLIP        Interval `json:"flip"`
	MSE         Interval `json:"mse"`
	Brightness  Interval `json:"brightness_error"` // the picture's mean over the reference's, less one

	// Ratio is the relative MSE over the baseline's, run by run. The intervals of all rows hold together.
	Ratio *Interval `json:"relmse_against_baseline"`

	// Bias is nil until there are two runs. A row that IsBiased has failed the test, and cannot lead.
	Bias     *Bias `json:"bias"`
	IsBiased bool  `json:"biased"`

	// IsLeader says that this may be the best of several strategies, or else the best of all the rows.
	IsLeader bool `json:"may_be_best"`

	// Efficiency is 1 / (relative MSE × seconds), and Gain is that over the baseline's.
	Efficiency Number `json:"efficiency"`
	Gain       Number `json:"efficiency_against_baseline"`

	MutationsPerSecond Number              `json:"mutations_per_second"`
	Autocorrelation    Number              `json:"autocorrelation_time"`
	ByKind             []render.Acceptance `json:"acceptance_by_kind,omitempty"`
	ByDepth            []DepthRate         `json:"acceptance_by_depth,omitempty"`

	Convergence []Stage `json:"convergence"`
	Pooled      []Point `json:"pooled"` // the errors of the mean of the first 2, 4, 8… runs, and of all, at their total cost
	Trials      []Trial `json:"runs"`

	Picture     *imageio.Image `json:"-"` // of the first run
	PixelErrors []float64      `json:"-"` // the relative MSE of each pixel, over all runs

	logErrors []float64      // of each run's relative MSE
	blocks    [][]float64    // each run's mean over each block of the reference
	pooled    *imageio.Image // the mean of the runs

	// Sums over the runs.
	mutations  int64
	correlated float64 // autocorrelation times, weighted by mutations
	kinds      mlt.Stats
	depths     []mlt.Stats
}

// Title returns the row's name, with a mark if it is biased.
func (r *Row) Title() string {
	if r.IsBiased {
		return r.Name + " " + BiasMark
	}
	return r.Name
}

// Point is the error after some time.
type Point struct {
	Seconds     float64 `json:"seconds"`
	Work        float64 `json:"work_per_pixel"`
	RelativeMSE float64 `json:"relmse"`
}

// Stage is the mean of the runs at some fraction of the budget, with the interval of its error.
type Stage struct {
	Point
	Low  Number `json:"relmse_low"`
	High Number `json:"relmse_high"`
}

// Trial is the outcome of one run.
type Trial struct {
	Point
	MSE        float64 `json:"mse"`
	FLIP       float64 `json:"flip"`
	Brightness float64 `json:"brightness_error"`

	curve []Point
}

// DepthRate is how steps fared on paths with so many scattering events.
type DepthRate struct {
	Depth  int                 `json:"depth"`
	Rate   float64             `json:"rate"`
	ByKind []render.Acceptance `json:"by_kind"`
}

// column returns one figure of each run.
func (r *Row) column(figure func(*Trial) float64) []float64 {
	values := make([]float64, len(r.Trials))
	for i := range r.Trials {
		values[i] = figure(&r.Trials[i])
	}
	return values
}

func (r *Row) mean(figure func(*Trial) float64) float64 { return stat.Mean(r.column(figure), nil) }

func (r *Row) add(trial Trial, run *target.Run) {
	r.Trials, r.logErrors = append(r.Trials, trial), append(r.logErrors, math.Log(trial.RelativeMSE))
	r.Seconds = r.mean(func(t *Trial) float64 { return t.Seconds })
	r.Work = r.mean(func(t *Trial) float64 { return t.Work })
	errors := r.column(func(t *Trial) float64 { return t.RelativeMSE })
	r.RelativeMSE, r.Arithmetic = geometricInterval(errors), stat.Mean(errors, nil)
	r.MSE = geometricInterval(r.column(func(t *Trial) float64 { return t.MSE }))
	r.FLIP = geometricInterval(r.column(func(t *Trial) float64 { return t.FLIP }))
	r.Brightness = arithmeticInterval(r.column(func(t *Trial) float64 { return t.Brightness }))
	r.Efficiency = Number(math.NaN())
	if cost := r.RelativeMSE.Mean * r.Seconds; cost > 0 {
		r.Efficiency = Number(1 / cost)
	}

	r.Convergence = make([]Stage, len(trial.curve))
	for i := range r.Convergence {
		e := geometricInterval(r.column(func(t *Trial) float64 { return t.curve[i].RelativeMSE }))
		seconds, work := r.mean(func(t *Trial) float64 { return t.curve[i].Seconds }), r.mean(func(t *Trial) float64 { return t.curve[i].Work })
		r.Convergence[i] = Stage{Point{seconds, work, e.Mean}, e.Low, e.High}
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
