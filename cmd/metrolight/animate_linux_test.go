package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// commandsIn returns a function that runs metrolight in a folder, with the words of a line, and returns what it has printed.
func commandsIn(t testing.TB, dir string) func(line string) string {
	return func(line string) string {
		t.Helper()
		return outputOf(t, programIn(dir, "metrolight", strings.Fields(line)...))
	}
}

func pictureOf(t testing.TB, dir, pattern string, frame int) *imageio.Image {
	t.Helper()
	loaded, err := compare.Load(filepath.Join(dir, frames.Name(pattern, frame)))
	if err != nil {
		t.Fatal(err)
	}
	return loaded.Image()
}

func differenceOf(t testing.TB, dir, a, b string) compare.Difference {
	t.Helper()
	d, err := compare.Files(filepath.Join(dir, a), filepath.Join(dir, b))
	if err != nil {
		t.Fatal(err)
	}
	return *d
}

// lantern is a model whose sides glow, away from the origin: red at the front, green on the right, blue at the back and red again on the left.
const lantern = `mtllib lantern.mtl
v 9 0 1
v 11 0 1
v 11 0 -1
v 9 0 -1
v 9 2 1
v 11 2 1
v 11 2 -1
v 9 2 -1
usemtl red
f 1 2 6 5
f 4 1 5 8
usemtl green
f 2 3 7 6
usemtl blue
f 3 4 8 7
`

func TestTurntableCirclesAModel(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	save(t, dir, "lantern.obj", lantern)
	save(t, dir, "lantern.mtl", "newmtl red\nKe 1 0 0\nnewmtl green\nKe 0 1 0\nnewmtl blue\nKe 0 0 1\n")
	for view, want := range map[string]string{
		"":                                     "rgbr",
		"--look-from=10,1,-6":                  "brrg",
		"--look-from=16,1,0 --look-at=10,1,0":  "gbrr",
		"--look-from=10,1,6 --look-at=10,1,-4": "r.b.", // the lantern is off the axis, and out of sight from the sides
	} {
		commandsIn(t, dir)("render lantern.obj --turntable=4 --overwrite --resolution=9x9 --spp=4 --max-depth=0 --sky=none -o #.pfm " + view)
		got := ""
		for frame := 1; frame <= 4; frame++ {
			if middle := pictureOf(t, dir, "#.pfm", frame).Floats[3*40:][:3]; slices.Max(middle) > 0.1 {
				got += string("rgb"[slices.Index(middle, slices.Max(middle))])
			} else {
				got += "."
			}
		}
		if got != want {
			t.Errorf("with %q, the middles of the frames are %s, want %s", view, got, want)
		}
	}
}

// In the second frame a small thing passes close by, in the middle of the picture.
func TestAimAndFocusHoldForTheShot(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const wall = `LookAt 0 0 -8  0 0 0  0 1 0 Camera "perspective" "float fov" 30 WorldBegin
		AreaLightSource "diffuse" "bool twosided" true Shape "disk" "float radius" 1 `
	save(t, dir, "1.pbrt", wall)
	save(t, dir, "2.pbrt", wall+`Translate 0 0 -7 Shape "disk" "float radius" 0.01`)
	metrolight := commandsIn(t, dir)
	for left, chosen := range map[string]string{"--look-from=1,0,-8": "--look-at=0,0,0", "--f-stop=0.2": "--focus=8"} {
		const small = " --resolution=16x16 --spp=16 --max-depth=0 "
		metrolight("render #.pbrt --frames=2 --overwrite -o held#.pfm" + small + left)
		metrolight("render 2.pbrt -o chosen.pfm" + small + left + " " + chosen)
		if d := differenceOf(t, dir, "held2.pfm", "chosen.pfm"); d.MSE > 1e-4 {
			t.Errorf("with %s, the frame differs from one with %s by an MSE of %.2g", left, chosen, d.MSE)
		}
	}
}

func TestEachFrameHasTheWholeBudget(t *testing.T) {
	t.Parallel()
	const each, count = 150 * time.Millisecond, 3
	start := time.Now()
	commandsIn(t, stillLifeIn(t, "a.pbrt"))(fmt.Sprintf("render a.pbrt --turntable=%d --time=%v --threads=1", count, each))
	if took := time.Since(start); took < count*each*2/3 {
		t.Errorf("%d frames of %v took %v", count, each, took)
	}
}

// With a checkpoint that is saved after every round, a single picture would be written after every round too.
func TestAStoppedShotCarriesOn(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const count, flags = 6, "render a.pbrt --turntable=6 --spp=300 --threads=1"
	dir := stillLifeIn(t, "a.pbrt")
	metrolight := commandsIn(t, dir)
	metrolight(flags + " -o alone#.pfm")
	done := func() frames.List {
		list, _ := frames.Existing(filepath.Join(dir, "stopped#.pfm"))
		return list
	}
	checkDone := func(when string) {
		for _, frame := range done() {
			if !bytes.Equal(bytesIn(dir, frames.Name("stopped#.pfm", frame)), bytesIn(dir, frames.Name("alone#.pfm", frame))) {
				t.Fatalf("%s, frame %d is not that of a render left alone", when, frame)
			}
		}
	}
	const kept = " --checkpoint=kept --checkpoint-every=1ns"
	for _, c := range []struct {
		signal syscall.Signal
		flags  string
	}{{syscall.SIGINT, ""}, {syscall.SIGKILL, kept}, {syscall.SIGTERM, kept}} {
		cmd, before := programIn(dir, "metrolight", strings.Fields(flags+" -o stopped#.pfm"+c.flags)...), len(done())
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		waitUntil(t, "it is in the middle of a later frame", time.Millisecond, func() bool {
			return len(done()) > before && (c.flags == "" || bytesIn(dir, fmt.Sprint("kept.", len(done())+1)) != nil) || len(done()) == count
		})
		_, _ = cmd.Process.Signal(c.signal), cmd.Wait() // it may have ended, if this test was held up
		checkDone("after " + c.signal.String())
	}
	metrolight(flags + " -o stopped#.pfm" + kept)
	checkDone("at the end")
	if _, err := os.Stat(filepath.Join(dir, fmt.Sprint("kept.", count))); len(done()) != count || err == nil {
		t.Errorf("the frames %v are done, and the last one's checkpoint gives %v", done(), err)
	}
}

// The scene's file goes once the page is up, and is not missed.
func TestThePreviewFollowsAShotAndLeavesItsLook(t *testing.T) {
	t.Parallel()
	dir, flags := stillLifeIn(t, "a.pbrt"), "render a.pbrt --turntable=9999 --spp=16 --threads=1"
	r := serveIn(t, dir, nil, strings.Fields(flags+" --preview -o shown#.png")...)
	if err := os.Rename(filepath.Join(dir, "a.pbrt"), filepath.Join(dir, "b.pbrt")); err != nil {
		t.Fatal(err)
	}
	page := previewtest.Open(t, r.url)
	page.Post("look", `{"exposure": 3, "denoise": true}`)
	done, _ := frames.Existing(filepath.Join(dir, "shown#.png"))
	later := len(done) + 2
	waitUntil(t, "a later frame is written", time.Millisecond, func() bool { return bytesIn(dir, frames.Name("shown#.png", later)) != nil })
	page.Post("stop", "")
	s := page.Await("it ends", func(s *pageStatus) bool { return s.Ending != nil })
	if page.Close(); s.Ending.Cause != "stopped" || s.Frame < later || s.Flags != "" || !strings.HasPrefix(fmt.Sprint(s.Ending.Files), "[shown#.png for the frames 1-") {
		t.Errorf("it ends with %+v after %d pictures, and the flags %q", s.Ending, s.Frame, s.Flags)
	}
	commandsIn(t, dir)(strings.Replace(flags, "a.pbrt", "b.pbrt", 1) + fmt.Sprint(" -o plain#.png --frames=", later))
	if !bytes.Equal(bytesIn(dir, frames.Name("shown#.png", later)), bytesIn(dir, frames.Name("plain#.png", later))) {
		t.Error("the page has changed a frame")
	}
}

// The file has a node that moves, a skin, a shape key and a camera that moves, each in turn. Blender
// poses the frames of the .blend file, and our own code those of the glTF file that Blender has made of it.
func TestFramesOfABlendFileAndOfItsGLTFAgree(t *testing.T) {
	b, dir := newRealBlender(t), t.TempDir()
	b.runScript(t, "animated.py", dir)
	for _, variable := range b.env {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	metrolight := commandsIn(t, dir)
	const flags, count = " --frames=all --resolution=64x48 --spp=32 --max-depth=0 --sky=1 --strict", 5
	metrolight("render moving.blend -o blend#.pfm" + flags)
	metrolight("render moving.glb -o gltf#.pfm" + flags)
	for frame := 1; frame <= count; frame++ {
		ours := frames.Name("gltf#.pfm", frame)
		if d := differenceOf(t, dir, ours, frames.Name("blend#.pfm", frame)); d.MSE > 3e-4 {
			t.Errorf("frame %d differs by an MSE of %.2g", frame, d.MSE)
		}
		if d := differenceOf(t, dir, ours, frames.Name("blend#.pfm", frame%count+1)); d.MSE < 3e-3 {
			t.Errorf("frame %d differs from the next by an MSE of only %.2g", frame, d.MSE)
		}
	}
	if bytesIn(dir, "blend6.pfm") != nil || bytesIn(dir, "gltf6.pfm") != nil {
		t.Errorf("there are more than %d frames", count)
	}

	// A cluster's nodes get the same from the exports, which share their meshes but for those that are deformed.
	save(t, dir, "bin/sbatch", "#!/bin/sh\nMETROLIGHT_BLENDER=nowhere SLURM_ARRAY_TASK_ID=1 sh >&2 && echo 7")
	t.Setenv("PATH", filepath.Join(dir, "bin")+":"+os.Getenv("PATH"))
	metrolight("submit moving.blend --shards=1 --dir=job -o farmed#.pfm" + flags + " --frames=2,4")
	metrolight("render moving.blend --turntable=4 --frame=3 -o turned#.pfm" + flags)
	metrolight("submit moving.blend --turntable=4 --frame=3 --shards=1 -o farmedturn#.pfm" + flags)
	for a, b := range map[string]string{"farmed2.pfm": "blend2.pfm", "farmed4.pfm": "blend4.pfm", "farmedturn2.pfm": "turned2.pfm"} {
		if bytesIn(dir, a) == nil || !bytes.Equal(bytesIn(dir, a), bytesIn(dir, b)) {
			t.Errorf("%s is not %s", a, b)
		}
	}
	if meshes, _ := filepath.Glob(filepath.Join(dir, "job/*/scene/assets/*.ply")); len(meshes) != 5 {
		t.Errorf("the job has %d meshes, want one for the node, and two each for the skin and the shape key", len(meshes))
	}
	if d := differenceOf(t, dir, "turned1.pfm", "blend3.pfm"); d.MSE > 3e-4 {
		t.Errorf("the turntable's first frame differs from the file's by an MSE of %.2g", d.MSE)
	}

	// A rigid body that is not baked has fallen out of the picture by the last frame.
	metrolight("render falling.blend --frame=24 --resolution=16 --spp=16 --max-depth=0 --sky=1 -o fallen1.pfm")
	if darkest := slices.Min(pictureOf(t, dir, "fallen#.pfm", 1).Floats); math.Abs(float64(darkest)-1) > 0.3 {
		t.Errorf("the darkest value is %v, so the body has not fallen", darkest)
	}
}

// BenchmarkFlicker gives the largest change of brightness from one frame to the next, in percent: in the linear picture, and in its PNG.
func BenchmarkFlicker(b *testing.B) {
	const count = 12
	for _, c := range [][2]string{{"Still", ""}, {"Creeping", "--turntable=3600"}, {"VariedSeed", "--vary-seed"}} {
		b.Run(c[0], func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				commandsIn(b, dir)(fmt.Sprintf("render sunlit --frames=1-%d --time=2s --overwrite -o #.pfm -o #.png %s", count, c[1]))
			}
			for unit, pattern := range map[string]string{"linear-%": "#.pfm", "png-%": "#.png"} {
				var most float64
				for frame := 1; frame < count; frame++ {
					most = max(most, math.Abs(differenceOf(b, dir, frames.Name(pattern, frame+1), frames.Name(pattern, frame)).Brightness-1))
				}
				b.ReportMetric(100*most, unit)
			}
		})
	}
}
