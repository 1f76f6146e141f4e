package report

import (
	"bytes"
	"html/template"
	"slices"

	"gonum.org/v1/plot/vg/draw"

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

// plotted returns the rows that the charts show, the best first. Of a strategy that was swept, that is its best setting.
func plotted(c *study.Comparison) (rows []*study.Row) {
	for _, r := range c.Ranked() {
		if len(r.Swept) == 0 || !slices.ContainsFunc(rows, func(better *study.Row) bool { return better.Family == r.Family }) {
			rows = append(rows, r)
		}
	}
	return rows
}

// styleOf returns a plotted row's, which goes by the order in which the methods were given, and so is the same on every scene.
func styleOf(c *study.Comparison, rows []*study.Row, r *study.Row) chart.Style {
	isPlain := func(r *study.Row) bool { return r.IsBaseline && !r.IsPublished }
	before := 0
	for _, other := range c.Rows[:slices.Index(c.Rows, r)] {
		if isPlain(other) == isPlain(r) && slices.Contains(rows, other) {
			before++
		}
	}
	if isPlain(r) {
		return chart.Uncoloured(before)
	}
	return chart.Coloured(before)
}

// cost returns a point's place along the convergence chart.
func cost(c *study.Comparison, p study.Point) float64 {
	if c.ByWork {
		return p.Work
	}
	return p.Seconds
}

// pooled returns the errors of the means of a row's runs, for as long as they exceed the reference's own.
func pooled(c *study.Comparison, r *study.Row) []study.Point {
	if i := slices.IndexFunc(r.Pooled, func(p study.Point) bool { return p.RelativeMSE <= c.Reference.RelativeMSE }); i >= 0 {
		return r.Pooled[:i]
	}
	return r.Pooled
}

// span returns the greatest cost on the convergence chart over the least.
func span(c *study.Comparison) float64 {
	plot := convergenceChart(c)
	return plot.X.Max / plot.X.Min
}

// convergenceChart plots relative MSE against time or work, in its confidence bands. Beyond the budget
// it goes on with the means of several runs, which fall as 1/N unless they are biased.
func convergenceChart(c *study.Comparison) *chart.Chart {
	plot := chart.New("", "seconds", "relative MSE").LogX().LogY()
	if c.ByWork {
		plot.XLabel = c.Target.WorkUnit()
	}
	rows, anyPooled := plotted(c), false
	var errors, products limits // the second of an error and its cost
	for _, r := range rows {
		var xs, ys, low, high []float64
		add := func(p study.Point) {
			xs, ys = append(xs, cost(c, p)), append(ys, p.RelativeMSE)
			errors.include(p.RelativeMSE)
			products.include(p.RelativeMSE * cost(c, p))
		}
		for _, stage := range r.Convergence {
			add(stage.Point)
			low, high = append(low, float64(stage.Low)), append(high, float64(stage.High))
		}
		style, last := styleOf(c, rows, r), len(xs)-1
		plot.Estimates(r.Title(), style, xs, ys, low, high)
		for _, p := range pooled(c, r) {
			add(p)
			anyPooled = true
		}
		plot.Trace("", style, xs[last:], ys[last:])
		plot.Dots("", style, 1.2, xs[last+1:], ys[last+1:])
	}
	if anyPooled {
		plot.Trace("fine lines: the mean of several runs", chart.Black, nil, nil)
	}
	if products.high > 0 { // the slope goes a little under all the curves
		xs, product := []float64{plot.X.Min, plot.X.Max}, products.low/1.5
		plot.Stroke("slope 1/N", draw.LineStyle{Color: chart.Grey.Tint(0.4), Width: 2.5}, xs, []float64{product / xs[0], product / xs[1]})
		errors.include(product / xs[1])
	}
	errors.clip(&plot.Y.Min, &plot.Y.Max)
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
		names = append(names, r.Title())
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
