package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

func TestFilmPastMemoryIsRefusedInOneLine(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector, which runs with -short, needs more addresses than the limit")
	}
	cmd := programIn(t.TempDir(), testenv.Tool(t, "sh"), "-c", "ulimit -v 4000000; exec metrolight render cornell --resolution 11000x11000 --spp 1")
	output, _ := cmd.CombinedOutput()
	refusal := regexp.MustCompile(`^metrolight: a film of 11000x11000 needs [\d.]+ GB of memory, and there is room for [^\n]+\n$`)
	if cmd.ProcessState.ExitCode() != statusFailed || !refusal.Match(output) {
		t.Errorf("got status %d, and %.300s", cmd.ProcessState.ExitCode(), output)
	}
}

// The first scene has its peak while it loads, and the second while it renders. Neither
// has glass, so --unbiased leaves out the allowance for merging. Paths must bounce,
// or nothing is splatted, and the system never backs that layer of the film with memory.
func TestCheckForeseesThePeakOfMemory(t *testing.T) {
	testenv.Slow(t)
	for _, test := range []struct{ spheres, side int }{{60_000, 16}, {1, 1400}} {
		dir := t.TempDir()
		text := fmt.Sprintf(`Film "rgb" "integer xresolution" %d "integer yresolution" %[1]d WorldBegin LightSource "infinite"`, test.side) +
			strings.Repeat("\nTranslate 0 0 3 Shape \"sphere\" \"float radius\" 1", test.spheres)
		if err := os.WriteFile(filepath.Join(dir, "s.pbrt"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, line, _ := strings.Cut(outputOf(t, programIn(dir, "metrolight", "check", "s.pbrt", "--unbiased")), "\nmemory ")
		foreseen, _ := strconv.ParseFloat(strings.Fields(line)[0], 64)
		render := programIn(dir, "metrolight", "render", "s.pbrt", "--unbiased", "--spp=1")
		outputOf(t, render)
		peak := float64(render.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
		if foreseen < 0.75*peak || foreseen > 1.5*peak+50 {
			t.Errorf("%+v: check foresaw %.0f MB, and the render took %.0f MB", test, foreseen, peak)
		}
		t.Logf("%+v: %.0f MB foreseen, %.0f MB taken", test, foreseen, peak)
	}
}
