package mlt_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/mlt"
)

// runAdaptive runs Adaptive on a flat target of some class, and shows each step to visit.
func runAdaptive(tuner *mlt.Tuner, class int, visit func(mlt.Outcome[float64])) {
	layout := &mlt.Layout{Class: class, Lens: mlt.Span{To: 1}, Vertices: []mlt.Span{{To: 1}}}
	chain := mlt.Chain[float64]{Mutation: mlt.Adaptive{}, Tuner: tuner, Target: func(u *mlt.Sample, x *float64) float64 {
		u.Describe(layout)
		*x = u.At(0)
		return 1
	}}
	chain.Start(mlt.RandomPoint(1), 1)
	for range 4000 {
		visit(chain.Step())
	}
}

// tunedFor returns a tuner that has found, in each class, that only one kind of step gains anything.
func tunedFor(kinds map[int]string) *mlt.Tuner {
	var scores mlt.Scores
	for class, kind := range kinds {
		runAdaptive(nil, class, func(o mlt.Outcome[float64]) {
			if o.Kind == kind {
				scores.Add(o.Trial, 1, 1)
			} else {
				scores.Add(o.Trial, 0, 1)
			}
		})
	}
	tuner := new(mlt.Tuner)
	tuner.Learn(&scores)
	return tuner
}

// shares returns the fraction of the steps that are of each kind.
func shares(tuner *mlt.Tuner, class int) map[string]float64 {
	counts, total := map[string]float64{}, 0.0
	runAdaptive(tuner, class, func(o mlt.Outcome[float64]) { counts[o.Kind]++; total++ })
	for kind := range counts {
		counts[kind] /= total
	}
	return counts
}

func trace(tuner *mlt.Tuner, class int) (xs []float64) {
	runAdaptive(tuner, class, func(o mlt.Outcome[float64]) { xs = append(xs, *o.To) })
	return xs
}

func TestTunerFavoursWhatGainsInEachClass(t *testing.T) {
	kinds := map[int]string{0: "large", 2: "lens"}
	tuner, untuned := tunedFor(kinds), shares(nil, 0)
	for class, kind := range kinds {
		tuned := shares(tuner, class)
		if tuned[kind] < 0.5 || tuned[kind] < 1.5*untuned[kind] {
			t.Errorf("class %d: the share of %s steps went from %.2f to %.2f", class, kind, untuned[kind], tuned[kind])
		}
		if len(tuned) != len(untuned) {
			t.Errorf("class %d: some kind of step is never tried again: %v", class, tuned)
		}
	}
	for _, unseen := range []int{1, 3} {
		if !slices.Equal(trace(tuner, unseen), trace(nil, unseen)) {
			t.Errorf("class %d was tuned by what other classes did", unseen)
		}
	}
}

func TestTunerFavoursWhatIsCheap(t *testing.T) {
	var scores mlt.Scores
	runAdaptive(nil, 0, func(o mlt.Outcome[float64]) {
		if o.Kind == "lens" {
			scores.Add(o.Trial, 1, 1)
		} else {
			scores.Add(o.Trial, 1, 20)
		}
	})
	var tuner mlt.Tuner
	tuner.Learn(&scores)
	if before, after := shares(nil, 0)["lens"], shares(&tuner, 0)["lens"]; after < 1.5*before {
		t.Errorf("the share of the cheap steps went from %.2f to %.2f", before, after)
	}
}

func TestTunerSurvivesJSON(t *testing.T) {
	tuner := tunedFor(map[int]string{0: "large", 2: "lens"})
	saved, err := json.Marshal(tuner)
	if err != nil {
		t.Fatal(err)
	}
	restored := tunedFor(map[int]string{1: "small", 2: "large"}) // which it must forget
	if err := json.Unmarshal(saved, restored); err != nil {
		t.Fatal(err)
	}
	var more mlt.Scores
	runAdaptive(nil, 2, func(o mlt.Outcome[float64]) { more.Add(o.Trial, *o.To, 1) })
	for _, when := range []string{"as restored", "after learning more"} {
		for class := range 3 {
			if !slices.Equal(trace(restored, class), trace(tuner, class)) {
				t.Errorf("%s, it chooses other moves in class %d", when, class)
			}
		}
		tuner.Learn(&more)
		restored.Learn(&more)
	}
	if err := json.Unmarshal([]byte(`{"gain": 1}`), restored); err == nil {
		t.Error("something that is no tuner was read as one")
	}
}
