package reuse

import (
	"testing"

	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

func TestSharingEndsOnlyIfItDoesNotPay(t *testing.T) {
	for saved, kept := range map[float64]bool{0.01: false, 1: true} {
		plan := new(path.Plan)
		l := New(plan, true)
		for range 4 {
			l.Tally = Tally{Work: 150, saved: saved}
			l.Revise(&tuning.Survey{Work: 1000, Variances: tuning.Variances{Variance: 1}}, 1e6)
		}
		if plan.Spread > 0 != kept {
			t.Errorf("where it saves %v of the variance, the spread is %v", saved, plan.Spread)
		}
	}
}
