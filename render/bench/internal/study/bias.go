package study

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// BiasSignificance is the most probability that a method with no bias fails on one target.
const BiasSignificance = 0.001

// These relative biases pass, however sure they are. Rounding leaves a little either way. Runs that have all missed
// some rare light are too dark, and no test can tell that from a bias. But a wrong mutation only
// moves light, for the bootstrap sets the total, so it makes some block too bright as well.
const brightTolerance, darkTolerance = 0.01, 0.1

// BiasMark follows the name, or the error, of a method that has failed.
const BiasMark = "(biased)"

// Bias is how far the mean of a method's runs lies from the reference, in the block
// where that is greatest beside its margin. Both are relative to the block's brightness.
type Bias struct {
	Error   float64 `json:"error"`
	Margin  Number  `json:"margin"` // the greatest error that would pass
	Block   [4]int  `json:"block"`  // its left, top, right and bottom edges, in pixels
	Channel string  `json:"channel"`
	Runs    int     `json:"runs"` // may be more than the row has
}

func (b *Bias) fails() bool { return b != nil && math.Abs(b.Error) > float64(b.Margin) }

func (b *Bias) String() string {
	return fmt.Sprintf("%+.1f%% in %s, in the block from pixel %d,%d to %d,%d", 100*b.Error, b.Channel, b.Block[0], b.Block[1], b.Block[2]-1, b.Block[3]-1)
}

// A biasTest applies Student's test to each block of a reference, with Bonferroni's correction.
type biasTest struct {
	blocks []target.Block

	// effort is how many of the method's runs the reference is worth, or infinity if it is exact. Its variance
	// is measured from two halves alone, so it counts for at least that of a run over the effort.
	effort float64
}

// biasTest returns a row's. The reference is worth as many runs as its budget would buy. Beside a poor
// method it is worth more: a quarter of what their errors say, since those are of pixels and not of blocks.
func (s *Settings) biasTest(reference *target.Reference, r *Row) biasTest {
	effort := float64(2 * s.referenceEffort())
	switch {
	case reference.Origin == target.Exact:
		effort = math.Inf(1)
	case reference.RelativeMSE > 0:
		effort = max(effort, r.RelativeMSE.Mean/reference.RelativeMSE/4)
	}
	return biasTest{reference.Blocks, effort}
}

// apply is given each run's mean over each block. It returns nil if there are too few runs.
func (t biasTest) apply(runs [][]float64) *Bias { return t.asIf(runs, len(runs)) }

// suspects reports whether a method has few runs, and would fail if it had twice as many like them. Student's test
// is weak with few, so such a method gets that many more. It can fail only with all, so the significance holds.
func (t biasTest) suspects(runs [][]float64) bool {
	return len(runs) < leastPreciseRuns && t.asIf(runs, 2*len(runs)).fails()
}

// asIf returns the outcome for some count of runs, with the mean and the spread of those given.
func (t biasTest) asIf(runs [][]float64, count int) (worst *Bias) {
	if len(runs) < 2 {
		return nil
	}
	n, values, most := float64(count), make([]float64, len(runs)), math.Inf(-1)
	critical := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - BiasSignificance/float64(2*len(t.blocks)))
	for i, b := range t.blocks {
		for run := range runs {
			values[run] = runs[run][i]
		}
		mean, variance := stat.MeanVariance(values, nil)
		bias, margin, tolerance := (mean-b.Mean)/b.Scale, math.Inf(1), brightTolerance
		if bias < 0 {
			tolerance = darkTolerance
		}
		if mean > 0 || b.Mean <= 0 { // runs that have found nothing tell nothing
			variance *= math.Pow(shortfall(mean, b.Mean), 2)
			margin = tolerance + critical*math.Sqrt(variance/n+max(b.Variance, variance/t.effort))/b.Scale
		}
		if ratio := math.Abs(bias) / margin; ratio > most {
			area := [4]int{b.Area.Min.X, b.Area.Min.Y, b.Area.Max.X, b.Area.Max.Y}
			most, worst = ratio, &Bias{bias, Number(margin), area, []string{"red", "green", "blue"}[b.Channel], count}
		}
	}
	return worst
}

// shortfall returns the factor by which a mean is under the reference, or one. Runs that have missed some
// rare, bright samples are both too dark and too much alike, so their spread is scaled up by this.
func shortfall(mean, reference float64) float64 {
	if 0 < mean && mean < reference {
		return reference / mean
	}
	return 1
}

// addBlocks gives the test of bias one more picture of a row's.
func (r *Row) addBlocks(s *Settings, reference *target.Reference, m *imageio.Image) {
	r.blocks = append(r.blocks, reference.BlockMeans(m))
	r.Bias = s.biasTest(reference, r).apply(r.blocks)
	r.IsBiased = r.Bias.fails()
}

// runsForBias returns how many runs a row's test of bias is to have. A caller's mutation
// is the one thing here that nothing else has checked, so it gets more without being suspect.
func (s *Settings) runsForBias(reference *target.Reference, r *Row) int {
	const ownRuns = 24
	switch runs := len(r.Trials); {
	case r.IsOwn && runs > 1:
		return min(4*runs, ownRuns)
	case s.biasTest(reference, r).suspects(r.blocks):
		return 2 * runs
	}
	return 0
}

// finishBiasTests gives them the further runs that they need, which count for nothing else.
func (c *Comparison) finishBiasTests(ctx context.Context, s *Settings, t target.Target, methods []method) error {
	for i, r := range c.Rows {
		for runs := s.runsForBias(c.Reference, r); len(r.blocks) < runs; {
			run, err := t.Run(ctx, methods[i].sampler, methods[i].budget, s.seedOf(len(r.blocks)))
			if err != nil {
				return err
			}
			r.addBlocks(s, c.Reference, run.Snapshots[len(run.Snapshots)-1].Picture)
		}
	}
	return nil
}
