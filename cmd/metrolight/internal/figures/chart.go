package figures

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A chart is one panel of a figure. Its axes grow to hold each series as it is
// added, so limits are set last. A series with no name has no legend entry.
type chart struct {
	*plot.Plot
	title, xLabel, yLabel string
	legend                []entry
}

// An entry is one item of a legend.
type entry struct {
	name  string
	thumb plot.Thumbnailer
}

// maxPoints is how many points of a series are drawn. Longer ones are thinned evenly.
const maxPoints = 6000

func newChart(title, xLabel, yLabel string) *chart {
	c := &chart{Plot: plot.New(), title: title, xLabel: xLabel, yLabel: yLabel}
	c.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		axis.Tick.Label.Font, axis.Tick.Length = typeface(9), 4
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
		axis.Padding = 3
	}
	faint := draw.LineStyle{Color: grey.tint(0.15), Width: 0.4}
	c.Add(&plotter.Grid{Horizontal: faint, Vertical: faint})
	return c
}

// logX and logY make an axis logarithmic. They come before any series.
func (c *chart) logX() *chart { return c.logarithmic(&c.X) }
func (c *chart) logY() *chart { return c.logarithmic(&c.Y) }

func (c *chart) logarithmic(axis *plot.Axis) *chart {
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	return c
}

func isLog(axis *plot.Axis) bool { return axis.Scale == plot.LogScale{} }

// categories labels the positions 0, 1, 2… of the x axis, and leaves room at both ends.
func (c *chart) categories(names ...string) {
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	c.X.Tick.Marker, c.X.Min, c.X.Max = ticks, -0.6, float64(len(names))-0.4
}

// points pairs xs with ys, and leaves out those that have no place on the axes.
func (c *chart) points(xs, ys []float64) (points plotter.XYs) {
	fits := func(axis *plot.Axis, v float64) bool {
		return math.Abs(v) <= math.MaxFloat64 && (v > 0 || !isLog(axis))
	}
	for i := 0; i < len(xs); i += stride(len(xs)) {
		if fits(&c.X, xs[i]) && fits(&c.Y, ys[i]) {
			points = append(points, plotter.XY{X: xs[i], Y: ys[i]})
		}
	}
	return points
}

// stride returns the spacing that thins n points to maxPoints at most.
func stride(n int) int { return 1 + (n-1)/maxPoints }

// A series is something that can be drawn both in a chart and in its legend.
type series interface {
	plot.Plotter
	plot.Thumbnailer
}

func (c *chart) add(name string, s series) {
	c.Add(s)
	if name != "" {
		c.legend = append(c.legend, entry{name, s})
	}
}

// line joins points with a line of ordinary weight, and trace with a fine, solid one.
func (c *chart) line(name string, k seriesStyle, xs, ys []float64) {
	c.stroke(name, k.lineStyle(1.3), xs, ys)
}
func (c *chart) trace(name string, k seriesStyle, xs, ys []float64) {
	c.stroke(name, k.solid().lineStyle(0.5), xs, ys)
}

func (c *chart) stroke(name string, pen draw.LineStyle, xs, ys []float64) {
	c.add(name, &plotter.Line{XYs: c.points(xs, ys), LineStyle: pen})
}

// curve draws a function from lo to hi.
func (c *chart) curve(name string, k seriesStyle, lo, hi float64, f func(float64) float64) {
	xs := floats.Span(make([]float64, 501), lo, hi)
	if isLog(&c.X) {
		floats.LogSpan(xs, lo, hi)
	}
	c.line(name, k, xs, mapSlice(xs, f))
}

// level draws a horizontal line across all that the chart holds so far.
func (c *chart) level(name string, k seriesStyle, y float64) {
	c.line(name, k, []float64{c.X.Min, c.X.Max}, []float64{y, y})
}

// dots marks points with the style's glyph.
func (c *chart) dots(name string, k seriesStyle, radius vg.Length, xs, ys []float64) {
	style := draw.GlyphStyle{Color: k.colour, Radius: radius, Shape: k.glyph}
	c.add(name, &plotter.Scatter{XYs: c.points(xs, ys), GlyphStyle: style})
}

// band fills the region between two curves.
func (c *chart) band(name string, k seriesStyle, xs, low, high []float64) {
	back := c.points(xs, high)
	slices.Reverse(back)
	c.add(name, shapes(k.tint(0.3), draw.LineStyle{}, append(c.points(xs, low), back...)))
}

// bars draws a bar of some width from zero up to each point.
func (c *chart) bars(name string, k seriesStyle, width float64, xs, heights []float64) {
	var boxes []plotter.XYs
	for i, x := range xs {
		boxes = append(boxes, c.box(x-width/2, x+width/2, 0, heights[i]))
	}
	c.add(name, shapes(k.tint(0.4), k.solid().lineStyle(0.4), boxes...))
}

// shade marks the part of the chart from x0 to x1 and y0 to y1.
func (c *chart) shade(name string, x0, x1, y0, y1 float64) {
	c.add(name, shapes(grey.tint(0.22), draw.LineStyle{}, c.box(x0, x1, y0, y1)))
}

func (c *chart) box(x0, x1, y0, y1 float64) plotter.XYs {
	return c.points([]float64{x0, x1, x1, x0}, []float64{y0, y0, y1, y1})
}
