package lobes

import (
	"math"
	"testing"
)

// The mean of one over the density is the length of any range, which is what keeps a forced lobe unbiased.
func TestWindowHasTheDensityThatItGives(t *testing.T) {
	const n = 1 << 16
	window := Window{below: 0.1, above: 0.85}
	var lengths [20]float64
	var inside int
	for i := range n {
		lobe, pdf := window.Sample((float32(i) + 0.5) / n)
		if lengths[int(lobe*20)] += 1 / float64(pdf) / n; lobe >= 0.1 && lobe < 0.15 {
			inside++
		}
	}
	for i, length := range lengths {
		if math.Abs(length*20-1) > 0.02 {
			t.Errorf("the range from %d/20 has a length of %.4f", i, length)
		}
	}
	if inside < n*24/25 {
		t.Errorf("%d of %d numbers are in the window", inside, n)
	}
}
