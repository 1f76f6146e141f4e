package hugepage

import (
	"runtime"
	"slices"
	"testing"
)

func TestMakeGivesZerosThatLast(t *testing.T) {
	for _, n := range []int{0, 7, pageSize / 12, pageSize/12 + 1, 1_000_003} {
		s := Make[[3]int32](n)
		if len(s) != n || slices.ContainsFunc(s, func(x [3]int32) bool { return x != [3]int32{} }) {
			t.Fatalf("Make(%d) is not %d zeros", n, n)
		}
		for i := range s {
			s[i][2] = int32(i)
		}
		runtime.GC()
		Make[byte](pageSize)
		for i := range s {
			if s[i][2] != int32(i) {
				t.Fatalf("Make(%d): element %d has changed", n, i)
			}
		}
	}
}
