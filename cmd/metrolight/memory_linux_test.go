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

// foreseenMB returns the memory that check gives for a render.
func foreseenMB(t *testing.T, dir string, args ...string) float64 {
	t.Helper()
	_, line, _ := strings.Cut(outputOf(t, programIn(dir, "metrolight", append([]string{"check"}, args...)...)), "\nmemory ")
	foreseen, _ := strconv.ParseFloat(strings.Fields(line)[0], 64)
	return foreseen
}

// peakMB runs a command, and returns the most memory that it has held.
func peakMB(t *testing.T, dir string, args ...string) float64 {
	t.Helper()
	cmd := programIn(dir, "metrolight", args...)
	outputOf(t, cmd)
	return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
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
		foreseen, peak := foreseenMB(t, dir, "s.pbrt", "--unbiased"), peakMB(t, dir, "render", "s.pbrt", "--unbiased", "--spp=1")
		if foreseen < 0.75*peak || foreseen > 1.5*peak+50 {
			t.Errorf("%+v: check foresaw %.0f MB, and the render took %.0f MB", test, foreseen, peak)
		}
		t.Logf("%+v: %.0f MB foreseen, %.0f MB taken", test, foreseen, peak)
	}
}

func TestCheckForeseesTheMemoryOfLightGroupsAndRelightingTakesLess(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	save(t, dir, "s.pbrt", `Film "rgb" "integer xresolution" 640 "integer yresolution" 480 WorldBegin Shape "sphere" "float radius" 9`+
		strings.Repeat(` Translate 0 0 0.1 LightSource "point"`, 16))
	flags := []string{"s.pbrt", "--unbiased", "--spp=1", "--max-depth=1", "--threads=1", "--light=lamp=2", "--checkpoint=kept"}
	foreseen := foreseenMB(t, dir, flags...)
	rendering := peakMB(t, dir, append([]string{"render"}, flags...)...)
	relighting := peakMB(t, dir, "merge", "kept", "--light=lamp=2")
	if foreseen < 0.9*rendering || foreseen > 1.5*rendering || relighting > 0.8*foreseen {
		t.Errorf("check foresaw %.0f MB, the render took %.0f MB, and relighting it %.0f MB", foreseen, rendering, relighting)
	}
}
