package estimator

import (
	"github.com/metrolight/metrolight/render/internal/published"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// publishedRound is a round of a published method, in which the samples are only a bootstrap. It takes about limit mutations at most.
func (e *Estimator) publishedRound(r *sampler.Round, limit int64) {
	t := &e.ledger.own
	b := e.published.Run(&published.Pass{
		Round: r, Mutations: max(min(int64(e.tuner.Mutations*float64(r.Samples)), limit), 1), Importance: t.Light.Chains,
		Steps: e.Steps, Abandoned: &e.abandoned,
	}, &t.Chains)
	if e.abandoned.Load() {
		return
	}
	t.add(&Totals{
		Rounds: 1, Samples: r.Samples, Subpaths: r.Samples, Rays: b.Rays, Dropped: b.Dropped, PlainWork: b.Work, Light: Light{Chains: b.Importance},
	})
	e.EndRound()
}
