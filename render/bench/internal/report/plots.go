package report

import (
	"bytes"
	"html/template"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// plots are the charts that each target has.
var plots = []struct {
	name string
	draw func(*study.Comparison) *chart.Chart
}{{"convergence", convergenceChart}, {"errors", errorChart}}

// plotFormats are those in which they are written.
var plotFormats = []string{"svg", "pdf"}

// plotted returns the rows that the charts show. Of a strategy that was swept, that is its best setting.
func plotted(c *study.Comparison) []*study.Row {
	return slices.DeleteFunc(slices.Clone(c.Rows), func(r *study.Row) bool {
		return len(r.Swept) > 0 && slices.ContainsFunc(c.Rows, func(other *study.Row) bool {
			return other.Family == r.Family && other.RelativeMSE.Mean < r.RelativeMSE.Mean
		})
	})
}

// convergenceChart plots relative MSE against time or work, in its confidence bands.
func convergenceChart(c *study.Comparison) *chart.Chart {
	plot := chart.New("", "seconds", "relative MSE").LogX().LogY()
	if c.ByWork {
		plot.XLabel = c.Target.WorkUnit()
	}
	rows := plotted(c)
	firstBaseline := slices.IndexFunc(rows, func(r *study.Row) bool { return r.IsBaseline })
	var limits limits
	for i, r := range rows {
		var xs, ys, low, high []float64
		for _, stage := range r.Convergence {
			x := stage.Seconds
			if c.ByWork {
				x = stage.Work
			}
			xs, ys, low, high = append(xs, x), append(ys, stage.RelativeMSE), append(low, float64(stage.Low)), append(high, float64(stage.High))
			limits.include(stage.RelativeMSE)
		}
		style := chart.Coloured(i)
		if r.IsBaseline {
			style = chart.Uncoloured(i - firstBaseline)
		}
		plot.Estimates(r.Name, style, xs, ys, low, high)
	}
	limits.clip(&plot.Y.Min, &plot.Y.Max)
	return plot
}

// errorChart shows each method's final relative MSE, with its interval.
func errorChart(c *study.Comparison) *chart.Chart {
	plot := chart.New("", "relative MSE at "+c.Budget+", with 95% intervals", "").LogX()
	var names []string
	var limits limits
	for i, r := range plotted(c) {
		e, y, style := r.RelativeMSE, -float64(i), chart.Blue
		if r.IsBaseline {
			style = chart.Black
		}
		plot.Line("", style, []float64{float64(e.Low), float64(e.High)}, []float64{y, y})
		plot.Dots("", style, 2.6, []float64{e.Mean}, []float64{y})
		names = append(names, r.Name)
		limits.include(e.Mean)
	}
	plot.Rows(names...)
	limits.clip(&plot.X.Min, &plot.X.Max)
	return plot
}

// limits is the range of some positive means.
type limits struct{ low, high float64 }

func (l *limits) include(mean float64) {
	if mean > 0 && l.high == 0 {
		l.low = mean
	}
	if mean > 0 {
		l.low, l.high = min(l.low, mean), max(l.high, mean)
	}
}

// clip keeps an axis near the means. The intervals of two or three runs can span many decades.
func (l *limits) clip(low, high *float64) {
	const room = 4
	if l.high > 0 {
		*low, *high = max(*low, l.low/room), min(*high, l.high*room)
	}
}

// convergenceURL returns the page's own copy of the convergence chart.
func convergenceURL(c *study.Comparison) (template.URL, error) {
	var svg bytes.Buffer
	err := chart.Sheet{convergenceChart(c)}.Encode(&svg, "svg", "Convergence")
	return dataURL("image/svg+xml", svg.Bytes()), err
}
