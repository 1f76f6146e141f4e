package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// realBlender is Blender 4, with a profile and a cache of its own.
type realBlender struct {
	program string
	scripts string // the folder of the tests' Python
	env     []string
}

func newRealBlender(t testing.TB) *realBlender {
	t.Helper()
	testenv.Slow(t)
	program, errProgram := filepath.Abs(testenv.Shared(t, "tools/blender4"))
	scripts, errScripts := filepath.Abs("internal/blender/testdata")
	if errProgram != nil || errScripts != nil {
		t.Fatal(errProgram, errScripts)
	}
	return &realBlender{program, scripts, []string{
		blenderVariable + "=" + program, "SCRIPTS=" + scripts, "XDG_CACHE_HOME=" + t.TempDir(), "BLENDER_USER_RESOURCES=" + t.TempDir(),
	}}
}

func (b *realBlender) run(t testing.TB, program string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), b.env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, out)
	}
}

func (b *realBlender) runScript(t testing.TB, name string, args ...string) {
	t.Helper()
	b.run(t, b.program, append([]string{"-b", "--factory-startup", "--python-exit-code", "1", "-P", filepath.Join(b.scripts, name), "--"}, args...)...)
}

func TestBlenderScripts(t *testing.T) {
	b := newRealBlender(t)
	testscript.Run(t, testscript.Params{Dir: "testdata/blender", RequireExplicitExec: true, Setup: func(env *testscript.Env) error {
		env.Vars = append(env.Vars, b.env...)
		env.Setenv("BLENDER4_ROOT", os.Getenv("BLENDER4_ROOT"))
		return nil
	}})
}

func TestBlendFilesLookAsInCycles(t *testing.T) {
	b, folder := newRealBlender(t), t.TempDir()
	b.runScript(t, "scenes.py", folder)
	files, _ := filepath.Glob(filepath.Join(folder, "*.blend"))
	if len(files) == 0 {
		t.Fatal("there are no scenes")
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".blend")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ours := filepath.Join(folder, name+".pfm")
			b.run(t, "metrolight", "render", file, "--spp", "128", "--strict", "-o", ours)
			d, err := compare.Measure(inBlocks(t, ours), inBlocks(t, filepath.Join(folder, "reference", name+".pfm")))
			if err != nil {
				t.Fatal(err)
			}
			if blocks := math.Sqrt(d.RelativeMSE); !(math.Abs(d.Brightness-1) < 0.02 && blocks < 0.04) {
				t.Errorf("the picture is %.3f times as bright as Cycles', and its blocks differ by %.3f", d.Brightness, blocks)
			}
		})
	}
}

// inBlocks returns the sums of a picture's blocks of 4×4 pixels.
func inBlocks(t *testing.T, path string) compare.Picture {
	t.Helper()
	loaded, err := compare.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	m := loaded.Image()
	sums := &imageio.Image{Width: (m.Width + 3) / 4, Height: (m.Height + 3) / 4, Channels: 3}
	sums.Floats = make([]float32, 3*sums.Width*sums.Height)
	for i, value := range m.Floats {
		x, y := i/3%m.Width, i/3/m.Width
		sums.Floats[3*(y/4*sums.Width+x/4)+i%3] += value
	}
	blocks, err := compare.NewPicture(path, sums)
	if err != nil {
		t.Fatal(err)
	}
	return blocks
}

// BenchmarkBlend times a file of a million triangles and 10,000 instances.
func BenchmarkBlend(b *testing.B) {
	blender, folder := newRealBlender(b), b.TempDir()
	file := filepath.Join(folder, "large.blend")
	blender.runScript(b, "large.py", file)
	b.Run("BlenderAlone", func(b *testing.B) {
		for b.Loop() {
			blender.run(b, blender.program, "-b", "--factory-startup", file)
		}
	})
	for _, c := range []struct {
		name, cache string
		command     []string
	}{
		{"Export", "", []string{"export", file, "-o", folder}},
		{"CachedExport", filepath.Join(folder, "cache"), []string{"export", file, "-o", folder}},
		{"CachedExportAndLoad", filepath.Join(folder, "cache"), []string{"check", file}},
	} {
		b.Run(c.name, func(b *testing.B) {
			blender.env = append(blender.env, "XDG_CACHE_HOME="+c.cache, "HOME=") // with neither, there is no cache
			blender.run(b, "metrolight", c.command...)
			for b.Loop() {
				blender.run(b, "metrolight", c.command...)
			}
		})
	}
}
