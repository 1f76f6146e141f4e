package sampler

import (
	"testing"

	"pgregory.net/rapid"
)

func TestShardsTileTheSequence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count, each := rapid.Uint64Range(1, 20).Draw(t, "shards"), rapid.Uint64Range(1, 8).Draw(t, "blocks")<<rapid.IntRange(0, 4).Draw(t, "doublings")
		taken := make([]bool, count*each)
		for index := range count {
			for n := range each {
				point := Shard{index, count}.Point(n)
				if point >= count*each || taken[point] {
					t.Fatalf("shard %d takes point %d", index, point)
				}
				taken[point] = true
			}
		}
	})
}
