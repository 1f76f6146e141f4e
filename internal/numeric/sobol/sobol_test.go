package sobol_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/system/simd"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func blockAt(sequence, index uint64, n int) (b sobol.Block) {
	sobol.At(sequence, index).Block(&b, n)
	return b
}

// fullest returns the most points in any of 2^xBits by 2^yBits cells.
func fullest(points []sobol.Block, x, xBits, y, yBits int) (most int) {
	counts := make([]int, 1<<(xBits+yBits))
	for _, p := range points {
		cell := int(p[x]*float32(int(1)<<xBits))<<yBits | int(p[y]*float32(int(1)<<yBits))
		counts[cell]++
		most = max(most, counts[cell])
	}
	return most
}

// Any aligned run of 2^m points is a (t, m, 2)-net in each pair of dimensions,
// where t is at most the sum of their polynomials' degrees, less two.
func TestStratification(t *testing.T) {
	degrees := [sobol.Lanes]int{1, 1, 2, 3, 3, 4, 4, 5}
	for _, m := range []int{1, 4, 7, 12} {
		for n, first := range []uint64{0, 5 << m, 1 << 31, 3 << 32} {
			points := make([]sobol.Block, 1<<m)
			for i := range points {
				points[i] = blockAt(rng.Hash(1, first), first+uint64(i), n)
			}
			for x := range sobol.Lanes {
				if fullest(points, x, m, x, 0) != 1 {
					t.Errorf("2^%d points from %d share a stratum of dimension %d", m, first, x)
				}
				for y := range x {
					quality := degrees[x] + degrees[y] - 2
					for bits := 0; bits <= m-quality; bits++ {
						if fullest(points, x, bits, y, m-quality-bits) != 1<<quality {
							t.Errorf("2^%d points from %d are no net in dimensions %d and %d", m, first, y, x)
						}
					}
				}
			}
		}
	}
}

func TestOnePointIsUniformOverSequences(t *testing.T) {
	for _, index := range []uint64{0, 1, 1000} {
		for _, pair := range [][2]int{{0, 1}, {2, 7}, {0, 8}, {13, 21}} {
			geomtest.Accept(t, fmt.Sprint("point ", index, ", dimensions ", pair), geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
				sequence := r.Uint64()
				at := func(d int) float32 { return blockAt(sequence, index, d/sobol.Lanes)[d%sobol.Lanes] }
				return at(pair[0]), at(pair[1])
			}))
		}
	}
}

func TestBlocksOfOneSequenceFillTheSquare(t *testing.T) {
	for seed := range uint64(16) {
		sequence, index := rng.Hash(seed, 0), uint64(0)
		geomtest.Accept(t, fmt.Sprint("seed ", seed), geomtest.Uniform(func(*rand.Rand) (u, v float32) {
			index++
			return blockAt(sequence, index, 0)[seed%sobol.Lanes], blockAt(sequence, index, 1)[seed%sobol.Lanes]
		}))
	}
}

func TestTwinsAgree(t *testing.T) {
	if !simd.Enabled {
		t.Skip("needs AVX2 or NEON")
	}
	defer func() { simd.Enabled = true }()
	random := geomtest.Random()
	for n := range 20_000 {
		sequence, index := random.Uint64(), random.Uint64()>>random.IntN(64)
		simd.Enabled = true
		assembly := blockAt(sequence, index, n)
		simd.Enabled = false
		if twin := blockAt(sequence, index, n); twin != assembly {
			t.Fatalf("the assembly gives %v, and its twin %v", assembly, twin)
		}
	}
}

func BenchmarkBlock(b *testing.B) {
	for i := uint64(0); b.Loop(); i++ {
		blockAt(1, i, 0)
	}
}
