package render_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// The limits allow for the diffuse term of Cycles. In Blender 3 it loses nothing
// to the gloss above it, where glTF's loses 4%, and it grows towards the horizon.
func TestBlenderExport(t *testing.T) {
	testenv.Slow(t)
	const width, height, blockSide = 64, 48, 8
	const brightnessLimit, blockLimit = 0.08, 0.08
	dir := t.TempDir()
	blender := exec.CommandContext(t.Context(), testenv.Tool(t, "blender"), "--background", "--factory-startup", "--python-exit-code", "1",
		"--python", filepath.Join("testdata", "blender_export.py"), "--", dir, strconv.Itoa(width), strconv.Itoa(height))
	if output, err := blender.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	data, err := os.ReadFile(filepath.Join(dir, "cycles.exr"))
	if err != nil {
		t.Fatal(err)
	}
	cycles, err := imageio.Decode("cycles.exr", data)
	if err != nil {
		t.Fatal(err)
	}

	for _, name := range []string{"plain.glb", "draco.glb"} {
		t.Run(name, func(t *testing.T) {
			s, err := scene.Load(filepath.Join(dir, name))
			if name == "draco.glb" && errors.Is(err, fs.ErrNotExist) {
				t.Skip("this build of Blender has no Draco")
			}
			if err != nil {
				t.Fatal(err)
			}
			if warnings := s.Warnings(); len(warnings) > 0 {
				t.Errorf("warnings: %q", warnings)
			}
			picture := renderWhole(t, s, render.Options{Width: width, Height: height, SamplesPerPixel: 128, Seed: 1})
			differences, total := map[[3]int]float64{}, 0.0
			for i, value := range picture.Pix {
				pixel, channel := i/3, i%3
				want := float64(cycles.Floats[pixel*cycles.Channels+channel])
				differences[[3]int{pixel % width / blockSide, pixel / width / blockSide, channel}] += float64(value) - want
				total += want
			}
			var brightness, blocks float64
			for _, difference := range differences {
				brightness, blocks = brightness+difference/total, blocks+math.Abs(difference)/total
			}
			t.Logf("brightness differs from Cycles' by %+.1f%%, and blocks by %.1f%%", 100*brightness, 100*blocks)
			if !(math.Abs(brightness) < brightnessLimit && blocks < blockLimit) {
				t.Errorf("the limits are %v and %v", brightnessLimit, blockLimit)
			}
		})
	}
}
