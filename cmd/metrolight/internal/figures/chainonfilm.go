package figures

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/sheets"
	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

func filmFigures() []figure {
	return []figure{{
		"chain-on-film", "One chain on a parabola, and one on a film", chainOnFilm, sizes{steps: 1_000_000, buckets: 50}, countedSteps,
		"The same chain, with 10% large steps, runs on two targets. On the left its state is a number x, and its target is f(x) = (x − 0.5)². " +
			"On the right its state is the random numbers of a light path in the scene door, and its target is the path's luminance, which counts for less where the picture is brighter than white. " +
			"A small step moves the state a little, and a large one draws it afresh. On the film few large steps are accepted, since few random paths pass the gap of the door. " +
			"Each chain visits places in proportion to its target, so the histogram of one is the parabola, and that of the other is the picture. Time speeds up as it goes.",
		oneDimensional{},
	}}
}

// A move is a step of a chain, between two points of a chart.
type move struct {
	from, to [2]float64
	kind     string // "small" or "large", or "rejected"
}

var moveStyles = map[string]chart.Style{"small": chart.Blue, "large": chart.Vermilion, "rejected": chart.Grey.Solid()}

// A trail is the last moves of a chain, and a tally of all its steps.
type trail struct {
	moves []move
	most  int
	stats mlt.Stats
}

func (t *trail) add(m move) { t.moves = append(t.moves[max(len(t.moves)+1-t.most, 0):], m) }

// rate returns the acceptance of a kind of step.
func (t *trail) rate(kind string) float64 {
	if i := slices.IndexFunc(t.stats, func(t mlt.Tally) bool { return t.Kind == kind }); i >= 0 {
		return t.stats[i].Rate()
	}
	return 0
}

// draw adds the moves to a chart, and some kinds to its legend.
func (t *trail) draw(c *chart.Chart, kinds ...string) {
	for _, kind := range kinds {
		c.Line(kind+" step", moveStyles[kind], nil, nil)
	}
	for _, m := range t.moves {
		c.Line("", moveStyles[m.kind], []float64{m.from[0], m.to[0]}, []float64{m.from[1], m.to[1]})
	}
}

// chainOnFilm animates two chains, on the parabola and on a scene, with their histograms. The last frame is the still picture.
func chainOnFilm(l experiment) (*figureResult, error) {
	const frames, filmWidth, filmHeight = 72, 96, 60
	l.target = parabola()
	line, _ := l.mixed().start(l, manyCandidates, l.rng)
	bars, lineTrail := l.target.histogram(l.buckets), trail{most: 60}
	recordIn(bars, line)

	target, err := newFilmTarget(l)
	if err != nil {
		return nil, err
	}
	visits, filmTrail := newFilmHistogram(filmWidth, filmHeight), trail{most: 150}
	film, err := target.start(visits, l.rng)
	if err != nil {
		return nil, err
	}

	s := &figureResult{table: newTable("steps", "x", "film_x", "film_y", "s", "t", "small_accepted", "large_accepted", "film_small_accepted", "film_large_accepted")}
	backdrop, done := show(export.Image(target.backdrop)), 0
	var movie []chart.Sheet
	var built *image.RGBA
	for _, steps := range logSpacedSteps(1, l.steps, frames) {
		var x float64
		var p *render.LightPath
		for ; done < steps; done++ {
			if err := l.ctx.Err(); err != nil {
				return nil, err
			}
			x, p = stepOnLine(line, &lineTrail, done), target.step(film, &filmTrail)
		}
		line.Flush()
		film.Flush()
		built = show(visits.develop(target))
		histogram := l.target.chart("Its histogram after "+commas(steps)+" steps", "x", bars.Density())
		histogram.X.Min, histogram.X.Max, histogram.Y.Max = 0, 1, 4
		movie = append(movie, chart.Sheet{lineChart(&lineTrail, x, steps), target.pathChart(backdrop, &filmTrail, p), histogram, target.visitChart(built, p)})
		filmX, filmY := target.onSquare(p.Position)
		s.table.add("", float64(steps), x, filmX, filmY, float64(p.Strategy.S), float64(p.Strategy.T),
			lineTrail.rate("small"), lineTrail.rate("large"), filmTrail.rate("small"), filmTrail.rate("large"))
	}
	s.charts = movie[len(movie)-1]
	s.finding = fmt.Sprintf("On the parabola %.0f%% of the small steps were accepted, and %.0f%% of the large ones. On the film it was %.0f%% and %.2g%%.",
		100*lineTrail.rate("small"), 100*lineTrail.rate("large"), 100*filmTrail.rate("small"), 100*filmTrail.rate("large"))
	palette := append(tints(12), pathColour)
	s.animation, err = animate(l.ctx, l.heading, movie, append(palette, commonColours(256-len(palette), backdrop, built)...))
	return s, err
}

// stepOnLine takes a step after so many, and returns where the chain then is.
func stepOnLine(chain *mlt.Chain[float64], to *trail, done int) float64 {
	step := chain.Step()
	to.stats.Add(mlt.Tally{Kind: step.Kind, Proposed: 1, Accepted: step.Acceptance})
	x, kind := *step.From, "rejected"
	if step.Accepted {
		x, kind = *step.To, step.Kind
	}
	to.add(move{[2]float64{*step.From, float64(done)}, [2]float64{x, float64(done + 1)}, kind})
	return x
}

// step takes one on the film, and returns the chain's path after it. The trail leaves out steps that are rejected, or wrap round an edge.
func (t *filmTarget) step(chain *mlt.Chain[*render.LightPath], to *trail) *render.LightPath {
	step := chain.Step()
	if to.stats.Add(mlt.Tally{Kind: step.Kind, Proposed: 1, Accepted: step.Acceptance}); !step.Accepted {
		return *step.From
	}
	x0, y0 := t.onSquare((*step.From).Position)
	x1, y1 := t.onSquare((*step.To).Position)
	if step.Kind == "large" || math.Hypot(x1-x0, y1-y0) < 0.5 {
		to.add(move{[2]float64{x0, y0}, [2]float64{x1, y1}, step.Kind})
	}
	return *step.To
}

// lineChart shows the last moves on the parabola, with time running up to the present at the top.
func lineChart(t *trail, x float64, steps int) *chart.Chart {
	c, recent := chart.New("A chain on the parabola", "x", "steps from now"), trail{most: t.most}
	for _, m := range t.moves {
		m.from[1], m.to[1] = m.from[1]-float64(steps), m.to[1]-float64(steps)
		recent.add(m)
	}
	recent.draw(c, "small", "large", "rejected")
	c.Highlight("", x, 0)
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = 0, 1, -float64(t.most), 0
	return c
}

// pathColour is Okabe and Ito's yellow, which shows on a dark picture.
var pathColour = color.RGBA{0xf0, 0xe4, 0x42, 0xff}

// pathChart shows the last moves on the film, and the chain's path.
func (t *filmTarget) pathChart(backdrop image.Image, moves *trail, p *render.LightPath) *chart.Chart {
	c := chart.New("A chain on the film of door", "x on the film", "y on the film")
	c.Picture(backdrop)
	moves.draw(c, "small", "large")
	pen := chart.Black.LineStyle(1.3)
	pen.Color = pathColour
	c.Stroke("its light path", pen, nil, nil)
	lines, _ := sheets.Outline(t.space, p)
	for _, line := range lines { // which the camera keeps straight
		x0, y0 := t.onSquare(line[0])
		x1, y1 := t.onSquare(line[len(line)-1])
		c.Stroke("", pen, []float64{x0, x1}, []float64{y0, y1})
	}
	t.markChain(c, "", p)
	return c
}

func (t *filmTarget) visitChart(built image.Image, p *render.LightPath) *chart.Chart {
	c := chart.New("Its histogram: the picture", "x on the film", "y on the film")
	c.Picture(built)
	t.markChain(c, "the chain", p)
	return c
}

// markChain draws a ring where a path is on the film.
func (t *filmTarget) markChain(c *chart.Chart, name string, p *render.LightPath) {
	x, y := t.onSquare(p.Position)
	c.Highlight(name, x, y)
}

// commonColours returns so many colours at most, each the mean of one of the fullest cells of a grid over those of some pictures.
func commonColours(n int, pictures ...*image.RGBA) (palette color.Palette) {
	const cellSide = 12
	type cell struct{ key, count, r, g, b int }
	cells := map[int]cell{}
	for _, m := range pictures {
		for c := range slices.Chunk(m.Pix, 4) {
			r, g, b := int(c[0]), int(c[1]), int(c[2])
			key := r/cellSide<<16 | g/cellSide<<8 | b/cellSide
			sum := cells[key]
			cells[key] = cell{key, sum.count + 1, sum.r + r, sum.g + g, sum.b + b}
		}
	}
	fullest := slices.SortedFunc(maps.Values(cells), func(a, b cell) int { return cmp.Or(b.count-a.count, a.key-b.key) })
	for _, c := range fullest[:min(n, len(fullest))] {
		palette = append(palette, color.RGBA{uint8(c.r / c.count), uint8(c.g / c.count), uint8(c.b / c.count), 0xff})
	}
	return palette
}
