package highlights

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// Finder owns a plan's HighlightBoxes. They follow from their recipe and the scene, so a checkpoint keeps only the recipe.
type Finder struct {
	plan    *path.Plan
	sources []*light.Source // none if no boxes are wanted
	window  image.Point
	recipe  checkpoint.HighlightSearch
	turns   []turn // of one cycle
}

// turn is the i-th of the n rays that a box has in each cycle.
type turn struct{ box, i, n int }

const (
	// The film is searched again once a grid of so many times the probes would take no more
	// than a part of the work so far. That part is larger if the last search has found anything.
	searchGrowth, searchShare, fruitfulShare = 4, 0.005, 0.05

	minProbes, maxProbes = 1 << 11, 1 << 17
	maxBoxes             = 256

	// The brightest box has so many turns in a cycle, and the others by the root of their light.
	mostTurns = 16

	// There are so many cycles for each sample of a pixel, unless there would then be a ray for fewer than leastPeriod samples.
	cycles, leastPeriod = 16, 8
)

// NewFinder returns one for the highlights of some sources, in a camera's window. It finds none unless they are wanted.
func NewFinder(plan *path.Plan, sources []*light.Source, window image.Point, wanted bool) *Finder {
	if !wanted {
		sources = nil
	}
	return &Finder{plan: plan, sources: sources, window: window}
}

// Renew sees that the plan has the boxes for a round, after so much work. It has a tracer for each thread, and returns the work that it took.
func (f *Finder) Renew(r *sampler.Round, done path.Work, tracers []*path.Tracer) path.Work {
	last, share := f.recipe, searchShare
	if len(f.plan.HighlightBoxes.List) > 0 {
		share = fruitfulShare
	}
	affordable := share * float64(done) / float64(last.Work+1) * float64(last.Probes)
	if len(f.sources) == 0 || last.Probes > 0 && min(affordable, maxProbes) < searchGrowth*float64(last.Probes) {
		return 0
	}
	if f.recipe.Probes = max(searchGrowth*last.Probes, minProbes); last.Probes == 0 {
		f.recipe.Seed = r.Seed
	}
	f.recipe.Work = int64(f.search(f.recipe.Probes, tracers))
	return path.Work(f.recipe.Work)
}

// Refit gives the plan the boxes of all the recipe's searches.
func (f *Finder) Refit(tracers []*path.Tracer) {
	for probes := minProbes; probes <= f.recipe.Probes; probes *= searchGrowth {
		f.search(probes, tracers)
	}
}

// search adds to the plan's boxes those that a grid of about so many probes finds, and returns the work that it took.
func (f *Finder) search(probes int, tracers []*path.Tracer) (work path.Work) {
	type row struct {
		boxes []path.HighlightBox
		work  path.Work
	}
	width, height := float64(f.window.X), float64(f.window.Y)
	side := math.Sqrt(width * height / float64(probes))
	rows, columns := make([]row, int(height/side)+1), int(width/side)+1
	parallel.For(len(rows), len(tracers), func(thread, y int) {
		t, found := tracers[thread], []path.HighlightBox(nil)
		t.Work = 0
		for x := range columns {
			at := geom.Vec2{X: float32((float64(x) + 0.5) * width / float64(columns)), Y: float32((float64(y) + 0.5) * height / float64(len(rows)))}
			found = f.findNear(found, t, at, float32(1.5*side), rng.Hash(f.recipe.Seed, uint64(y*columns+x)))
		}
		rows[y] = row{found, t.Work}
	})

	all := slices.Clone(f.plan.HighlightBoxes.List)
	for _, r := range rows {
		all, work = append(all, r.boxes...), work+r.work
	}
	f.keep(all)
	return work
}

// keep gives the plan the brightest of some boxes, each once, and shares out the turns.
func (f *Finder) keep(all []path.HighlightBox) {
	var kept []path.HighlightBox
	slices.SortStableFunc(all, func(a, b path.HighlightBox) int { return cmp.Compare(b.Worth, a.Worth) })
	for i := 0; i < len(all) && len(kept) < maxBoxes; i++ {
		if !slices.ContainsFunc(kept, func(b path.HighlightBox) bool { return b.Repeats(&all[i]) }) {
			kept = append(kept, all[i])
		}
	}
	f.plan.HighlightBoxes, f.turns = path.NewHighlightBoxes(kept), nil
	for box := range kept {
		n := max(int(mostTurns*geom.Sqrt(kept[box].Worth/kept[0].Worth)), 1)
		for i := range n {
			f.turns = append(f.turns, turn{box, i, n})
		}
	}
}

// Trace traces the rays through the boxes that go with some of a round's samples, and hands splat what they find. The boxes take turns.
func (f *Finder) Trace(t *path.Tracer, r *sampler.Round, from, to int64, splat func(light.Group, geom.Vec2, spectrum.RGB)) {
	turns, pixels := int64(len(f.turns)), int64(f.window.X)*int64(f.window.Y)
	if turns == 0 {
		return
	}
	period := max(pixels/(cycles*turns), leastPeriod)
	phase := int64(rng.Hash(r.Seed, ^uint64(0)) % uint64(period*turns))
	for ray := (from + phase + period - 1) / period; ray*period < to+phase; ray++ {
		turn := f.turns[ray%turns]
		box := &f.plan.HighlightBoxes.List[turn.box]
		id := path.SampleID{Camera: sobol.At(rng.Hash(^r.Seed, ^uint64(turn.box)), uint64(ray/turns)*uint64(turn.n)+uint64(turn.i)), Seed: rng.Hash(^r.Seed, uint64(ray))}
		for _, c := range t.SampleHighlightBox(&id, box) {
			splat(c.Group, c.Position, c.Colour.Scale(box.Area()*float32(period*turns)/float32(pixels*int64(turn.n))))
		}
	}
}

// Reset does nothing, for a Finder has no tally.
func (f *Finder) Reset() {}

// Save writes the finder's part of a checkpoint.
func (f *Finder) Save(to *checkpoint.State) { to.HighlightSearch = f.recipe }

// Restore takes up what Save wrote.
func (f *Finder) Restore(from *checkpoint.State) error {
	if f.recipe = from.HighlightSearch; f.recipe.Probes < 0 || f.recipe.Probes > maxProbes || f.recipe.Work < 0 {
		return fmt.Errorf("its search for highlights has %d probes, and took a work of %d", f.recipe.Probes, f.recipe.Work)
	}
	return nil
}
