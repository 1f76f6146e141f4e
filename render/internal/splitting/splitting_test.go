package splitting_test

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

var window = image.Pt(64, 20)

// learn shows a Learner 64 subpaths a pixel, whose levels have a mean of one. Those in the left eighth have their own spread and work.
func learn(spread float32, work int64) *splitting.Learner {
	random, l := rand.New(rand.NewPCG(1, 2)), splitting.NewLearner(window)
	for i := range 64 * window.X * window.Y {
		at, noise := geom.Vec2{X: float32(i % window.X), Y: float32(i / window.X % window.Y)}, float32(random.NormFloat64())
		if at.X < 8 {
			l.Record(at, 1+spread*noise, work)
		} else {
			l.Record(at, 1+0.25*noise, 10)
		}
	}
	l.Update()
	return &l
}

func TestCountsGoByTheRootOfVarianceOverWork(t *testing.T) {
	for name, c := range map[string]struct {
		spread      float32
		work        int64
		least, most int
	}{
		"as noisy as the rest":       {0.25, 10, 1, 1},
		"eight times as noisy":       {2, 10, 4, 8},
		"and 64 times as dear too":   {2, 640, 1, 1},
		"bright fireflies, in limit": {1e6, 10, 4, 16},
	} {
		l := learn(c.spread, c.work)
		if noisy, calm := l.At(geom.Vec2{X: 2, Y: 9}), l.At(geom.Vec2{X: 40, Y: 9}); noisy < c.least || noisy > c.most || calm != 1 {
			t.Errorf("%s: the counts are %d there and %d elsewhere, want %d to %d and 1", name, noisy, calm, c.least, c.most)
		}
	}
}

func TestNothingIsSplitWithoutEvidence(t *testing.T) {
	l := splitting.NewLearner(window)
	if l.Update(); l.At(geom.Vec2{}) != 1 || l.Mean != 1 {
		t.Errorf("the count is %d, and the mean %v", l.At(geom.Vec2{}), l.Mean)
	}
}

func TestDamageIsFound(t *testing.T) {
	for name, damage := range map[string]func(*splitting.Learner){
		"no subpaths": func(l *splitting.Learner) { l.Counts[5] = 0 },
		"no side":     func(l *splitting.Learner) { l.Side = 0 },
		"short table": func(l *splitting.Learner) { l.Cells = l.Cells[1:] },
		"no mean":     func(l *splitting.Learner) { l.Mean = 0 },
	} {
		l := learn(2, 10)
		if err := l.Check(window); err != nil {
			t.Fatal(err)
		}
		if damage(l); l.Check(window) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
