package main

import (
	"fmt"
	"runtime/debug"

	"github.com/metrolight/metrolight/internal/system/memory"
)

// A render's garbage may be a tenth of its memory, or minGarbage if that is more. Left alone, Go
// would let it grow as large as the rest. A film has no pointers, so collecting often costs next to nothing.
const (
	garbagePercent = 10
	minGarbage     = 16 << 20
)

// makeRoom prepares the heap for a render that needs so many bytes.
func makeRoom(need int64) {
	const worthFreeing = 64 << 20
	if memory.Used().Now > worthFreeing { // the film would not fit in the gaps that loading has left
		debug.FreeOSMemory()
	}
	total := memory.Used().Now + need
	debug.SetGCPercent(int(min(max(100*minGarbage/total, garbagePercent), 100)))
}

// forecastPeak returns the most memory that this process would have held by the end of a render
// that needs so many bytes. That is while loading, or while rendering.
func forecastPeak(need int64) int64 {
	debug.FreeOSMemory()
	used := memory.Used()
	total := used.Now + need
	return max(used.Peak, total+total*garbagePercent/100)
}

// checkRoom reports a render that there is no room for.
func checkRoom(width, height int, need int64) error {
	if err := memory.Check(need + need*garbagePercent/100); err != nil {
		return fmt.Errorf("a film of %dx%d %w; choose a smaller --resolution", width, height, err)
	}
	return nil
}
