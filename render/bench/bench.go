package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/metrolight/metrolight/render/bench/internal/report"
	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// Result is how one strategy or baseline did on one target. results.json has much more.
type Result struct {
	Target, Strategy string
	Runs             int
	Seconds          float64 // of each run, on average

	// These are geometric means over the runs. Ratio is the relative MSE over that of
	// Options.Against, paired run by run, and allows for the number of comparisons.
	RelativeMSE, FLIP, Ratio Interval

	// MayBeBest says that the runs do not rule this out as the one with the lowest relative MSE: among the strategies,
	// if it is one of several, and otherwise among all. If it holds for just one of several strategies, that is the winner.
	MayBeBest bool

	IsBaseline bool

	// IsBiased says that the mean of the runs differs from the reference by more than chance, and so this cannot be the best.
	IsBiased bool
}

// Interval is an estimate with its 95% confidence interval. What could not be measured is NaN.
type Interval struct{ Mean, Low, High float64 }

// Run runs a benchmark, and returns a Result for each target and each strategy or baseline.
//
// It checks the options and opens the targets first. If ctx is cancelled after that, or a run
// fails, it reports and returns the runs that were finished, together with the error.
func Run(ctx context.Context, o Options) ([]Result, error) {
	o.Command, o.Version = cmp.Or(o.Command, strings.Join(os.Args, " ")), cmp.Or(o.Version, moduleVersion())
	if o.Output == nil {
		o.Output = io.Discard
	}
	settings, err := o.settings()
	if err == nil && o.Dir != "" {
		err = report.Folder(o.Dir).Check(o.inputs()...)
	}
	if err != nil {
		return nil, err
	}
	targets, err := o.opener().Open(ctx, o.sources())
	if err != nil {
		return nil, err
	}
	r := reporter{Options: &o, runs: settings.Runs}
	r.results = study.Results{Command: o.Command, Version: o.Version, Machine: study.ThisMachine(ctx, o.Threads)}
	err = r.results.Run(ctx, settings, targets, r.passed)
	return summarise(&r.results), errors.Join(err, r.finish())
}

// reporter reports a benchmark as it goes.
type reporter struct {
	*Options
	runs    int
	results study.Results
	printed int  // comparisons
	cleared bool // the folder, of an earlier run's files
}

// passed is a study.Observer. Of the many passes towards a precision, it reports every tenth.
func (r *reporter) passed(c *study.Comparison, runs int, last bool) (err error) {
	switch {
	case last:
		r.printed++
		err = report.Print(r.Output, c)
	case r.Precision == 0:
		r.log(fmt.Sprintf("%q: %d of %d runs done", c.Target.Name, runs, r.runs))
	case runs == 1 || runs%10 == 0:
		r.log(fmt.Sprintf("%q: %d runs done, towards a precision of %.4g%%", c.Target.Name, runs, 100*r.Precision))
	default:
		return nil
	}
	if r.Dir != "" {
		err = errors.Join(err, r.write(report.Folder.WriteData))
	}
	return err
}

// write writes the results so far. An earlier run's files stay whole until the first time, and then they all go.
func (r *reporter) write(files func(report.Folder, *study.Results) error) error {
	folder := report.Folder(r.Dir)
	if !r.cleared {
		if err := folder.Clear(); err != nil {
			return err
		}
		r.cleared = true
	}
	return files(folder, &r.results)
}

// finish reports what has not been reported yet.
func (r *reporter) finish() (err error) {
	for _, c := range r.results.Comparisons[r.printed:] {
		err = errors.Join(err, report.Print(r.Output, c))
	}
	if err = errors.Join(err, report.PrintParameters(r.Output, &r.results)); r.Dir == "" || len(r.results.Comparisons) == 0 {
		return err
	}
	if failed := r.write(report.Folder.Write); failed != nil {
		return errors.Join(err, failed)
	}
	fmt.Fprintln(r.Output, strings.Join(r.Files(), ", "))
	return err
}

func summarise(results *study.Results) (all []Result) {
	interval := func(i *study.Interval) Interval {
		if i == nil {
			return Interval{math.NaN(), math.NaN(), math.NaN()}
		}
		return Interval{i.Mean, float64(i.Low), float64(i.High)}
	}
	for _, c := range results.Comparisons {
		for _, r := range c.Rows {
			ratio := interval(r.Ratio)
			if r.Name == c.Baseline {
				ratio = Interval{1, 1, 1}
			}
			all = append(all, Result{
				c.Target.Name, r.Name, len(r.Trials), r.Seconds, interval(&r.RelativeMSE), interval(&r.FLIP), ratio,
				r.IsLeader, r.IsBaseline, r.IsBiased,
			})
		}
	}
	return all
}
