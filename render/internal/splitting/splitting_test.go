package splitting_test

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

var window = image.Pt(64, 20)

// learn shows a Learner 64 subpaths a pixel, whose levels have a mean of one. Those in the left eighth have their own spread and work.
func learn(spread float32, work path.Work) (*splitting.Learner, *path.Splitting) {
	plan := new(path.Plan)
	random, l := rand.New(rand.NewPCG(1, 2)), splitting.New(plan, cells.New(window), true)
	for i := range 64 * window.X * window.Y {
		at, noise := geom.Vec2{X: float32(i % window.X), Y: float32(i / window.X % window.Y)}, float32(random.NormFloat64())
		if at.X < 8 {
			l.Note(at, 1+spread*noise, work)
		} else {
			l.Note(at, 1+0.25*noise, 10)
		}
	}
	l.Revise()
	return l, &plan.Splitting
}

func TestCountsGoByTheRootOfVarianceOverWork(t *testing.T) {
	for name, c := range map[string]struct {
		spread      float32
		work        path.Work
		least, most int
	}{
		"as noisy as the rest":       {0.25, 10, 1, 1},
		"eight times as noisy":       {2, 10, 4, 8},
		"and 64 times as dear too":   {2, 640, 1, 1},
		"bright fireflies, in limit": {1e6, 10, 4, 16},
	} {
		_, l := learn(c.spread, c.work)
		if noisy, calm := l.At(geom.Vec2{X: 2, Y: 9}), l.At(geom.Vec2{X: 40, Y: 9}); noisy < c.least || noisy > c.most || calm != 1 {
			t.Errorf("%s: the counts are %d there and %d elsewhere, want %d to %d and 1", name, noisy, calm, c.least, c.most)
		}
	}
}

func TestNothingIsSplitWithoutEvidence(t *testing.T) {
	plan := new(path.Plan)
	l := splitting.New(plan, cells.New(window), true)
	if l.Revise(); plan.Splitting.At(geom.Vec2{}) != 1 || l.Mean() != 1 {
		t.Errorf("the count is %d, and the mean %v", plan.Splitting.At(geom.Vec2{}), l.Mean())
	}
}

func TestDamageIsFound(t *testing.T) {
	for name, damage := range map[string]func(*checkpoint.Splitting){
		"no subpaths": func(l *checkpoint.Splitting) { l.Counts[5] = 0 },
		"no side":     func(l *checkpoint.Splitting) { l.Side = 0 },
		"short table": func(l *checkpoint.Splitting) { l.Cells = l.Cells[1:] },
		"no mean":     func(l *checkpoint.Splitting) { l.Mean = 0 },
	} {
		var saved checkpoint.State
		l, _ := learn(2, 10)
		l.Save(&saved)
		if err := l.Restore(&saved); err != nil {
			t.Fatal(err)
		}
		if damage(&saved.Splitting); l.Restore(&saved) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
