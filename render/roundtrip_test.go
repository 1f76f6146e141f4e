package render_test

import (
	"context"
	"flag"
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// checkSeeded is rapid.Check with a fixed seed and so many cases.
func checkSeeded(t *testing.T, cases string, property func(*rapid.T)) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": cases} {
		f := flag.Lookup(name)
		if before := f.Value.String(); before == f.DefValue {
			if err := f.Value.Set(value); err != nil {
				t.Fatal(err)
			}
			defer f.Value.Set(before) //nolint:errcheck // it was valid before
		}
	}
	rapid.Check(t, property)
}

// drawCheckpointShape draws the scene, and the options that decide what its checkpoint holds.
func drawCheckpointShape(t *testing.T, r *rapid.T) (*scene.Scene, render.Options) {
	sets := map[string]set{
		"with merging":    underWater(6, 3, sunOverhead+` LightSource "infinite" `),
		"without merging": {depth: 4, world: lamp + room + `LightSource "point"`},
		"in motion":       movingCellar,
	}
	s := sets[rapid.SampledFrom(slices.Sorted(maps.Keys(sets))).Draw(r, "scene")]
	s.filter = rapid.SampledFrom([]string{"box", "gaussian"}).Draw(r, "filter")
	if rapid.Bool().Draw(r, "cropped") {
		s.film = `"float cropwindow" [0.25 0.9 0.1 0.75]`
	}
	o := methods[rapid.SampledFrom([]string{"mlt", "mlt", "mlt", "chains-only", "bdpt", "path"}).Draw(r, "method")]
	o.Layers = slices.DeleteFunc(render.KnownLayers(), func(l render.Layer) bool { return rapid.Bool().Draw(r, "no "+string(l)) })
	o.Denoise, o.Transparent = rapid.Bool().Draw(r, "denoise"), rapid.Bool().Draw(r, "transparent")
	o.Unbiased = rapid.SampledFrom([]bool{false, false, true}).Draw(r, "unbiased")
	o.Seed, o.SamplesPerPixel = rapid.Uint64().Draw(r, "seed"), rapid.SampledFrom([]int{150, 60, 1}).Draw(r, "samples")
	if shards := rapid.IntRange(1, 2).Draw(r, "shards"); shards > 1 {
		o.Shard = render.Shard{Index: rapid.IntRange(1, shards).Draw(r, "shard"), Count: shards}
	}
	return s.load(t), o
}

func samePicture(a, b *render.Image) bool {
	return slices.Equal(a.Pix, b.Pix) && maps.EqualFunc(a.Layers, b.Layers, slices.Equal[[]float32]) && sameLights(a, b) &&
		maps.EqualFunc(a.Manifests, b.Manifests, maps.Equal[map[string]float32, map[string]float32])
}

func TestWhatIsWrittenDevelopsAndResumes(t *testing.T) {
	cases := "10"
	if testenv.IsFull() && !testing.Short() {
		cases = "100"
	}
	checkSeeded(t, cases, func(r *rapid.T) {
		s, o := drawCheckpointShape(t, r)
		checkDevelops := func(path string, want *render.Image) {
			got, _, err := render.MergeOptions{Denoise: o.Denoise, Layers: o.Layers}.Merge(t.Context(), path)
			if err != nil || !samePicture(got, want) {
				r.Fatalf("the checkpoint does not develop to its render's picture: %v", err)
			}
		}
		whole, stopped := kept(t, o), kept(t, o)
		want := renderWhole(t, s, whole)
		checkDevelops(whole.Checkpoint.Path, want)
		if slices.Contains(o.Layers, render.Lights) && !(unaccounted(want) < mostUnaccounted) {
			r.Fatalf("the light groups miss the picture by %v", unaccounted(want))
		}

		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		rounds := rapid.IntRange(1, 8).Draw(r, "rounds before the stop")
		stopped.Progress = func(render.Progress) {
			if rounds--; rounds == 0 {
				stop()
			}
		}
		part, err := render.Render(ctx, s, stopped)
		if part == nil {
			r.Fatal(err)
		}
		checkDevelops(stopped.Checkpoint.Path, part)

		stopped.Threads = rapid.IntRange(1, 3).Draw(r, "threads after the stop")
		if got, err := render.Render(t.Context(), s, stopped); err != nil || !samePicture(got, want) {
			r.Fatalf("the render does not resume to the same picture: %v", err)
		}
		const header = 1 // which has the time
		if a, b := blocksOf(contentOf(t, whole.Checkpoint.Path)), blocksOf(contentOf(t, stopped.Checkpoint.Path)); !slices.EqualFunc(a[header:], b[header:], slices.Equal[[]byte]) {
			r.Fatal("the resumed render writes another checkpoint")
		}
	})
}

// Merging shortens the rounds of this render, and the layer must count only the samples that were taken.
func TestChainsLayerHasTheChainsShareOfMergedLight(t *testing.T) {
	m := renderWhole(t, underWater(6, 5000, sunOverhead).load(t), render.Options{SamplesPerPixel: 200, Layers: []render.Layer{render.Chains}})
	got, want := meanValue(m.Layers[render.Chains])/meanValue(m.Pix), m.Stats.Chains.LightShare
	if want < 0.001 || math.Abs(got/want-1) > 0.1 {
		t.Errorf("the layer has %v of the light, and the chains carried %v", got, want)
	}
}
