package bench

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

func specs(t *testing.T, texts ...string) (all []mutation.Spec) {
	for _, text := range texts {
		spec, err := mutation.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, spec)
	}
	return all
}

func TestInterval(t *testing.T) {
	// The deviation is 1, and Student's t for two degrees of freedom is 4.3027.
	if i := newInterval([]float64{1, 2, 3}); i.Mean != 2 || math.Abs(float64(i.Margin())-4.3027/math.Sqrt(3)) > 1e-4 {
		t.Errorf("got %+v", i)
	}
	if i := newInterval([]float64{1}); i.Low.Known() || i.High.Known() {
		t.Errorf("one run gives %+v", i)
	}
}

func TestWinnerNeedsAnIntervalOfItsOwn(t *testing.T) {
	for name, c := range map[string]struct {
		errors [][]float64 // of the rows a, b and c
		winner string
	}{
		"apart":                   {[][]float64{{5, 5.1, 5.2}, {1, 1.1, 1.2}}, "b"},
		"overlapping":             {[][]float64{{1, 1.1, 1.2}, {1.4, 1.5, 1.6}}, ""},
		"overlapping the last":    {[][]float64{{1, 1.1, 1.2}, {2, 2.1, 2.2}, {1, 5, 9}}, ""},
		"the losers overlap":      {[][]float64{{1, 1.1, 1.2}, {2, 2.1, 2.2}, {2, 2.1, 2.3}}, "a"},
		"one of them has one run": {[][]float64{{1, 1.1}, {100}}, ""},
		"identical":               {[][]float64{{1, 1}, {1, 1}}, ""},
	} {
		comparison := &Comparison{Reference: new(target.Reference)}
		for i, values := range c.errors {
			row := &Row{Label: Label{Name: "abc"[i : i+1]}}
			for _, value := range values {
				row.add(Trial{Point: Point{1, value}}, nil, new(target.Run))
			}
			comparison.Rows = append(comparison.Rows, row)
		}
		comparison.rank()
		if denied := strings.Contains(strings.ToLower(comparison.Verdict[0]), "no winner"); comparison.Winner != c.winner || denied != (c.winner == "") {
			t.Errorf("%s: the winner is %q, and the verdict %q", name, comparison.Winner, comparison.Verdict)
		}
	}
}

func TestEfficiencyCountsTime(t *testing.T) {
	slow, baseline := new(Row), &Row{Label: Label{Name: "path", IsBaseline: true}}
	slow.add(Trial{Point: Point{Seconds: 4, RelativeMSE: 0.5}}, nil, new(target.Run))
	baseline.add(Trial{Point: Point{Seconds: 1, RelativeMSE: 1}}, nil, new(target.Run))
	c := &Comparison{Rows: []*Row{slow, baseline}}
	if c.rank(); c.Baseline != "path" || slow.Gain != 0.5 || baseline.Gain != 1 {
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
		"large mlt bdpt path": {Mutations: specs(t, "large", "large")},
		"path":                {Integrators: []string{"path", "path"}},
		"large uniform kelemen gaussian lens one-vertex delayed adaptive": {Integrators: []string{NoBaseline}},
		"adaptive lens:large=0 lens:large=1 kelemen:ratio=2,large=0 kelemen:ratio=2,large=1 kelemen:ratio=4,large=0 kelemen:ratio=4,large=1 bdpt": {
			Mutations: specs(t, "adaptive", "lens", "kelemen"), Sweeps: sweeps, Integrators: []string{"bdpt"},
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
	targets, err := new(target.Opener).Open(ctx, []string{"parabola", "peak"})
	if err != nil {
		t.Fatal(err)
	}
	w := &watched{Target: targets[0], interrupt: cancel}
	targets[0] = w
	s := &Settings{Mutations: specs(t, "large", "adaptive"), Budget: target.Budget{SamplesPerPixel: 200}, Runs: 5}
	var results Results
	err = results.Run(ctx, s, targets, func(*Comparison, int) error { return nil })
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
