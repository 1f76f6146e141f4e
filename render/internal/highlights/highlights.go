// Package highlights spends more rays on the lamps that the camera sees in glass or in a mirror.
//
// Such a highlight may cover a millionth of a pixel. Only a camera ray can find it, and chains cannot help. But a
// ray that looks for nothing else is cheap. A [Finder] solves for those of small sources, and aims rays at
// them. A [Learner] gives samples more rays wherever the camera sees something specular, for all the rest.
package highlights

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

const (
	maxRays   = 64   // for one sample
	workShare = 0.02 // of the plain pass's work
	rayWork   = 20   // of one, roughly
)

// Learner says how many such rays a sample has, in each cell of the film. It goes
// by earlier samples, because to go by a sample's own first vertex would bias it.
type Learner struct {
	Tally Tally // since the last revision

	grid cells.Grid
	seen []count // by cell; none if no rays are wanted
	rays []uint8 // by cell
	most int     // for a cell that is all specular
}

// count is how many camera subpaths a cell has had, and how many of those began with a specular bounce.
type count struct{ subpaths, specular int64 }

// Tally counts the camera subpaths that began with a specular bounce.
type Tally struct{ specular int64 }

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) { t.specular += more.specular }

// New returns a Learner that gives no rays yet, and never will unless it is wanted.
func New(grid cells.Grid, wanted bool) *Learner {
	if !wanted {
		return new(Learner)
	}
	return &Learner{grid: grid, seen: make([]count, grid.Len()), rays: make([]uint8, grid.Len())}
}

func (l *Learner) cellOf(id *path.SampleID) int {
	return l.grid.At(geom.Vec2{X: float32(id.X), Y: float32(id.Y)})
}

// Share returns how many more rays a camera subpath is to have, and leaves what it has found its part of the highlights.
func (l *Learner) Share(id *path.SampleID, found []path.Contribution) (rays int) {
	if len(l.seen) == 0 {
		return 0
	}
	if rays = int(l.rays[l.cellOf(id)]); rays == 0 {
		return 0
	}
	for i := range found {
		if c := &found[i]; c.Emitter && c.Strategy.Depth() > 0 {
			c.Colour = c.Colour.Scale(1 / float32(rays+1))
		}
	}
	return rays
}

// Trace traces so many more rays in the pixel of a camera subpath, and hands splat their parts of the highlights.
func Trace(t *path.Tracer, id path.SampleID, rays int, splat func(light.Group, geom.Vec2, spectrum.RGB)) {
	sample := id.Camera
	for k := range uint64(rays) {
		id.Camera = sample.Split(maxRays, k)
		for _, c := range t.SampleHighlights(&id) {
			splat(c.Group, c.Position, c.Colour.Scale(1/float32(rays+1)))
		}
	}
}

// Note counts a camera subpath. It may be called from many goroutines at once.
func (l *Learner) Note(tally *Tally, id *path.SampleID, specular bool) {
	if len(l.seen) == 0 {
		return
	}
	c := &l.seen[l.cellOf(id)]
	if atomic.AddInt64(&c.subpaths, 1); specular {
		atomic.AddInt64(&c.specular, 1)
		tally.specular++
	}
}

// Revise gives a cell that is all specular as many rays as can be afforded, and any other its part of them.
func (l *Learner) Revise(survey *tuning.Survey) {
	if l.most = 0; l.Tally.specular > 0 {
		l.most = int(max(min(workShare*float64(survey.Work)/(float64(l.Tally.specular)*rayWork), maxRays), 0))
	}
	for i, c := range l.seen {
		if c.subpaths > 0 {
			l.rays[i] = uint8((2*int64(l.most)*c.specular + c.subpaths) / (2 * c.subpaths))
		}
	}
}

// Reset forgets the tally.
func (l *Learner) Reset() { l.Tally = Tally{} }

// Rays returns how many a sample has where all that the camera sees is specular.
func (l *Learner) Rays() int { return l.most }

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	to.Highlights = checkpoint.Highlights{Rays: l.rays, Seen: checkpoint.Convert(l.seen, func(c count) checkpoint.HighlightCell {
		return checkpoint.HighlightCell{Subpaths: c.subpaths, Specular: c.specular}
	})}
	to.Balance.HighlightRays, to.Balance.Survey.Specular = l.most, l.Tally.specular
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	if len(l.seen) == 0 {
		return nil
	}
	l.seen = checkpoint.Convert(from.Highlights.Seen, func(c checkpoint.HighlightCell) count { return count{c.Subpaths, c.Specular} })
	l.rays, l.most, l.Tally.specular = from.Highlights.Rays, from.Balance.HighlightRays, from.Balance.Survey.Specular
	switch {
	case len(l.seen) != l.grid.Len() || len(l.rays) != l.grid.Len():
		return errors.New("the grid of its highlight rays does not fit the film")
	case l.most < 0 || max(l.most, int(slices.Max(l.rays))) > maxRays,
		slices.ContainsFunc(l.seen, func(c count) bool { return c.specular < 0 || c.specular > c.subpaths || c.subpaths > 1<<50 }):
		return errors.New("a count of its highlight rays is out of range")
	}
	return nil
}
