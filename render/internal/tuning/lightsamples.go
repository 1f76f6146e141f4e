package tuning

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// firstLightSamples is how many a vertex takes before that is tuned. It takes two to measure their variance.
const firstLightSamples = 2

// lightSampleNoise is the part of that variance that a pixel's Sobol points leave, by rank.
var lightSampleNoise = [path.SplitRanks]float64{0.35, 0.5}

// lightSampleSums are those of the levels of one vertex's light samples, and of their squares.
type lightSampleSums struct{ sum, squares float64 }

func (s *lightSampleSums) add(level float32) {
	s.sum, s.squares = s.sum+float64(level), s.squares+Square(level)
}

// noteLightSamples counts the variance among the light samples of each of a camera subpath's vertices, by rank.
func (s *Survey) noteLightSamples(vertices *[path.SplitRanks]lightSampleSums, plan *path.Plan) {
	for i, v := range vertices {
		if n := float64(plan.LightSamplesAt(int32(i + 1))); n > 1 && v.sum > 0 {
			s.lightSamples[i] += max(n*v.squares-v.sum*v.sum, 0) / (n - 1)

			// They rise and fall together with the path that leads to them, which their variances taken apart leave out.
			together := max(v.sum*v.sum-v.squares, 0)
			if i == 0 {
				s.stratified += (1 - DirectNoise*DirectNoise) * together
				together *= DirectNoise * DirectNoise
			}
			s.credit(path.Strategy{S: 1, T: i + 2}, false, together)
		}
	}
}

// allocateLightSamples scales the counts of light samples as allocate does all else. One that has fallen to one stays there.
func (t *Tuner) allocateLightSamples() {
	s, plan := &t.Survey, t.plan
	for i, variance := range s.lightSamples {
		n := float64(plan.LightSamplesAt(int32(i + 1)))
		best := n * float64(s.Gain(lightSampleNoise[i]*variance, s.Effort.LightSamples[i]))
		if math.Abs(best-n) > 0.2*n { // a change breaks the strata
			plan.LightSamples[i] = min(max(int(math.Round(best)), 1), path.MaxLightSamples)
		}
	}
}
