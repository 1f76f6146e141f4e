package reuse

import (
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// weigher is a recorder that also keeps the exact MIS weight of each contribution that it stores.
type weigher struct {
	*recorder
	weights []float32
}

func (w *weigher) Found(p *path.Subpath, k *path.Connection) {
	if w.recorder.Found(p, k); len(w.store.contributions) > len(w.weights) {
		w.weights = append(w.weights, k.Weight)
	}
}

// A sample gives up what its tail would give its own receiver. Were that weighted otherwise than
// what it found, the picture would still be right on average, but would have dark specks.
func TestATailHasTheWeightsOfItsPaths(t *testing.T) {
	for _, name := range []string{"lamps", "sun and sky"} {
		rig := pathtest.New(t, pathtest.Cabinets[name])
		pathtest.UseEveryStrategy(rig.Plan)
		pathtest.Steer(rig.Plan)
		b := NewBatch(rig.Scene, rig.Tracer)
		w := weigher{recorder: &b.recorder}
		for i := range uint64(6000) {
			id := pathtest.Draw(i)
			b.Observer()
			rig.Sample(&id, &w)
		}
		g, wrong := &b.group, 0
		for i := range b.receivers {
			x := &b.receivers[i]
			for _, tail := range b.tails[x.first:x.last] {
				var l link
				if g.start.dir = (geom.Vec{}); !l.span(x, &tail) || !g.evaluate(&l, x) {
					continue
				}
				for j := tail.first; j < tail.last; j++ {
					g.tail = &tail
					g.prepare(&b.contributions[j])
					if got := g.receive(x, &l, &b.contributions[j]).weight; !(geom.Abs(got/w.weights[j]-1) < 0.05) {
						if wrong++; wrong < 4 {
							t.Logf("%s: a weight of %v is shared as %v", name, w.weights[j], got)
						}
					}
				}
			}
		}
		if len(w.weights) < 3000 || wrong > len(w.weights)/500 {
			t.Errorf("%s: %d of %d weights are wrong", name, wrong, len(w.weights))
		}
	}
}
