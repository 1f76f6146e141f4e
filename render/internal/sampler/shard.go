package sampler

import "math/bits"

// Shard is one of Count renders that share the sequences of one seed. Its Index
// counts from zero. The zero value has them all to itself.
type Shard struct{ Index, Count uint64 }

// Total returns the number of shards, which is one at least.
func (s Shard) Total() uint64 { return max(s.Count, 1) }

// turn returns the shard's n-th number, when the shards take numbers in turn.
func (s Shard) turn(n uint64) uint64 { return n*s.Total() + s.Index }

// Point returns which point of a Sobol sequence is the shard's n-th.
//
// The shards take blocks in turn, of at most a quarter of what each has taken. Every
// block is aligned, and so is stratified by itself. Together they leave no gaps but in the
// last turn, and so are stratified as a whole. And no shard needs to know how far it will go.
func (s Shard) Point(n uint64) uint64 {
	block := uint64(1) << max(bits.Len64(n)-3, 0)
	return s.turn(n/block)*block + n%block
}
