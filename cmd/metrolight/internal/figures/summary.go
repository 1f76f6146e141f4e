package figures

import (
	"fmt"
	"math/rand/v2"
	"slices"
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

// summariseRuns runs each strategy many times, from resampled starts.
func summariseRuns(l experiment, d density, strategies ...strategy) (all []runSummary, err error) {
	exact := d.exact(l.buckets)
	for _, s := range strategies {
		trials, err := parallel(l, l.runs, func(_ int, rng *rand.Rand) (trial, error) {
			return s.try(d, l.sizes, manyCandidates, rng)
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

// chart shows the band in which most runs lie, from lo to hi.
func (s runSummary) chart(d density, lo, hi float64) *chart {
	c := newChart(s.name+": "+s.description, "x", "probability density")
	xs := d.centres(len(s.estimates[0]))
	c.band("middle 90% of runs", blue, xs, summariseColumns(s.estimates, quantile(0.05)), summariseColumns(s.estimates, quantile(0.95)))
	c.line("exact", black, xs, d.exact(len(xs)))
	c.dots("first run", vermilion, 1.5, xs, s.estimates[0])
	c.X.Min, c.X.Max, c.Y.Min = lo, hi, 0
	return c
}

// errorChart shows the error of every run of each strategy, side by side.
func errorChart(l experiment, all []runSummary) *chart {
	c := newChart(fmt.Sprintf("Error of %s runs of %s steps", commas(l.runs), commas(l.steps)), "strategy", "rmse of the normalised density").logY()
	var xs, errors []float64
	for i, s := range all {
		for run, e := range s.errors {
			xs, errors = append(xs, float64(i)+0.6*((float64(run)+0.5)/float64(l.runs)-0.5)), append(errors, e)
		}
	}
	c.dots("one run", blue, 0.6, xs, errors)
	for i, s := range all {
		c.line(onlyFirst(i, "all runs"), black, []float64{float64(i) - 0.4, float64(i) + 0.4}, []float64{s.rmse, s.rmse})
	}
	c.categories(mapSlice(all, func(s runSummary) string { return fmt.Sprintf("%s\n%.3f", s.name, s.rmse) })...)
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
	d := parabola()
	all, err := summariseRuns(l, d, large, mixed, small, mixedWrap, smallWrap)
	if err != nil {
		return nil, err
	}
	t := newTable("strategy", "steps", "runs", "rmse", "acceptance", "never_crossed")
	for _, s := range all {
		t.add(s.name, float64(l.steps), float64(l.runs), s.rmse, s.acceptance, s.neverCrossed)
	}
	bands := mapSlice(all, func(s runSummary) *chart { return s.chart(d, 0, 1) })
	shareY(slices.Concat(bands[:2], bands[3:])...) // all but that of the chains that stick
	return &figureResult{
		charts: append([]*chart{errorChart(l, all)}, bands...),
		table:  t,
		finding: verdict(all[0], all[1]) + fmt.Sprintf(" With mutate₂ alone %.0f%% of runs never crossed 0.5; with it wrapped, %.0f%%.",
			100*all[2].neverCrossed, 100*all[4].neverCrossed),
	}, nil
}

// narrowPeak is the same comparison on a target that large steps seldom hit.
func narrowPeak(l experiment) (*figureResult, error) {
	const centre, sigma = 0.3, 0.02
	d := density{f: func(x float64) float64 { return unitGaussian((x - centre) / sigma) }, integral: sigma * gaussianArea, lo: 0, hi: 1}
	all, err := summariseRuns(l, d, large, mixed, small)
	if err != nil {
		return nil, err
	}
	t := newTable("strategy", "steps", "runs", "rmse", "acceptance")
	for _, s := range all {
		t.add(s.name, float64(l.steps), float64(l.runs), s.rmse, s.acceptance)
	}
	bands := mapSlice(all, func(s runSummary) *chart { return s.chart(d, centre-5*sigma, centre+5*sigma) })
	shareY(bands...)
	return &figureResult{charts: append([]*chart{errorChart(l, all)}, bands...), table: t, finding: verdict(all[0], all[1])}, nil
}
