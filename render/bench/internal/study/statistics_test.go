package study

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// comparisonOf returns rows named a, b, c… that have had runs with some errors.
func comparisonOf(errors ...[]float64) *Comparison {
	c := &Comparison{Reference: new(target.Reference)}
	for i, values := range errors {
		c.Rows = append(c.Rows, &Row{
			Label: Label{Name: string(rune('a' + i))}, Trials: make([]Trial, len(values)),
			RelativeMSE: geometricInterval(values), logErrors: logarithms(values),
		})
	}
	c.rank(new(Settings))
	return c
}

func (i Interval) covers(x float64) bool { return float64(i.Low) <= x && x <= float64(i.High) }

func TestInterval(t *testing.T) {
	// The logarithms have a deviation of ln 2, and Student's t for two degrees of freedom is 4.3027.
	i, factor := geometricInterval([]float64{1, 2, 4}), math.Pow(2, 4.30265/math.Sqrt(3))
	if math.Abs(i.Mean-2) > 1e-9 || math.Abs(float64(i.High)-2*factor) > 1e-3 || math.Abs(float64(i.Low)-2/factor) > 1e-4 {
		t.Errorf("got %+v", i)
	}
	if i := geometricInterval([]float64{1}); i.Low.Known() || i.High.Known() {
		t.Errorf("one run gives %+v", i)
	}
	if i := geometricInterval([]float64{0, 0}); i != (Interval{}) {
		t.Errorf("no error at all gives %+v", i)
	}
}

func TestVerdicts(t *testing.T) {
	for name, c := range map[string]struct {
		errors  [][]float64
		leaders string
	}{
		"apart":                    {[][]float64{{5, 5.1, 5.2}, {1, 1.1, 1.2}}, "b"},
		"close":                    {[][]float64{{1, 1.3, 1.1}, {1.4, 1.2, 1.5}}, "ab"},
		"apart only when paired":   {[][]float64{{1, 10, 100}, {1.2, 12.1, 119}}, "a"},
		"the losers are tied":      {[][]float64{{1, 1.1, 1.2}, {2, 2.1, 2.2}, {2, 2.1, 2.3}}, "a"},
		"the worst is too erratic": {[][]float64{{1, 1.1, 1.2}, {2, 2.1, 2.2}, {1, 5, 90}}, "abc"},
		"one of them has one run":  {[][]float64{{1, 1.1}, {100}}, ""},
		"identical":                {[][]float64{{1, 1}, {1, 1}}, "ab"},
	} {
		comparison := comparisonOf(c.errors...)
		leaders := leadersOf(comparison)
		wins, denied := len(c.leaders) == 1, strings.Contains(strings.ToLower(comparison.Verdict[0]), "no winner")
		if leaders != c.leaders || denied == wins || (comparison.Winner != "") != wins {
			t.Errorf("%s: the leaders are %q, the winner %q, and the verdict %q", name, leaders, comparison.Winner, comparison.Verdict)
		}
	}
}

func leadersOf(c *Comparison) (names string) {
	for _, r := range c.Rows {
		if r.IsLeader {
			names += r.Name
		}
	}
	return names
}

func TestBaselinesMayBeBestAndTheBiasedMayNot(t *testing.T) {
	low, near, middle, high := []float64{1, 1.1, 1.2}, []float64{1.2, 1, 1.15}, []float64{2, 2.2, 2.5}, []float64{5, 5.4, 6.1}
	for _, c := range []struct {
		errors                           [][]float64
		baselines, biased, want, verdict string
	}{
		{[][]float64{middle, high, low}, "c", "", "ac", "Counting the baselines, c has the lowest error"},
		{[][]float64{low, high, middle}, "c", "", "a", "Counting the baselines, a has the lowest error"},
		{[][]float64{low, high, near}, "c", "", "ac", "the best may be a or c"},
		{[][]float64{middle, low}, "b", "", "b", "b has the lowest error"},
		{[][]float64{low, middle}, "b", "", "a", "a has the lowest error"},
		{[][]float64{middle, low}, "ab", "", "b", "b has the lowest error"},
		{[][]float64{low, high, middle}, "", "a", "c", "a fails the test of bias, and cannot win"},
		{[][]float64{low, high}, "", "a", "b", "b alone passes"},
		{[][]float64{low, high}, "b", "ab", "", "a and b fail"},
	} {
		comparison := comparisonOf(c.errors...)
		for _, r := range comparison.Rows {
			r.IsBaseline, r.IsBiased, r.Bias = strings.Contains(c.baselines, r.Name), strings.Contains(c.biased, r.Name), new(Bias)
		}
		if comparison.rank(new(Settings)); leadersOf(comparison) != c.want || !strings.Contains(strings.Join(comparison.Verdict, " "), c.verdict) {
			t.Errorf("%+v: the leaders are %q, and the verdict %q", c, leadersOf(comparison), comparison.Verdict)
		}
	}
}

// In 400 trials a share of 80% has a standard deviation of 2%, and the bounds leave four of those.
func TestTheRunsThatAreAdvisedSettleIt(t *testing.T) {
	const spread, gap = 0.7, 0.5 // of the logarithms
	d := spread * math.Sqrt2 / 2 // three runs whose differences have just that mean and spread
	c := comparisonOf([]float64{math.Exp(d), 1, math.Exp(-d)}, []float64{math.Exp(gap - d), math.Exp(gap), math.Exp(gap + d)})
	var more, runs int
	_, advice, _ := strings.Cut(c.Verdict[0], "about ")
	if _, err := fmt.Sscanf(advice, "%d more runs of each would settle it: --runs %d.", &more, &runs); err != nil || runs != more+3 {
		t.Fatalf("the verdict is %q", c.Verdict)
	}
	random, settled := rand.New(rand.NewPCG(4, 4)), 0
	for range 400 {
		better, worse := draw(runs, errorLaws["log-normal"], random), draw(runs, errorLaws["log-normal"], random)
		if floats.Scale(math.Exp(gap), worse); comparisonOf(better, worse).Winner == "a" {
			settled++
		}
	}
	if settled < 288 || settled > 352 {
		t.Errorf("%d runs settle it in %d trials of 400", runs, settled)
	}
	if verdict := comparisonOf([]float64{1, 2}, []float64{1, 2}).Verdict[0]; !strings.Contains(verdict, "too small for 10000 runs") {
		t.Errorf("of twins, the verdict is %q", verdict)
	}
}

func TestUnequalTimesAreOwnedUpTo(t *testing.T) {
	c := comparisonOf([]float64{1, 2}, []float64{3, 4})
	for _, run := range []struct {
		budget        target.Budget
		seconds       float64
		warns, uneven bool
	}{{target.Budget{Time: time.Second}, 1.05, false, false}, {target.Budget{Time: time.Second}, 1.5, true, true}, {target.Budget{SamplesPerPixel: 1}, 1.5, true, false}} {
		c.Rows[0].Seconds, c.Rows[1].Seconds = run.seconds, 1
		c.rank(&Settings{Budget: run.budget})
		if strings.HasPrefix(c.Verdict[0], "The runs took unequal times, from 1 s for b to 1.5 s for a.") != run.warns || c.IsUneven != run.uneven {
			t.Errorf("%+v: the verdict is %q", run, c.Verdict)
		}
	}
}

func TestUnequalWorkIsOwnedUpTo(t *testing.T) {
	c := comparisonOf([]float64{1, 2}, []float64{3, 4})
	c.Rows[0].Work, c.Rows[1].Work = 95, 80
	if c.rank(&Settings{Budget: target.Budget{Work: 100}}); !strings.HasPrefix(c.Verdict[0], "The work of b was more than 10%") {
		t.Errorf("the verdict is %q", c.Verdict)
	}
}

// errorLaws draw a run's error, whose geometric mean is one.
var errorLaws = map[string]func(*rand.Rand) float64{
	"log-normal": func(r *rand.Rand) float64 { return math.Exp(0.7 * r.NormFloat64()) },
	"a sum of four squares": func(r *rand.Rand) float64 {
		return (r.ExpFloat64() + r.ExpFloat64()) / math.Exp(mathext.Digamma(2))
	},
	"fireflies in one run of ten": func(r *rand.Rand) float64 {
		logError := 0.3*r.NormFloat64() - 0.1
		if r.IntN(10) == 0 {
			logError += r.ExpFloat64()
		}
		return math.Exp(logError)
	},
}

func draw(n int, law func(*rand.Rand) float64, r *rand.Rand) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = law(r)
	}
	return values
}

// In 2,000 trials a share of 95% has a standard deviation of 0.5%, and the bounds below leave four of
// those, a significance of 10⁻⁴. Student's interval is exact only for the log-normal law. The more
// skewed the logarithms are, the more it falls short, as docs/mutations.md says.
const trials = 2000

var leastCoverage = map[string]float64{"log-normal": 0.93, "a sum of four squares": 0.92, "fireflies in one run of ten": 0.885}

func TestIntervalsCover(t *testing.T) {
	for name, law := range errorLaws {
		random := rand.New(rand.NewPCG(1, 1))
		for _, runs := range []int{3, 6, 30} {
			var covered float64
			for range trials {
				if geometricInterval(draw(runs, law, random)).covers(1) {
					covered += 1.0 / trials
				}
			}
			if t.Logf("%s, %d runs: %.3f", name, runs, covered); covered < leastCoverage[name] || covered > 0.975 {
				t.Errorf("%s: intervals from %d runs cover %.1f%% of the time", name, runs, 100*covered)
			}
		}
	}
}

func TestIntervalsCoverWhenRunsStopAtAPrecision(t *testing.T) {
	s := Settings{Runs: 1, Precision: 0.3, MaxRuns: 1000}
	for name, law := range errorLaws {
		random := rand.New(rand.NewPCG(2, 2))
		var covered float64
		for range trials / 2 {
			r, errors := new(Row), draw(leastPreciseRuns-1, law, random)
			for s.needsRun(r) {
				errors = append(errors, law(random))
				r.Trials, r.RelativeMSE = make([]Trial, len(errors)), geometricInterval(errors)
			}
			if r.RelativeMSE.covers(1) {
				covered += 2.0 / trials
			}
		}
		if t.Logf("%s: %.3f", name, covered); covered < leastCoverage[name]-0.02 || covered > 0.98 {
			t.Errorf("%s: intervals cover %.1f%% of the time", name, 100*covered)
		}
	}
}

// Eight strategies are equally good. They share part of each run's luck, and some have more runs than others.
func TestManyComparisonsAreAllowedFor(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var allCovered, firstKept, winners float64
	for range trials {
		luck, errors := draw(12, errorLaws["log-normal"], random), make([][]float64, 8)
		for i := range errors {
			errors[i] = draw(6+i/6*6, errorLaws["a sum of four squares"], random)
			for run := range errors[i] {
				errors[i][run] *= luck[run]
			}
		}
		c := comparisonOf(errors...)
		if !slices.ContainsFunc(c.Rows[1:], func(r *Row) bool { return !r.Ratio.covers(1) }) {
			allCovered += 1.0 / trials
		}
		if c.Rows[0].IsLeader {
			firstKept += 1.0 / trials
		}
		if c.Winner != "" {
			winners += 1.0 / trials
		}
	}
	if t.Logf("%.3f %.3f %.3f", allCovered, firstKept, winners); allCovered < 0.93 || allCovered > 0.99 || firstKept < 0.93 || winners > 0.05 {
		t.Errorf("all ratios are covered in %.3f of the trials, a strategy is kept in %.3f, and one wins in %.3f", allCovered, firstKept, winners)
	}
}
