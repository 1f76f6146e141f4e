package study

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

func specs(t *testing.T, texts ...string) (all []Strategy) {
	for _, text := range texts {
		spec, err := mutation.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, Strategy{Spec: spec})
	}
	return all
}

func TestEfficiencyCountsTime(t *testing.T) {
	slow, baseline := new(Row), &Row{Label: Label{Name: "path", IsBaseline: true}}
	slow.add(Trial{Point: Point{Seconds: 4, RelativeMSE: 0.5}}, new(target.Run))
	baseline.add(Trial{Point: Point{Seconds: 1, RelativeMSE: 1}}, new(target.Run))
	c := &Comparison{Rows: []*Row{slow, baseline}, Reference: new(target.Reference)}
	if c.rank(new(Settings)); c.Baseline != "path" || slow.Gain != 0.5 || baseline.Gain != 1 {
		t.Errorf("gains of %v and %v against %s", slow.Gain, baseline.Gain, c.Baseline)
	}
}

func TestRejectedFirstTriesCount(t *testing.T) {
	got := addAcceptance(new(mlt.Stats), mlt.Stats{{Kind: mutation.SecondTry, Proposed: 6, Accepted: 3}, {Kind: mutation.FirstTry, Proposed: 2, Accepted: 2}})
	want := []render.Acceptance{{Kind: mutation.FirstTry, Proposed: 8, Rate: 0.25}, {Kind: mutation.SecondTry, Proposed: 6, Rate: 0.5}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMethods(t *testing.T) {
	sweeps := []Sweep{{"ratio", []float64{2, 4}}, {"large", []float64{0, 1}}}
	for want, s := range map[string]Settings{
		"large mlt bdpt path":               {Strategies: specs(t, "large", "large")},
		"pssmlt mmlt rjmlt erpt mlt":        {Integrators: append(slices.Clone(published), "mlt")},
		"path":                              {Integrators: []string{"path", "path"}},
		strings.Join(mutation.Names(), " "): {Integrators: []string{noBaseline}},
		"adaptive lens:large=0 lens:large=1 kelemen:ratio=2,large=0 kelemen:ratio=2,large=1 kelemen:ratio=4,large=0 kelemen:ratio=4,large=1 bdpt": {
			Strategies: specs(t, "adaptive", "lens", "kelemen"), Sweeps: sweeps, Integrators: []string{"bdpt"},
		},
	} {
		methods, err := s.methods(target.Info{IsScene: true})
		var names []string
		for _, m := range methods {
			names = append(names, m.Name)
		}
		if got := strings.Join(names, " "); got != want || err != nil {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

// watched is a target that notes its runs, and is interrupted during one of them.
type watched struct {
	target.Target
	order     string
	seeds     []uint64
	interrupt func()
}

func (w *watched) Run(ctx context.Context, s target.Sampler, b target.Budget, seed uint64) (*target.Run, error) {
	w.order += map[mlt.Mutation]string{mlt.Large{}: "L", mlt.Adaptive{}: "A", nil: "I"}[s.Mutation]
	if w.seeds = append(w.seeds, seed); len(w.order) == 8 {
		w.interrupt()
	}
	return w.Target.Run(ctx, s, b, seed)
}

func TestRunsTakeTurnsAndSurviveAnInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	targets, err := new(target.Opener).Open(ctx, []target.Source{{Name: "parabola"}, {Name: "peak"}})
	if err != nil {
		t.Fatal(err)
	}
	w := &watched{Target: targets[0], interrupt: cancel}
	targets[0] = w
	s := &Settings{Strategies: specs(t, "large", "adaptive"), Budget: target.Budget{SamplesPerPixel: 200}, Runs: 5}
	var results Results
	err = results.Run(ctx, s, targets, func(*Comparison, int, bool) error { return nil })
	if !errors.Is(err, context.Canceled) || results.Complete || len(results.Comparisons) != 1 {
		t.Fatalf("got %v and %+v", err, results)
	}
	if w.order != "LAI"+"AIL"+"IL" || len(slices.Compact(w.seeds)) != 3 {
		t.Errorf("the order was %s, with the seeds %v", w.order, w.seeds)
	}
	for i, r := range results.Comparisons[0].Rows {
		if want := []int{2, 2, 3}[i]; len(r.Trials) != want {
			t.Errorf("%s kept %d runs of %d", r.Name, len(r.Trials), want)
		}
		if first, last := r.Convergence[0], r.Convergence[len(r.Convergence)-1]; last.RelativeMSE > first.RelativeMSE/4 {
			t.Errorf("%s does not converge: %v", r.Name, r.Convergence)
		}
	}
}

type tabled struct {
	mlt.Large
	Table []float64
	Pick  func()
	Self  *tabled
	name  string
}

type sized float64

func (sized) Mutate(*mlt.Proposal) {}

type spoken struct{ mlt.Large }

func (*spoken) String() string { return "in my words" }

func TestOwnMutationsAreDescribedInWords(t *testing.T) {
	pair := mlt.Mixture{{Weight: 3, Mutation: mlt.Large{}}, {Weight: 7, Mutation: &mlt.Uniform{Size: 0.01}}}
	for want, m := range map[string]mlt.Mutation{
		"30% Large + 70% Uniform (Size 0.01)":                         pair,
		"50% (30% Large + 70% Uniform (Size 0.01)) + 50% in my words": mlt.Mixture{{Weight: 1, Mutation: pair}, {Weight: 1, Mutation: new(spoken)}},
		"Delayed (Bold sized (0.5), Timid Gaussian (Sigma 0.1))":      mlt.Delayed{Bold: sized(0.5), Timid: mlt.Gaussian{Sigma: 0.1}},
		"tabled (Large Large, name x)":                                tabled{Table: make([]float64, 9), Pick: func() {}, name: "x"},
	} {
		if got := describeMutation(m); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	endless := new(tabled)
	if endless.Self = endless; !strings.HasPrefix(describeMutation(endless), "tabled (Large Large, Self tabled (") {
		t.Errorf("one that holds itself is %s", describeMutation(endless))
	}
}
