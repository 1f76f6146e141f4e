package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// A startMethod is one way to start a short chain.
type startMethod struct {
	name, title        string
	candidates, burnIn int
	weighted           bool // if not, the chain is simply taken to have the area of f
}

// estimate returns one short chain's estimate of the target.
func (b startMethod) estimate(l experiment, rng *rand.Rand) []float64 {
	if b.weighted {
		l.Start = Number{} // only a random start can carry a weight that is right
	}
	d := l.target
	chain, weight := l.mixed().start(l, b.candidates, rng)
	if !b.weighted {
		weight = d.integral
	}
	chain.Run(b.burnIn)
	h := d.histogram(l.buckets)
	recordIn(h, chain)
	chain.Run(l.steps)
	return scaled(weight, h.Density())
}

// startupBias averages many short chains, started in four ways.
func startupBias(l experiment) (*figureResult, error) {
	d, naive := l.target, "X₀ uniform"
	if l.Start.isSet {
		naive = "X₀ = " + l.Start.String()
	}
	exact := scaled(d.integral, d.exact(l.buckets))
	s := &figureResult{table: newTable("start", "x", "estimate", "exact")}
	var errors []string
	for _, b := range []startMethod{
		{"naive", "Naive: " + naive, 1, 0, false},
		{"burn-in", "Burn-in: " + naive + ", 20 steps thrown away", 1, 20, false},
		{"weighted", "Weighted: X₀ uniform, with weight f(X₀)", 1, 0, true},
		{"resampled", "Resampled: one of 100, with their mean weight", 100, 0, true},
	} {
		estimates, err := parallel(l, l.runs, func(_ int, rng *rand.Rand) ([]float64, error) { return b.estimate(l, rng), nil })
		if err != nil {
			return nil, err
		}
		average := summariseColumns(estimates, mean)
		s.charts = append(s.charts, d.unnormalisedChart(b.title, average))
		s.table.addColumns(b.name, d.centres(l.buckets), average, exact)
		errors = append(errors, fmt.Sprintf("%s %.3f", b.name, rms(minus(average, exact))/d.integral))
	}
	shareY(s.charts...)
	s.finding = fmt.Sprintf("The rmse of the mean of %s chains of %s steps: %s.", commas(l.runs), commas(l.steps), strings.Join(errors, ", "))
	return s, nil
}

// A recordingError is how far one way of recording a chain was from the truth.
type recordingError struct {
	errors []float64 // the rmse at each checkpoint
	misses []float64 // the error in each bucket at the last
}

// recordBothWays records one chain plainly, and by expected values.
func recordBothWays(l experiment, at []int, exact []float64, rng *rand.Rand) (both [2]recordingError) {
	d := l.target
	chain, _ := large.start(l, manyCandidates, rng)
	plain, expected := d.histogram(len(exact)), d.histogram(len(exact))
	recordIn(expected, chain)
	steps := 0
	for _, checkpoint := range at {
		for ; steps < checkpoint; steps++ {
			if step := chain.Step(); step.Accepted {
				plain.Add(*step.To, 1)
			} else {
				plain.Add(*step.From, 1)
			}
		}
		chain.Flush()
		for i, estimate := range [][]float64{plain.Density(), expected.Density()} {
			both[i].misses = minus(estimate, exact)
			both[i].errors = append(both[i].errors, rms(both[i].misses))
		}
	}
	return both
}

// expectedValues measures what recording both states of a step is worth.
func expectedValues(l experiment) (*figureResult, error) {
	d := l.target
	at, exact := logSpacedSteps(100, l.steps, 9), d.exact(l.buckets)
	runs, err := parallel(l, l.runs, func(_ int, rng *rand.Rand) ([2]recordingError, error) { return recordBothWays(l, at, exact, rng), nil })
	if err != nil {
		return nil, err
	}
	overall := chart.New("Over all buckets", "steps", "rmse of the normalised density").LogX().LogY()
	local := chart.New("In each bucket, after "+commas(l.steps)+" steps", "x", "rms error relative to the exact value").LogY()
	t := newTable("series", "x", "error")
	var last, worst [2]float64
	for i, name := range []string{"plain", "expected values"} {
		errors := summariseColumns(mapSlice(runs, func(r [2]recordingError) []float64 { return r[i].errors }), rms)
		relative := summariseColumns(mapSlice(runs, func(r [2]recordingError) []float64 { return r[i].misses }), rms)
		for bucket := range relative {
			if exact[bucket] > 0 {
				relative[bucket] /= exact[bucket]
			}
		}
		k := []chart.Style{chart.Vermilion, chart.Blue}[i]
		overall.Line(name, k, reals(at), errors)
		local.Line(name, k, d.centres(l.buckets), relative)
		t.addColumns(name+" by steps", reals(at), errors)
		t.addColumns(name+" by bucket", d.centres(l.buckets), relative)
		last[i], worst[i] = errors[len(errors)-1], slices.Max(relative)
	}
	local.X.Min, local.X.Max = d.lo, d.hi
	return &figureResult{
		charts: chart.Sheet{overall, local},
		table:  t,
		finding: fmt.Sprintf("Expected values take the rmse from %.3f to %.3f, and the relative error of the worst bucket from %.0f%% to %.0f%%.",
			last[0], last[1], 100*worst[0], 100*worst[1]),
	}, nil
}

// runningIntegral returns one chain's estimate of ∫f·x² at each checkpoint.
// ∫f comes from one uniform sample for each step, so that its error falls too.
func runningIntegral(l experiment, at []int, rng *rand.Rand) (estimates []float64) {
	d := l.target
	chain, _ := large.start(l, manyCandidates, rng)
	var sumF, sumG float64
	chain.Record = func(x *float64, weight float64) { sumG += weight * square(*x) }
	steps := 0
	for _, checkpoint := range at {
		for ; steps < checkpoint; steps++ {
			chain.Step()
			sumF += d.f(rng.Float64())
		}
		chain.Flush()
		estimates = append(estimates, sumG/float64(steps)*sumF/float64(steps))
	}
	return estimates
}

// integral shows an estimate of ∫f·g closing in on its exact value.
func integral(l experiment) (*figureResult, error) {
	exact, exactName := 1.0/30, "exact, 1/30" // ∫ (x − ½)² x² dx over [0, 1]
	if l.Function != "" {
		exact, exactName = integrate(func(x float64) float64 { return l.target.f(x) * x * x }, 0, 1, 4000), "exact"
	}
	at := logSpacedSteps(10, l.steps, 81)
	runs, err := parallel(l, l.runs, func(_ int, rng *rand.Rand) ([]float64, error) { return runningIntegral(l, at, rng), nil })
	if err != nil {
		return nil, err
	}
	steps, last := reals(at), len(at)-1
	low, high := summariseColumns(runs, quantile(0.05)), summariseColumns(runs, quantile(0.95))
	errors := summariseColumns(runs, func(estimates []float64) float64 {
		return rms(mapSlice(estimates, func(e float64) float64 { return e - exact }))
	})

	estimate := chart.New("The estimate", "steps", "(mean of g) × ∫f").LogX()
	estimate.Band("middle 90% of runs", chart.Blue, steps, low, high)
	estimate.Line("first run", chart.Blue, steps, runs[0])
	estimate.Level(exactName, chart.Black, exact)
	fall := chart.New("Its error over "+commas(l.runs)+" runs", "steps", "rms error").LogX().LogY()
	fall.Line("measured", chart.Blue, steps, errors)
	fall.Curve("in proportion to 1/√steps", chart.Black.Dashed(), steps[0], steps[last], func(n float64) float64 {
		return errors[last] * math.Sqrt(steps[last]/n)
	})

	t := newTable("steps", "estimate", "exact", "percentile_5", "percentile_95", "rms_error")
	t.addColumns("", steps, runs[0], slices.Repeat([]float64{exact}, len(at)), low, high, errors)
	return &figureResult{
		charts:  chart.Sheet{estimate, fall},
		table:   t,
		finding: fmt.Sprintf("After %s steps the first run gives %.5f, against an exact %.5f.", commas(l.steps), runs[0][last], exact),
	}, nil
}
