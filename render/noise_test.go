package render_test

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

func builtInScene(t testing.TB, name string) *scene.Scene {
	t.Helper()
	s, err := scene.LoadFS(scenes.FS, name+".pbrt")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// realNoise returns the error of pictures that differ only in their seeds. Two of
// them differ by twice the variance of one, so no reference is needed.
func realNoise(t testing.TB, pictures []*render.Image) float64 {
	t.Helper()
	var sum float64
	for i, m := range pictures {
		// Their mean, plus the difference of two, against their mean.
		other := pictures[(i+1)%len(pictures)]
		mean, shifted := make([]float32, len(m.Pix)), make([]float32, len(m.Pix))
		for k := range mean {
			for _, each := range pictures {
				mean[k] += each.Pix[k] / float32(len(pictures))
			}
			shifted[k] = mean[k] + m.Pix[k] - other.Pix[k]
		}
		a, errA := compare.NewPicture("", &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: shifted})
		b, errB := compare.NewPicture("", &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: mean})
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		d, err := compare.Measure(a, b)
		if err != nil {
			t.Fatal(err)
		}
		sum += d.RelativeMSE / 2
	}
	return math.Sqrt(sum / float64(len(pictures)))
}

// bySeed returns n pictures.
func bySeed(n uint64, o render.Options, draw func(render.Options) *render.Image) (pictures []*render.Image) {
	for o.Seed = range n {
		pictures = append(pictures, draw(o))
	}
	return pictures
}

// stopAtNoise returns the real error of renders that stop at some estimate of it.
func stopAtNoise(t testing.TB, name string, seeds uint64, o render.Options) float64 {
	s := builtInScene(t, name)
	return realNoise(t, bySeed(seeds, o, func(o render.Options) *render.Image {
		m := renderWhole(t, s, o)
		if m.Noise <= 0 || m.Noise > o.Noise {
			t.Errorf("stopped at an estimate of %v, and was asked for %v", m.Noise, o.Noise)
		}
		return m
	}))
}

func TestNoiseIsNearTheRealError(t *testing.T) {
	testenv.Slow(t)
	for _, integrator := range []render.Integrator{render.MLT, render.Path} {
		o := render.Options{Integrator: integrator, Noise: 0.025, Width: 32, Height: 32}
		if got := stopAtNoise(t, "cornell", 3, o); got < o.Noise/1.4 || got > o.Noise*1.25 {
			t.Errorf("%s: asked for %v, and got %v", integrator, o.Noise, got)
		}
	}
}

func TestNoiseEndsABlackRender(t *testing.T) {
	s, err := scene.LoadFS(fstest.MapFS{"void.pbrt": {Data: []byte("WorldBegin")}}, "void.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	if m := renderWhole(t, s, render.Options{Integrator: render.Path, Noise: 0.1, Width: 8, Height: 8}); !m.IsBlack() || m.Noise != 0 {
		t.Errorf("the noise of nothing is %v", m.Noise)
	}
}

// shardPenalty returns the error of merged shards, over that of one run of the same work.
func shardPenalty(t testing.TB, name string, shards int, seeds uint64, o render.Options) float64 {
	s := builtInScene(t, name)
	merged := bySeed(seeds, o, func(o render.Options) *render.Image { return renderInShards(t, s, o, shards) })
	whole := bySeed(seeds, o, func(o render.Options) *render.Image { return renderWhole(t, s, o) })
	return realNoise(t, merged) / realNoise(t, whole)
}

// Each shard tunes itself, which takes some tens of thousands of samples, so it gets well over that.
// The ratio is about 1.14, and that of three seeds is off by up to 0.04.
func TestShardsAreAsCleanAsOneRun(t *testing.T) {
	testenv.Slow(t)
	if ratio := shardPenalty(t, "cornell", 4, 6, render.Options{SamplesPerPixel: 160, Width: 64, Height: 64}); ratio > 1.15 {
		t.Errorf("four shards have %.2f times the error", ratio)
	}
}

func BenchmarkNoiseEstimate(b *testing.B) {
	for name, noise := range map[string]float64{"cornell": 0.02, "door": 0.1, "prism": 0.05} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(stopAtNoise(b, name, 4, render.Options{Noise: noise, Width: 48, Height: 48})/noise, "real/asked")
			}
		})
	}
}

func BenchmarkShardError(b *testing.B) {
	for _, name := range []string{"cornell", "door"} {
		for _, shards := range []int{4, 16} {
			b.Run(fmt.Sprint(name, "/", shards), func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(shardPenalty(b, name, shards, 4, render.Options{SamplesPerPixel: 1024, Width: 48, Height: 48}), "merged/whole")
				}
			})
		}
	}
}

// A small model leaves most of the film empty, so that light subpaths from the sky find much of its light.
func TestTransparencyLeavesTheNoiseAlone(t *testing.T) {
	testenv.Slow(t)
	const tetrahedron = "v -1 0 -1\nv 1 0 -1\nv 0 0 1\nv 0 1.5 0\nf 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n"
	s := stage(t, scene.Options{Sky: scene.Sky{Studio: true, Strength: 0.03}}, "m.obj", tetrahedron)
	o := render.Options{Width: 160, Height: 100, SamplesPerPixel: 7}
	opaque := renderWhole(t, s, o).Noise
	o.Transparent = true
	pictures := bySeed(3, o, func(o render.Options) *render.Image { return renderWhole(t, s, o) })
	measured := realNoise(t, pictures)
	for _, m := range pictures {
		if m.Noise > 2*min(opaque, measured) || m.Noise < measured/2 {
			t.Errorf("the estimate is %v, the real noise %v, and the estimate with the sky %v", m.Noise, measured, opaque)
		}
	}
}
