package sampling_test

import (
	"testing"

	"github.com/metrolight/metrolight/sampling"
)

// BenchmarkStep times one step on the parabola, recorded in a histogram.
func BenchmarkStep(b *testing.B) {
	large, small := sampling.UniformResample(0, 1), sampling.UniformStep(0.05)
	for _, strategy := range []struct {
		name     string
		proposal sampling.Proposal[float64]
	}{
		{"large", large},
		{"mixed", sampling.Mixture([]float64{1, 9}, large, small)},
		{"small", small},
	} {
		for _, how := range recordings[float64]() {
			b.Run(strategy.name+"/"+how.name, func(b *testing.B) {
				chain := newChain(b, seeded(1), sampling.Density(parabola), strategy.proposal, sampling.At(0.9))
				h := sampling.NewHistogram(0, 1, 50)
				b.ReportAllocs()
				b.ResetTimer()
				check(b, how.run(chain, b.N, h.Add))
			})
		}
	}
}
