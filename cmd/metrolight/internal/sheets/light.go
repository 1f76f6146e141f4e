package sheets

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/render"
)

// Light draws the contact sheets of a breakdown.
type Light struct {
	title string
	parts *render.Breakdown
	sum   *render.Image
	look  picture.Look
	gains map[int]int // by depth, in stops
}

// maxGain is the most stops by which a faint depth is brightened.
const maxGain = 6

// NewLight returns the sheets of a scene that has some title. The look is that of the whole picture.
func NewLight(title string, b *render.Breakdown, look picture.Look) *Light {
	sum := *b.Depths[0].Image
	sum.Pix = make([]float32, len(sum.Pix))
	for _, d := range b.Depths {
		for i, x := range d.Pix {
			sum.Pix[i] += x
		}
	}
	if look.AutoExposure { // all tiles must go by one picture
		look.Exposure, look.AutoExposure = look.Exposure+sum.AutoExposure(), false
	}
	l := &Light{title, b, &sum, look, map[int]int{}}
	for _, d := range b.Depths {
		if shown := shownLuminance(d.Image, look); shown > 0 && d.Depth > 0 { // lamps in view are bright enough
			l.gains[d.Depth] = min(max(int(math.Log2(shownLuminance(&sum, look)/shown)), 0), maxGain)
		}
	}
	return l
}

// Sum returns the picture of all the depths together.
func (l *Light) Sum() *render.Image { return l.sum }

// luminance returns the sum over a picture, in which no pixel counts for more than some limit.
func luminance(m *render.Image, limit float64) (sum float64) {
	for c := range slices.Chunk(m.Pix, 3) {
		sum += min(float64(spectrum.RGB{R: c[0], G: c[1], B: c[2]}.Luminance()), limit)
	}
	return sum
}

// shownLuminance leaves out what lies beyond white, so that a lamp does not decide how bright the rest seems.
func shownLuminance(m *render.Image, look picture.Look) float64 {
	return luminance(m, math.Exp2(-look.Exposure))
}

// tile returns that of a part of the picture, which is brightened by some stops.
func (l *Light) tile(name string, m *render.Image, gain int) tile {
	look, caption := l.look, fmt.Sprintf("%s:  %s", name, percent(luminance(m, math.Inf(1)), luminance(l.sum, math.Inf(1))))
	if look.Exposure += float64(gain); gain > 0 {
		caption += fmt.Sprintf(", shown ×%d", 1<<gain)
	}
	return tile{look.Show(export.Image(m)), []string{caption}}
}

// percent writes a share to two digits or more.
func percent(part, whole float64) string {
	switch share := 100 * part / whole; {
	case !(share > 0):
		return "0%"
	case share < 0.001:
		return "< 0.001%"
	case share < 10:
		return fmt.Sprintf("%.2g%%", share)
	default:
		return fmt.Sprintf("%.0f%%", share)
	}
}

func (l *Light) sumName() string {
	return fmt.Sprintf("depths %d to %d", l.parts.Depths[0].Depth, l.parts.Depths[len(l.parts.Depths)-1].Depth)
}

// Depths returns the sheet of the light by how often it has scattered.
func (l *Light) Depths() image.Image {
	tiles := []tile{l.tile(l.sumName(), l.sum, 0)}
	for _, d := range l.parts.Depths {
		tiles = append(tiles, l.tile(fmt.Sprint("depth ", d.Depth), d.Image, l.gains[d.Depth]))
	}
	return layOut([]string{
		l.title + ": the light by how often it has scattered",
		"Each has its share of the luminance of " + l.sumName() + ".",
	}, slices.Collect(slices.Chunk(tiles, 4)))
}

// Strategies returns the sheet of the light by strategy, with a row for each depth.
func (l *Light) Strategies(weighted bool) image.Image {
	rows := make([][]tile, len(l.parts.Depths))
	for _, s := range l.parts.Strategies {
		m, row := s.Unweighted, &rows[s.Depth()-l.parts.Depths[0].Depth]
		if weighted {
			m = s.Weighted
		}
		*row = append(*row, l.tile(fmt.Sprintf("s = %d, t = %d", s.S, s.T), m, l.gains[s.Depth()]))
	}
	what := "with no MIS weights. Each finds all of its row's light that it can, with its own noise."
	if weighted {
		what = "with MIS weights. A row adds up to the light of its depth."
	}
	return layOut([]string{
		l.title + ": the strategies of bidirectional path tracing, " + what,
		"Each joins s vertices from a light to t from the camera, and has its share of the luminance of " + l.sumName() + ".",
	}, rows)
}
