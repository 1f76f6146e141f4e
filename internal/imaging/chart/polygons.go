package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// polygons is a series of separate filled shapes, where a plotter.Polygon would be one with holes.
type polygons struct{ plotter.Polygon }

func shapes(fill color.Color, edge draw.LineStyle, outlines ...plotter.XYs) *polygons {
	return &polygons{plotter.Polygon{XYs: outlines, Color: fill, LineStyle: edge}}
}

// Plot implements plot.Plotter.
func (p *polygons) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	for _, outline := range p.XYs {
		var corners []vg.Point
		for _, xy := range outline {
			corners = append(corners, vg.Point{X: toX(xy.X), Y: toY(xy.Y)})
		}
		if len(corners) == 0 {
			continue
		}
		c.FillPolygon(p.Color, c.ClipPolygonXY(corners))
		if p.Width > 0 {
			c.StrokeLines(p.LineStyle, c.ClipLinesXY(slices.Concat(corners, corners[:1]))...)
		}
	}
}
