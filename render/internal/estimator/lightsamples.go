package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
)

// firstLightSamples is how many a vertex takes before that is tuned. It takes two to measure their variance.
const firstLightSamples = 2

// lightSampleNoise is the part of that variance that a pixel's Sobol points leave, by rank.
var lightSampleNoise = [path.SplitRanks]float64{0.35, 0.5}

// noteLightSamples counts the variance among the light samples of each of a camera subpath's vertices.
func (s *survey) noteLightSamples(found []path.Contribution, plan *path.Plan) {
	var sums, squares [path.SplitRanks]float64
	for i := range found {
		if c := &found[i]; c.Rank > 0 && c.Rank <= path.SplitRanks {
			count := worth(plan, c)
			level := geom.Sqrt(count) * min(c.Level/count, plan.Ceiling)
			sums[c.Rank-1] += float64(level)
			squares[c.Rank-1] += square(level)
		}
	}
	for i, sum := range sums {
		if n := float64(plan.LightSamplesAt(int32(i + 1))); n > 1 {
			s.LightSamples[i] += max(n*squares[i]-sum*sum, 0) / (n - 1)

			// They rise and fall together with the path that leads to them, which note leaves out.
			together := max(sum*sum-squares[i], 0)
			if i == 0 {
				s.Stratified += (1 - directNoise*directNoise) * together
				together *= directNoise * directNoise
			}
			s.credit(path.Strategy{S: 1, T: i + 2}, together)
		}
	}
}

// allocateLightSamples scales the counts of light samples as allocate does all else. One that has fallen to one stays there.
func (s *survey) allocateLightSamples(plan *path.Plan) {
	for i, variance := range s.LightSamples {
		n := float64(plan.LightSamplesAt(int32(i + 1)))
		best := n * float64(s.gain(lightSampleNoise[i]*variance, s.Effort.LightSamples[i]))
		if math.Abs(best-n) > 0.2*n { // a change breaks the strata
			plan.LightSamples[i] = min(max(int(math.Round(best)), 1), path.MaxLightSamples)
		}
	}
}
