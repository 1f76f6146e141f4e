// Package memory finds how much memory the process has taken, and how much more it can have.
package memory

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
)

// A Limit is one of the things that bound the memory of the process.
type Limit struct {
	Room int64  // the bytes that it has left to give
	Name string // completes "there is room for so much"
}

// Tightest returns the limit that leaves the least room. Where the system tells of none, the room is math.MaxInt64.
func Tightest() Limit {
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	all := append(limits(idle{mapped: int64(heap.HeapIdle), resident: int64(heap.HeapIdle - heap.HeapReleased)}), Limit{Room: math.MaxInt64})
	return slices.MinFunc(all, func(a, b Limit) int { return cmp.Compare(a.Room, b.Room) })
}

// idle is what Go's heap holds and does not use. The system counts it as taken.
type idle struct{ mapped, resident int64 }

// Check returns an error that starts with "needs" if there is no room for so many more bytes.
func Check(need int64) error {
	if need <= Tightest().Room {
		return nil
	}
	runtime.GC()
	if l := Tightest(); need > l.Room {
		return fmt.Errorf("needs %s of memory, and there is room for %s %s", Format(need), Format(max(l.Room, 0)), l.Name)
	}
	return nil
}

// Format returns a size in MB or GB.
func Format(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}

// Usage is the resident memory of the process, in bytes.
type Usage struct{ Now, Peak int64 }

// usageOfRuntime serves where the system's figures are not to be had. Go's heap never
// gives addresses back, so all that it has mapped stands for the peak.
func usageOfRuntime() Usage {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return Usage{Now: int64(stats.Sys - stats.HeapReleased), Peak: int64(stats.Sys)}
}
