package mlt_test

import (
	"fmt"
	"log"

	"github.com/metrolight/metrolight/mlt"
)

// Ten short chains share the integral of (x − ½)² among four buckets. The exact
// shares are 7/192, 1/192, 1/192 and 7/192.
func Example() {
	parabola := func(u *mlt.Sample, x *float64) float64 {
		*x = u.At(0)
		return (*x - 0.5) * (*x - 0.5)
	}
	const chains, steps = 10, 50_000
	starts, integral, err := mlt.Starts(parabola, 100_000, chains, 1)
	if err != nil {
		log.Fatal(err)
	}

	var buckets [4]float64
	chain := mlt.Chain[float64]{
		Target:   parabola,
		Mutation: mlt.Mixture{{Weight: 1, Mutation: mlt.Large{}}, {Weight: 3, Mutation: mlt.Uniform{Size: 0.05}}},
		Record:   func(x *float64, weight float64) { buckets[int(*x*4)] += weight * integral / (chains * steps) },
	}
	for i, start := range starts {
		chain.Start(start, uint64(i))
		chain.Run(steps)
	}
	for _, share := range buckets {
		fmt.Printf("%.0f/192 ", share*192)
	}
	// Output: 7/192 1/192 1/192 7/192
}
