package rng_test

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func TestStreamIsSplitMix64(t *testing.T) {
	var s rng.Stream
	for i, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := s.Uint64(); got != want {
			t.Errorf("number %d is %#x, want %#x", i, got, want)
		}
	}
	if lo, hi := rng.Unit(0), rng.Unit(^uint64(0)); lo != 0 || hi != 1-0x1p-53 {
		t.Errorf("Unit spans %v to %v", lo, hi)
	}
}

func TestNeighbouringStreamsAreIndependent(t *testing.T) {
	first := func(seed, n uint64) float32 {
		s := rng.Stream(rng.Hash(seed, n))
		return float32(s.Float64())
	}
	for name, pair := range map[string]func(i uint64) (u, v float32){
		"by number": func(i uint64) (u, v float32) { return first(0, 2*i), first(0, 2*i+1) },
		"by seed":   func(i uint64) (u, v float32) { return first(0, i), first(1, i) },
		"swapped":   func(i uint64) (u, v float32) { return first(0, i), first(i, 0) },
	} {
		var i uint64
		geomtest.Accept(t, name, geomtest.Uniform(func(*rand.Rand) (u, v float32) { i++; return pair(i) }))
	}
}
