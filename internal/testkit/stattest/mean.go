package stattest

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Mean returns the p-value of Student's two-sided test that independent
// estimates have the expected value want.
func Mean(estimates []float64, want float64) float64 {
	n := float64(len(estimates))
	mean, deviation := stat.MeanStdDev(estimates, nil)
	if mean == want {
		return 1
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: n - 1}.Survival(math.Abs(mean-want)/(deviation/math.Sqrt(n)))
}
