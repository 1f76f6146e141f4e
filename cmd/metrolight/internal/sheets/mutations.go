package sheets

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// untried is the colour of an acceptance that is not known. The scale has no blue.
var untried = color.RGBA{0x3c, 0x50, 0x78, 0xff}

// Mutations returns the sheet of a render's maps: for all its steps and for each kind, where they were tried and how they fared.
func Mutations(title string, m *render.Image, look picture.Look) image.Image {
	heading := []string{fmt.Sprintf("%s: the steps of the chains of %s, by the pixel that they start from", title, m.Stats.Integrator)}
	rows := [][]tile{{{look.Show(export.Image(m)), []string{"the picture"}}}}
	if len(m.Mutations) == 0 {
		return layOut(append(heading, "No chain took a step."), rows)
	}
	all := render.MutationMap{Kind: "all steps", Proposed: make([]float32, m.Width*m.Height), Accepted: make([]float32, m.Width*m.Height)}
	for _, kind := range m.Mutations {
		for i := range all.Proposed {
			all.Proposed[i], all.Accepted[i] = all.Proposed[i]+kind.Proposed[i], all.Accepted[i]+kind.Accepted[i]
		}
	}
	size, colours := image.Pt(m.Width, m.Height), newRamp()
	var tried, accepted []tile
	for _, kind := range append([]render.MutationMap{all}, m.Mutations...) {
		b := newBlocks(size, kind)
		tried, accepted = append(tried, b.tried(colours, sum(all.Proposed))), append(accepted, b.acceptance(colours))
	}
	scale := paint(size, func(x, _ int) color.RGBA { return colours.at(float64(x) / float64(max(size.X-1, 1))) })
	rows[0] = append(rows[0], tile{scale, []string{"the scale, from left to right"}})
	return layOut(append(heading,
		fmt.Sprintf("They took %.0f steps, and carried %s of the light.", sum(all.Proposed), percent(m.Stats.Chains.LightShare, 1)),
		"The upper maps show where steps were tried, and the lower how many were accepted. Blue has no steps.",
	), append(rows, tried, accepted))
}

// blocks is a map whose counts are pooled in squares of pixels.
type blocks struct {
	render.MutationMap // with the mean of its block in each pixel
	size               image.Point
	side               int
}

// newBlocks pools a map until the blocks that have any steps have enough, in the median, to show an acceptance.
func newBlocks(size image.Point, m render.MutationMap) blocks {
	const enough, mostSide = 24, 8
	for side := 1; ; side++ {
		b := blocks{render.MutationMap{Kind: m.Kind, Proposed: pool(m.Proposed, size, side), Accepted: pool(m.Accepted, size, side)}, size, side}
		if side == mostSide || b.quantile(0.5)*float64(side*side) >= enough {
			return b
		}
	}
}

// pool gives each pixel the mean of the square that it is in.
func pool(values []float32, size image.Point, side int) []float32 {
	columns := (size.X + side - 1) / side
	block := func(i int) int { return i/size.X/side*columns + i%size.X/side }
	sums, pixels := make([]float64, block(len(values)-1)+1), make([]float64, block(len(values)-1)+1)
	for i, x := range values {
		sums[block(i)] += float64(x)
		pixels[block(i)]++
	}
	means := make([]float32, len(values))
	for i := range means {
		means[i] = float32(sums[block(i)] / pixels[block(i)])
	}
	return means
}

// quantile returns one of the steps a pixel, over those that have any.
func (b *blocks) quantile(q float64) float64 {
	counts := slices.DeleteFunc(slices.Clone(b.Proposed), func(n float32) bool { return n == 0 })
	slices.Sort(counts)
	return float64(counts[int(q*float64(len(counts)-1))])
}

func sum(values []float32) (total float64) {
	for _, x := range values {
		total += float64(x)
	}
	return total
}

// paint returns a map that has a value from zero to one wherever there are steps.
func (b *blocks) paint(colours ramp, value func(proposed, accepted float64) float64) *image.RGBA {
	return paint(b.size, func(x, y int) color.RGBA {
		if i := y*b.size.X + x; b.Proposed[i] > 0 {
			return colours.at(value(float64(b.Proposed[i]), float64(b.Accepted[i])))
		}
		return untried
	})
}

func (b *blocks) tried(colours ramp, allSteps float64) tile {
	high := b.quantile(0.995)
	low := min(b.quantile(0.02), high/10)
	return tile{
		b.paint(colours, func(proposed, _ float64) float64 { return math.Log(proposed/low) / math.Log(high/low) }),
		[]string{b.Kind + ":  " + percent(sum(b.Proposed), allSteps) + " of the steps", fmt.Sprintf("%s to %s a pixel, logarithmic", rounded(low), rounded(high))},
	}
}

func (b *blocks) acceptance(colours ramp) tile {
	scale := "0 to 100%"
	if b.side > 1 {
		scale += fmt.Sprintf(", in blocks of %d×%[1]d", b.side)
	}
	return tile{
		b.paint(colours, func(proposed, accepted float64) float64 { return accepted / proposed }),
		[]string{b.Kind + ":  " + percent(sum(b.Accepted), sum(b.Proposed)) + " accepted", scale},
	}
}

// rounded writes a count to two digits or more, with no exponent.
func rounded(x float64) string {
	if x >= 10 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

func paint(size image.Point, at func(x, y int) color.RGBA) *image.RGBA {
	m := image.NewRGBA(image.Rectangle{Max: size})
	for i := range size.X * size.Y {
		m.SetRGBA(i%size.X, i/size.X, at(i%size.X, i/size.X))
	}
	return m
}

// ramp is the scale of the heat maps of package compare.
type ramp struct{ bar *image.RGBA }

func newRamp() ramp { return ramp{compare.ColourBar()} }

// at returns the colour for t, which is clamped to [0, 1].
func (r ramp) at(t float64) color.RGBA {
	return r.bar.RGBAAt(int(min(max(t, 0), 1)*float64(r.bar.Rect.Dx()-1)+0.5), 0)
}
