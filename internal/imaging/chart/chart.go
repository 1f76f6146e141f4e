// Package chart draws the plots of the figures and of the benchmark's report, in one
// style, as PNG, SVG or PDF.
package chart

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart is one panel of a figure. Its axes grow to hold each series as it is
// added, so limits are set last. A series with no name has no legend entry.
type Chart struct {
	*plot.Plot
	Title, XLabel, YLabel string
	Legend                []Entry
}

// An Entry is one item of a legend.
type Entry struct {
	Name  string
	thumb plot.Thumbnailer
}

// maxPoints is how many points of a series are drawn. Longer ones are thinned evenly.
const maxPoints = 6000

// New returns an empty chart.
func New(title, xLabel, yLabel string) *Chart {
	c := &Chart{Plot: plot.New(), Title: title, XLabel: xLabel, YLabel: yLabel}
	c.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		axis.Tick.Label.Font, axis.Tick.Length = typeface(9), 4
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
		axis.Padding = 3
	}
	faint := draw.LineStyle{Color: Grey.Tint(0.15), Width: 0.4}
	c.Add(&plotter.Grid{Horizontal: faint, Vertical: faint})
	return c
}

// LogX and LogY make an axis logarithmic. They come before any series.
func (c *Chart) LogX() *Chart { return c.logarithmic(&c.X) }
func (c *Chart) LogY() *Chart { return c.logarithmic(&c.Y) }

func (c *Chart) logarithmic(axis *plot.Axis) *Chart {
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	return c
}

func isLog(axis *plot.Axis) bool { return axis.Scale == plot.LogScale{} }

// Categories labels the positions 0, 1, 2… of the x axis, and leaves room at both ends.
func (c *Chart) Categories(names ...string) {
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	c.X.Tick.Marker, c.X.Min, c.X.Max = ticks, -0.6, float64(len(names))-0.4
}

// points pairs xs with ys, and leaves out those that have no place on the axes.
func (c *Chart) points(xs, ys []float64) (points plotter.XYs) {
	fits := func(axis *plot.Axis, v float64) bool {
		return math.Abs(v) <= math.MaxFloat64 && (v > 0 || !isLog(axis))
	}
	for i := 0; i < len(xs); i += Stride(len(xs)) {
		if fits(&c.X, xs[i]) && fits(&c.Y, ys[i]) {
			points = append(points, plotter.XY{X: xs[i], Y: ys[i]})
		}
	}
	return points
}

// Stride returns the spacing that thins n points to maxPoints at most.
func Stride(n int) int { return 1 + (n-1)/maxPoints }

// A series is something that can be drawn both in a chart and in its legend.
type series interface {
	plot.Plotter
	plot.Thumbnailer
}

func (c *Chart) add(name string, s series) {
	c.Add(s)
	if name != "" {
		c.Legend = append(c.Legend, Entry{name, s})
	}
}

// Line joins points with a line of ordinary weight.
func (c *Chart) Line(name string, k Style, xs, ys []float64) {
	c.Stroke(name, k.LineStyle(1.3), xs, ys)
}

// Trace joins points with a fine, solid line.
func (c *Chart) Trace(name string, k Style, xs, ys []float64) {
	c.Stroke(name, k.Solid().LineStyle(0.5), xs, ys)
}

// Stroke joins points with any pen.
func (c *Chart) Stroke(name string, pen draw.LineStyle, xs, ys []float64) {
	c.add(name, &plotter.Line{XYs: c.points(xs, ys), LineStyle: pen})
}

// Curve draws a function from lo to hi.
func (c *Chart) Curve(name string, k Style, lo, hi float64, f func(float64) float64) {
	xs := floats.Span(make([]float64, 501), lo, hi)
	if isLog(&c.X) {
		floats.LogSpan(xs, lo, hi)
	}
	ys := make([]float64, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	c.Line(name, k, xs, ys)
}

// Level draws a horizontal line across all that the chart holds so far.
func (c *Chart) Level(name string, k Style, y float64) {
	c.Line(name, k, []float64{c.X.Min, c.X.Max}, []float64{y, y})
}

// Dots marks points with the style's glyph.
func (c *Chart) Dots(name string, k Style, radius vg.Length, xs, ys []float64) {
	style := draw.GlyphStyle{Color: k.colour, Radius: radius, Shape: k.glyph}
	c.add(name, &plotter.Scatter{XYs: c.points(xs, ys), GlyphStyle: style})
}

// Band fills the region between two curves.
func (c *Chart) Band(name string, k Style, xs, low, high []float64) {
	back := c.points(xs, high)
	slices.Reverse(back)
	c.add(name, shapes(k.Tint(0.3), draw.LineStyle{}, append(c.points(xs, low), back...)))
}

// Bars draws a bar of some width from zero up to each point.
func (c *Chart) Bars(name string, k Style, width float64, xs, heights []float64) {
	var boxes []plotter.XYs
	for i, x := range xs {
		boxes = append(boxes, c.box(x-width/2, x+width/2, 0, heights[i]))
	}
	c.add(name, shapes(k.Tint(0.4), k.Solid().LineStyle(0.4), boxes...))
}

// Shade marks the part of the chart from x0 to x1 and y0 to y1.
func (c *Chart) Shade(name string, x0, x1, y0, y1 float64) {
	c.add(name, shapes(Grey.Tint(0.22), draw.LineStyle{}, c.box(x0, x1, y0, y1)))
}

func (c *Chart) box(x0, x1, y0, y1 float64) plotter.XYs {
	return c.points([]float64{x0, x1, x1, x0}, []float64{y0, y0, y1, y1})
}
