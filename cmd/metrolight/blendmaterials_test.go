package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

func TestBlendMaterials(t *testing.T) {
	b, folder := newRealBlender(t), t.TempDir()
	b.runScript(t, "materials.py", folder)
	blend := func(name string) string { return filepath.Join(folder, name+".blend") }

	for _, name := range []string{"lobes", "glasses", "closures", "pictures", "procedures", "fur", "sunset", "backdrop", "mist", "clouds"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// The noise of the few samples can pass the limits on a dark ball with a highlight. A wrong material stays wrong with more.
			ours := filepath.Join(folder, name+".pfm")
			var faults []string
			for _, samples := range []string{"32", "256"} {
				b.run(t, "metrolight", "render", blend(name), "--spp", samples, "--strict", "-o", ours)
				if faults = compareCells(t, ours, filepath.Join(folder, "reference", name+".pfm")); len(faults) == 0 {
					return
				}
			}
			t.Error(strings.Join(faults, "\n"))
		})
	}

	t.Run("exports are repeatable", func(t *testing.T) {
		t.Parallel()
		var exports [2]map[string]string
		for i := range exports {
			uncached, out := newRealBlender(t), t.TempDir()
			uncached.run(t, "metrolight", "export", blend("sunset"), "-o", out)
			files, _ := filepath.Glob(filepath.Join(out, "assets", "*"))
			exports[i] = map[string]string{}
			for _, file := range append(files, filepath.Join(out, "scene.pbrt")) {
				data, err := os.ReadFile(file)
				if err != nil {
					t.Fatal(err)
				}
				exports[i][filepath.Base(file)] = string(data)
			}
		}
		if len(exports[0]) < 3 || !reflect.DeepEqual(exports[0], exports[1]) {
			t.Errorf("two exports, of %d and %d files, differ or lack their bakes", len(exports[0]), len(exports[1]))
		}
	})

	t.Run("warnings name the material and the node", func(t *testing.T) {
		t.Parallel()
		cmd := exec.CommandContext(t.Context(), "metrolight", "check", blend("unsupported"))
		cmd.Env = append(os.Environ(), b.env...)
		out, _ := cmd.CombinedOutput()
		for material, node := range map[string]string{"toon": "Toon BSDF", "lost": "Image Texture", "pane": "Light Path", "glow": "Fresnel"} {
			if want := `in the material "` + material + `", the node "` + node + `"`; !strings.Contains(string(out), want) {
				t.Errorf("no warning has %s:\n%s", want, out)
			}
		}
	})
}

// compareCells holds each square of 24 pixels, which shows one material, to Cycles' picture, and describes those that differ.
// It takes the middle of the square in blocks of 4×4 pixels, so that a pattern must be in its place too.
func compareCells(t *testing.T, ours, reference string) (faults []string) {
	t.Helper()
	const cell, mostBias, mostError = 6, 0.07, 0.14 // the first is in blocks, and the others are shares of the cell's brightness
	pictures := [2]compare.Picture{inBlocks(t, ours), inBlocks(t, reference)}
	got, want := pictures[0].Image(), pictures[1].Image()
	if got.Width != want.Width || got.Height != want.Height {
		t.Fatal("the pictures differ in size")
	}
	for top := 0; top < want.Height; top += cell {
		for left := 0; left < want.Width; left += cell {
			if bias, rms := cellError(got, want, left+1, top+1, cell-2); !(bias < mostBias && rms < mostError) {
				faults = append(faults, fmt.Sprintf("row %d, column %d is off by %.3f in its worst channel, and by %.3f in its blocks", top/cell+1, left/cell+1, bias, rms))
			}
		}
	}
	return faults
}

// cellError returns the largest mean difference of a channel over a square, and the RMS difference, both over its brightness.
func cellError(got, want *imageio.Image, left, top, size int) (bias, rms float64) {
	var differences [3]float64
	var squares, total float64
	for n := range 3 * size * size {
		i := 3*((top+n/3/size)*want.Width+left+n/3%size) + n%3
		d := float64(got.Floats[i] - want.Floats[i])
		differences[n%3], squares, total = differences[n%3]+d, squares+d*d, total+float64(want.Floats[i])
	}
	for _, d := range differences {
		bias = max(bias, 3*math.Abs(d)/total)
	}
	return bias, math.Sqrt(squares*float64(3*size*size)) / total
}
