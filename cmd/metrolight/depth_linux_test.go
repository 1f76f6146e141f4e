package main

import (
	"fmt"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// Nothing but its small lamp ends a path in this room, so paths are as long as they may be.
func TestCheckForeseesThePeakAtAnyDepth(t *testing.T) {
	testenv.Slow(t)
	room, dir := testenv.Shared(t, "faults/white_room.pbrt"), t.TempDir()
	for _, depth := range []int{1, 16, 1024} {
		flags := []string{room, fmt.Sprint("--max-depth=", depth), "--spp=16", "--threads=2"}
		_, line, _ := strings.Cut(outputOf(t, programIn(dir, "metrolight", append([]string{"check"}, flags...)...)), "\nmemory ")
		foreseen, _ := strconv.ParseFloat(strings.Fields(line)[0], 64)
		render := programIn(dir, "metrolight", append([]string{"render"}, flags...)...)
		outputOf(t, render)
		peak := float64(render.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
		if foreseen < peak/1.5 || foreseen > 1.5*peak || peak > 100 {
			t.Errorf("at a depth of %d, check foresaw %.0f MB, and the render took %.0f MB", depth, foreseen, peak)
		}
		t.Logf("depth %d: %.0f MB foreseen, %.0f MB taken", depth, foreseen, peak)
	}
}
