package render_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func meanValue(values []float32) (mean float64) {
	for _, x := range values {
		mean += float64(x) / float64(len(values))
	}
	return mean
}

// renderShard returns the path of a shard's checkpoint.
func renderShard(t testing.TB, s *scene.Scene, o render.Options, index, count int) string {
	o.Shard = render.Shard{Index: index, Count: count}
	o = kept(t, o)
	renderWhole(t, s, o)
	return o.Checkpoint.Path
}

func mergeShards(t testing.TB, paths ...string) (*render.Image, []string) {
	t.Helper()
	m, warnings, err := render.Merge(t.Context(), paths...)
	if err != nil {
		t.Fatal(err)
	}
	return m, warnings
}

func renderInShards(t testing.TB, s *scene.Scene, o render.Options, count int) *render.Image {
	var paths []string
	for i := range count {
		paths = append(paths, renderShard(t, s, o, i+1, count))
	}
	m, warnings := mergeShards(t, paths...)
	if len(warnings) > 0 {
		t.Errorf("all the shards gave the warnings %q", warnings)
	}
	return m
}

// Path tracing tunes nothing, so the very same samples must reach the film.
func TestShardsTakeTheSamplesOfOneRun(t *testing.T) {
	s, o := glassBall(t), render.Options{Integrator: render.Path, SamplesPerPixel: 48, Seed: 5}
	whole, merged := renderWhole(t, s, o), renderInShards(t, s, o, 3)
	if !slices.Equal(whole.Pix, merged.Pix) || whole.Stats.Rays != merged.Stats.Rays {
		t.Errorf("one run did %+v, and its shards %+v", whole.Stats, merged.Stats)
	}
}

func TestShardsCountByTheirWork(t *testing.T) {
	s := glassBall(t)
	much := renderShard(t, s, render.Options{Integrator: render.BDPT, SamplesPerPixel: 400}, 1, 2)
	little := renderShard(t, s, render.Options{Integrator: render.BDPT, SamplesPerPixel: 4}, 2, 2)
	a, _ := mergeShards(t, much)
	b, _ := mergeShards(t, little)
	both, _ := mergeShards(t, little, much)
	var along, length float64
	for i := range both.Pix {
		d := float64(b.Pix[i] - a.Pix[i])
		along, length = along+d*float64(both.Pix[i]-a.Pix[i]), length+d*d
	}
	if share := along / length; math.Abs(share*101-1) > 0.3 || both.Stats.SamplesPerPixel != 202 {
		t.Errorf("one part in 101 of %v samples a pixel has a share of %v", both.Stats.SamplesPerPixel, share)
	}
}

// The test is at a significance level of 0.1%. With 8 samples a pixel, no shard gets round the film.
func TestMissingShardsKeepTheBrightness(t *testing.T) {
	testenv.Slow(t)
	s := glassBall(t)
	want := meanValue(renderWhole(t, s, render.Options{SamplesPerPixel: 200, Width: 36, Height: 24}).Pix)
	for _, samples := range []int{8, 48} {
		var means []float64
		for seed := range uint64(12) {
			o := render.Options{SamplesPerPixel: samples, Width: 36, Height: 24, Seed: seed}
			m, _ := mergeShards(t, renderShard(t, s, o, 1, 12), renderShard(t, s, o, 2, 12), renderShard(t, s, o, 3, 12))
			means = append(means, meanValue(m.Pix))
		}
		if p := stattest.Mean(means, want); p < 0.001 {
			t.Errorf("%d samples a pixel: the means are %.3f, want %.3f (p = %.2g)", samples, means, want, p)
		}
	}
}

func TestMergeSaysWhatIsLacking(t *testing.T) {
	s, o := glassBall(t), render.Options{SamplesPerPixel: 300}
	stopped := kept(t, o)
	stopped.Shard = render.Shard{Index: 6, Count: 6}
	if m, err := render.Render(cancelled(), s, stopped); m == nil {
		t.Fatal(err)
	}
	_, got := mergeShards(t, stopped.Checkpoint.Path, renderShard(t, s, o, 2, 6))
	want := []string{"4 of 6 shards missing (1,3-5), so the picture is noisier", "1 of 6 shards unfinished (6), so the picture is noisier"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMergeRefusesDuplicatesAndStrangers(t *testing.T) {
	s, o := glassBall(t), render.Options{SamplesPerPixel: 4}
	first := renderShard(t, s, o, 1, 2)
	for reason, second := range map[string]string{
		"is also shard 1 of 2":         renderShard(t, s, render.Options{SamplesPerPixel: 8}, 1, 2),
		"number of shards is 3, not 2": renderShard(t, s, o, 2, 3),
		"seed is 1, not 0":             renderShard(t, s, render.Options{SamplesPerPixel: 4, Seed: 1}, 2, 2),
		"another scene":                renderShard(t, builtInScene(t, "cornell"), render.Options{SamplesPerPixel: 4, Width: 12, Height: 8}, 2, 2),
		"not a Metrolight checkpoint":  fixturePicture,
	} {
		if m, _, err := render.Merge(t.Context(), first, second); m != nil || !strings.Contains(err.Error(), reason) || !strings.HasPrefix(err.Error(), second) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}
