package report

import (
	"fmt"
	"html/template"
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// grid is a table whose cells are coloured by their values.
type grid struct {
	Caption string
	Columns []string
	Lines   []line
}

type line struct {
	Name  string
	Cells []cell
}

type cell struct {
	Text  string
	Style template.CSS
}

// set fills the cell at a named line and column, and adds the line if it is new. The strength is from zero to one.
func (g *grid) set(name, column, text string, strength float64) {
	i := slices.IndexFunc(g.Lines, func(l line) bool { return l.Name == name })
	if i < 0 {
		i, g.Lines = len(g.Lines), append(g.Lines, line{name, make([]cell, len(g.Columns))})
	}
	deepest, ink := color.RGBA{0x00, 0x45, 0x7c, 0xff}, "#000"
	if strength > 0.6 {
		ink = "#fff"
	}
	mix := func(c uint8) int { return int(248 - strength*float64(248-c)) }
	style := fmt.Sprintf("background:rgb(%d,%d,%d);color:%s", mix(deepest.R), mix(deepest.G), mix(deepest.B), ink)
	g.Lines[i].Cells[slices.Index(g.Columns, column)] = cell{text, template.CSS(style)}
}

// acceptance returns the rates by kind of step and, if there are any, by depth.
func acceptance(c *study.Comparison) []grid {
	kinds, depths := map[string]bool{}, map[int]bool{}
	for _, r := range c.Rows {
		for _, k := range r.ByKind {
			kinds[k.Kind] = true
		}
		for _, d := range r.ByDepth {
			depths[d.Depth] = true
		}
	}
	byKind := grid{Caption: "Acceptance by kind of step", Columns: slices.Sorted(maps.Keys(kinds))}
	byDepth := grid{Caption: "Acceptance by depth, in scattering events"}
	for _, depth := range slices.Sorted(maps.Keys(depths)) {
		byDepth.Columns = append(byDepth.Columns, strconv.Itoa(depth))
	}
	for _, r := range c.Ranked() {
		for _, k := range r.ByKind {
			byKind.set(r.Title(), k.Kind, percent(k.Rate), k.Rate)
		}
		for _, d := range r.ByDepth {
			byDepth.set(r.Title(), strconv.Itoa(d.Depth), percent(d.Rate), d.Rate)
		}
	}
	return withLines(byKind, byDepth)
}

// heatMaps returns the relative MSE over the sweeps, on one scale. The first key
// that was swept in a strategy runs across, and any others down.
func heatMaps(c *study.Comparison, sweeps []study.Sweep) []grid {
	swept := slices.DeleteFunc(slices.Clone(c.Rows), func(r *study.Row) bool { return len(r.Swept) == 0 })
	scale, grids := newLogScale(swept), make([]grid, len(sweeps))
	for i, sweep := range sweeps {
		g := &grids[i]
		g.Caption = "Relative MSE by " + sweep.Key + ": darker is lower, on a logarithmic scale"
		for _, value := range sweep.Values {
			g.Columns = append(g.Columns, mutation.FormatNumber(value))
		}
		for _, r := range swept {
			if across := r.Swept[0]; across.Key == sweep.Key {
				name := r.Family
				for _, down := range r.Swept[1:] {
					name += ", " + down.String()
				}
				g.set(name, mutation.FormatNumber(across.Value), marked(interval(r.RelativeMSE), r), 1-scale.place(r.RelativeMSE.Mean))
			}
		}
	}
	return withLines(grids...)
}

func withLines(grids ...grid) []grid {
	return slices.DeleteFunc(grids, func(g grid) bool { return len(g.Lines) == 0 })
}

// logScale runs from one positive value to another.
type logScale struct{ low, high float64 }

// newLogScale spans the relative MSE of some rows, with a little room at each end.
func newLogScale(rows []*study.Row) logScale {
	const room = 1.25
	s := logScale{math.MaxFloat64, 0}
	for _, r := range rows {
		if mean := r.RelativeMSE.Mean; mean > 0 {
			s = logScale{min(s.low, mean/room), max(s.high, mean*room)}
		}
	}
	return s
}

// place returns where x lies on the scale, clamped between zero and one.
func (s logScale) place(x float64) float64 {
	if !(x > s.low) || s.high == 0 {
		return 0
	}
	return min(math.Log(x/s.low)/math.Log(s.high/s.low), 1)
}
