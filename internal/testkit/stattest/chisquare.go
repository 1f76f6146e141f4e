// Package stattest has the statistical checks that the tests share.
package stattest

import "gonum.org/v1/gonum/stat/distuv"

// Significance is the chance that one check rejects correct code. The tests are
// seeded, so it is a chance per change to the code and not per run.
const Significance = 1e-4

// ChiSquare returns the p-value of Pearson's test that the observed counts
// were drawn from the expected ones. Cells that expect fewer than five are pooled.
func ChiSquare(observed, expected []float64) float64 {
	const fewest = 5
	var statistic, cells, pooledObserved, pooledExpected float64
	for i, want := range expected {
		if want < fewest {
			pooledObserved += observed[i]
			pooledExpected += want
			continue
		}
		statistic += (observed[i] - want) * (observed[i] - want) / want
		cells++
	}
	if pooledObserved > 0 || pooledExpected > 0 {
		statistic += (pooledObserved - pooledExpected) * (pooledObserved - pooledExpected) / max(pooledExpected, fewest)
		cells++
	}
	return distuv.ChiSquared{K: max(cells-1, 1)}.Survival(statistic)
}
