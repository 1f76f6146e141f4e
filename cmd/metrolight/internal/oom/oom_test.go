package oom

import (
	"runtime/debug"
	"testing"
	"testing/synctest"
	"time"

	"github.com/metrolight/metrolight/internal/system/memory"
)

func TestWorkIsGivenUpBeforeItReachesTheLimit(t *testing.T) {
	const base, room = 100e6, 2000e6
	for need, fits := range map[int64]bool{1900e6: true, 5000e6: false} {
		synctest.Test(t, func(t *testing.T) {
			start, earlier := time.Now(), debug.SetMemoryLimit(-1)
			used := func() int64 { return base + min(4*time.Since(start).Nanoseconds(), need) } // 4 GB a second
			exhausted, stop := watch("city.pbrt: loading it", memory.Limit{Room: room, Name: "in this job"}, used)
			if limit := debug.SetMemoryLimit(-1); limit > base+room {
				t.Errorf("garbage may grow to %d", limit)
			}
			select {
			case err := <-exhausted:
				const want = "city.pbrt: loading it needs more than the 2.0 GB of memory that there is room for in this job"
				if fits || used() > base+room || err.Error() != want {
					t.Errorf("with %d needed and %d used: %v", need, used(), err)
				}
			case <-time.After(time.Minute):
				if !fits {
					t.Errorf("%d bytes went unnoticed", need)
				}
			}
			if stop(); debug.SetMemoryLimit(-1) != earlier {
				t.Error("the limit on the heap has stayed")
			}
		})
	}
}
