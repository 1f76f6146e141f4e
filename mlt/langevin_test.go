package mlt_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/metrolight/metrolight/mlt"
)

// alongRidge runs Langevin on a thin, oblique ridge. It returns the mean squared distance
// that a step moves the first coordinate, and what a tuner can learn.
func alongRidge(tuner *mlt.Tuner) (moved float64, scores *mlt.Scores) {
	const steps = 400
	chain := mlt.Chain[float64]{Mutation: mlt.Langevin{Min: 0.1, Max: 0.1}, Tuner: tuner, Target: func(u *mlt.Sample, x *float64) float64 {
		*x = u.At(0)
		across := (mlt.Wrap(*x+u.At(1)+u.At(2)) - 0.5) / 0.01
		return math.Exp(-across * across / 2)
	}}
	chain.Start(func(int) float64 { return 0.5 }, 1)
	scores = new(mlt.Scores)
	for range steps {
		o := chain.Step()
		if scores.Add(o.Trial, 0, 1); o.Accepted {
			moved += math.Pow(math.Remainder(*o.To-*o.From, 1), 2) / steps
		}
	}
	return moved, scores
}

func TestLangevinLearnsARidgeAndKeepsItInJSON(t *testing.T) {
	tuner := new(mlt.Tuner)
	before, scores := alongRidge(tuner)
	tuner.Learn(scores)
	after, scores := alongRidge(tuner)
	// Free steps along the ridge would move it by two thirds of the variance.
	if free := 0.1 * 0.1 * 2 / 3; after < free/2 || before > free/50 {
		t.Errorf("the mean squared step went from %g to %g, where %g is the most", before, after, free)
	}

	tuner.Learn(scores) // which is too little to replace the estimate, and must be saved as well
	saved, err := json.Marshal(tuner)
	if err != nil {
		t.Fatal(err)
	}
	restored := new(mlt.Tuner)
	if err := json.Unmarshal(saved, restored); err != nil {
		t.Fatal(err)
	}
	for _, when := range []string{"as restored", "after learning more"} {
		want, scores := alongRidge(tuner)
		if got, _ := alongRidge(restored); got != want {
			t.Errorf("%s, the mean squared step is %v, and not %v", when, got, want)
		}
		tuner.Learn(scores)
		restored.Learn(scores)
	}
	for _, damaged := range []string{`{"Fishers": [null]}`, `{"Fishers": [{"Key": {"Dims": 2}, "Used": {"Count": 1, "Products": [1]}}]}`} {
		if json.Unmarshal([]byte(damaged), restored) == nil {
			t.Errorf("%s was read as a tuner", damaged)
		}
	}
}
