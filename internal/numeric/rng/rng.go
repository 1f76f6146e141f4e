// Package rng has counter-based random numbers. A stream is named by what it
// is for, through Hash, and not by the thread that draws from it, so results do
// not depend on scheduling.
package rng

// golden is 2⁶⁴ divided by the golden ratio.
const golden = 0x9e3779b97f4a7c15

// Stream is the SplitMix64 generator of Steele, Lea and Flood (2014). Convert
// a Hash to get one.
type Stream uint64

// Uint64 returns the next 64 random bits.
func (s *Stream) Uint64() uint64 {
	*s += golden
	return mix(uint64(*s))
}

// Float64 returns the next uniform number in [0, 1).
func (s *Stream) Float64() float64 { return Unit(s.Uint64()) }

// Hash returns the seed of the n-th thing that belongs to seed.
func Hash(seed, n uint64) uint64 { return mix(mix(seed+golden) + n*golden) }

// Unit turns random bits into a uniform number in [0, 1).
func Unit(bits uint64) float64 { return float64(int64(bits>>11)) * 0x1p-53 }

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
