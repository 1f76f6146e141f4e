package figures

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// A runSummary sums up many runs of one strategy.
type runSummary struct {
	strategy
	estimates    [][]float64 // the normalised histogram of each run
	errors       []float64   // the rmse of each run
	rmse         float64     // over all buckets and runs
	acceptance   float64
	neverCrossed float64
}

// summariseRuns runs each strategy many times, from resampled starts unless it is told where.
func summariseRuns(l experiment, strategies ...strategy) (all []runSummary, err error) {
	exact := l.target.exact(l.buckets)
	for _, s := range strategies {
		trials, err := parallel(l, l.runs, func(_ int, rng *rand.Rand) (trial, error) {
			return s.try(l, manyCandidates, rng), nil
		})
		if err != nil {
			return nil, err
		}
		errors := mapSlice(trials, func(t trial) float64 { return rms(minus(t.estimate, exact)) })
		all = append(all, runSummary{
			strategy:     s,
			estimates:    mapSlice(trials, func(t trial) []float64 { return t.estimate }),
			errors:       errors,
			rmse:         rms(errors),
			acceptance:   mean(mapSlice(trials, func(t trial) float64 { return t.acceptance })),
			neverCrossed: mean(mapSlice(trials, func(t trial) float64 { return indicator(t.crossings == 0) })),
		})
	}
	return all, nil
}

// typical returns the histogram of the run whose error is the median.
func (s runSummary) typical() []float64 {
	return s.estimates[slices.Index(s.errors, quantile(0.5)(s.errors))]
}

// chart shows the band in which most runs lie, from lo to hi.
func (s runSummary) chart(d density, lo, hi float64) *chart.Chart {
	c := chart.New(s.name+": "+s.description, "x", "probability density")
	xs := d.centres(len(s.estimates[0]))
	c.Band("middle 90% of runs", chart.Blue, xs, summariseColumns(s.estimates, quantile(0.05)), summariseColumns(s.estimates, quantile(0.95)))
	c.Line("exact", chart.Black, xs, d.exact(len(xs)))
	c.Dots("median run", chart.Vermilion, 1.5, xs, s.typical())
	c.X.Min, c.X.Max, c.Y.Min = lo, hi, 0
	return c
}

// errorChart shows the error of every run of each strategy, side by side.
func errorChart(l experiment, all []runSummary) *chart.Chart {
	c := chart.New(fmt.Sprintf("Error of %s runs of %s steps", commas(l.runs), commas(l.steps)), "strategy", "rmse of the normalised density").LogY()
	var xs, errors []float64
	for i, s := range all {
		for run, e := range s.errors {
			xs, errors = append(xs, float64(i)+0.6*((float64(run)+0.5)/float64(l.runs)-0.5)), append(errors, e)
		}
	}
	c.Dots("one run", chart.Blue, 0.6, xs, errors)
	for i, s := range all {
		c.Line(onlyFirst(i, "all runs"), chart.Black, []float64{float64(i) - 0.4, float64(i) + 0.4}, []float64{s.rmse, s.rmse})
	}
	c.Categories(mapSlice(all, func(s runSummary) string { return fmt.Sprintf("%s\n%.3f", s.name, s.rmse) })...)
	return c
}

// onlyFirst names the first of several series that share a legend entry.
func onlyFirst(i int, name string) string {
	if i > 0 {
		return ""
	}
	return name
}

// verdict compares the mixture with large steps alone.
func verdict(large, mixed runSummary) string {
	return fmt.Sprintf("The mixture accepts %.0f%% of its proposals against %.0f%% for mutate₁ alone, and has %.2f times the error: rmse %.3f against %.3f.",
		100*mixed.acceptance, 100*large.acceptance, mixed.rmse/large.rmse, mixed.rmse, large.rmse)
}

// textbookError repeats the experiments of figures 13.8 and 13.9.
func textbookError(l experiment) (*figureResult, error) {
	d, wrapped := l.target, l.Changes
	wrapped.Wrap = true
	all, err := summariseRuns(l, large, l.mixed(), l.small(), wrapped.mixed(), wrapped.small())
	if err != nil {
		return nil, err
	}
	t := newTable("strategy", "steps", "runs", "rmse", "acceptance", "never_crossed")
	for _, s := range all {
		t.add(s.name, float64(l.steps), float64(l.runs), s.rmse, s.acceptance, s.neverCrossed)
	}
	bands := mapSlice(all, func(s runSummary) *chart.Chart { return s.chart(d, 0, 1) })
	shareY(slices.Concat(bands[:2], bands[3:])...) // all but that of the chains that stick
	return &figureResult{
		charts: append(chart.Sheet{errorChart(l, all)}, bands...),
		table:  t,
		finding: verdict(all[0], all[1]) + fmt.Sprintf(" With mutate₂ alone %.0f%% of runs never crossed 0.5; with it wrapped, %.0f%%.",
			100*all[2].neverCrossed, 100*all[4].neverCrossed),
	}, nil
}

const peakCentre, peakSigma = 0.3, 0.02

func narrowGaussian() density {
	f := func(x float64) float64 { return unitGaussian((x - peakCentre) / peakSigma) }
	return density{f: f, integral: peakSigma * gaussianArea, lo: 0, hi: 1}
}

// narrowPeak is the same comparison on a target that large steps seldom hit.
func narrowPeak(l experiment) (*figureResult, error) {
	all, err := summariseRuns(l, large, l.mixed(), l.small())
	if err != nil {
		return nil, err
	}
	t := newTable("strategy", "steps", "runs", "rmse", "acceptance")
	for _, s := range all {
		t.add(s.name, float64(l.steps), float64(l.runs), s.rmse, s.acceptance)
	}
	bands := mapSlice(all, func(s runSummary) *chart.Chart {
		return s.chart(l.target, peakCentre-5*peakSigma, peakCentre+5*peakSigma)
	})
	shareY(bands...)
	return &figureResult{charts: append(chart.Sheet{errorChart(l, all)}, bands...), table: t, finding: verdict(all[0], all[1])}, nil
}
