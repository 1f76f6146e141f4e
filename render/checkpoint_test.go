package render_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// glassBall returns a scene of 12×8 pixels, with a wide filter, and a caustic for the chains.
func glassBall(t testing.TB) *scene.Scene {
	t.Helper()
	s, err := scene.Load("testdata/version1/scene.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func renderWhole(t testing.TB, s *scene.Scene, o render.Options) *render.Image {
	t.Helper()
	m, err := render.Render(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	if chains := m.Stats.Chains; chains != nil && chains.FailedStarts > 0 {
		t.Errorf("%d chains could not replay their seed paths", chains.FailedStarts)
	}
	return m
}

// kept returns the options with a checkpoint that does not exist yet.
func kept(t testing.TB, o render.Options) render.Options {
	o.Checkpoint.Path = filepath.Join(t.TempDir(), "render.checkpoint")
	return o
}

func contentOf(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func replaceContent(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

func cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func TestResumingAfterEveryRoundChangesNothing(t *testing.T) {
	for name, o := range map[string]render.Options{
		"guided":      {SamplesPerPixel: 1500},
		"mlt":         {SamplesPerPixel: 700},
		"chains only": {SamplesPerPixel: 500, ChainsOnly: true},
		"kelemen":     {SamplesPerPixel: 300, Mutation: mlt.Kelemen{Min: 0.001, Max: 0.1}},
		"bdpt":        {SamplesPerPixel: 100, Integrator: render.BDPT},
		"path":        {SamplesPerPixel: 100, Integrator: render.Path},
		"to a noise":  {Noise: 0.05},
		"large film":  {SamplesPerPixel: 2, Width: 150, Height: 120},
	} {
		t.Run(name, func(t *testing.T) {
			s := glassBall(t)
			if name == "guided" {
				testenv.Slow(t)
				s = movingCellar.load(t)
			}
			want := renderWhole(t, s, o)
			for name == "guided" && want.Stats.Chains.Tuned.GuidedRegions == 0 { // about half of all seeds learn one so soon
				if o.Seed++; o.Seed == 16 {
					t.Fatal("there is no guide")
				}
				want = renderWhole(t, s, o)
			}
			o, runs := kept(t, o), 0
			var got *render.Image
			for err := context.Canceled; err != nil; runs++ {
				o.Threads = 1 + runs%3
				if got, err = render.Render(cancelled(), s, o); got == nil {
					t.Fatal(err)
				}
			}
			if runs < 3 || !slices.Equal(got.Pix, want.Pix) || got.Stats.Rays != want.Stats.Rays || got.Noise != want.Noise {
				t.Errorf("after %d runs: %+v, want %+v", runs, got.Stats, want.Stats)
			}
		})
	}
}

func TestFinishedRenderStaysOrExtends(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: 50})
	first := renderWhole(t, s, o)
	saved := contentOf(t, o.Checkpoint.Path)
	for _, o.SamplesPerPixel = range []int{50, 20} {
		if again := renderWhole(t, s, o); !slices.Equal(again.Pix, first.Pix) || !bytes.Equal(contentOf(t, o.Checkpoint.Path), saved) {
			t.Errorf("asking for %d samples changed a render of 50", o.SamplesPerPixel)
		}
	}

	o.SamplesPerPixel = 60
	var spent time.Duration
	o.Progress = func(p render.Progress) {
		if spent = p.Elapsed; p.Done <= 50.0/60 {
			t.Errorf("the longer render is only %v done", p.Done)
		}
	}
	longer := renderWhole(t, s, o)
	if math.Round(longer.Stats.SamplesPerPixel) != 60 {
		t.Errorf("extended to %v samples a pixel", longer.Stats.SamplesPerPixel)
	}

	// Time counts that of the earlier runs.
	o.SamplesPerPixel, o.Time, o.Progress = 0, spent, nil
	if again := renderWhole(t, s, o); again.Stats.Rays != longer.Stats.Rays {
		t.Error("a render went on after its time was spent")
	}
	o.SamplesPerPixel, o.Time = 70, time.Hour
	if more := renderWhole(t, s, o); more.Stats.Rays <= longer.Stats.Rays || more.Stats.Seconds <= spent.Seconds() {
		t.Errorf("more time gave %+v", more.Stats)
	}
}

// checkRefused requires that a render refuses its checkpoint for some reason, and leaves it alone.
func checkRefused(t *testing.T, s *scene.Scene, o render.Options, reason string) {
	t.Helper()
	before := contentOf(t, o.Checkpoint.Path)
	m, err := render.Render(t.Context(), s, o)
	if m != nil || err == nil || !strings.HasPrefix(err.Error(), o.Checkpoint.Path+": ") || !strings.Contains(err.Error(), reason) {
		t.Errorf("got %v, want %q", err, reason)
	}
	if !bytes.Equal(contentOf(t, o.Checkpoint.Path), before) {
		t.Errorf("the file was changed, after %v", err)
	}
}

func TestCheckpointOfAnotherRenderIsRefused(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: 4, Shard: render.Shard{Index: 1, Count: 2}})
	renderWhole(t, s, o)
	for reason, change := range map[string]func(*render.Options){
		"resolution is 12x8, not 8x12":          func(o *render.Options) { o.Width, o.Height = 8, 12 },
		"integrator is mlt, not bdpt":           func(o *render.Options) { o.Integrator = render.BDPT },
		"chains-only setting is false":          func(o *render.Options) { o.ChainsOnly = true },
		"the default, not mlt.Uniform{Size":     func(o *render.Options) { o.Mutation = mlt.Uniform{Size: 0.1} },
		"--look-from is the default, not 1,2,3": func(o *render.Options) { o.View.From = &[3]float64{1, 2, 3} },
		"maximum depth is 5, not 4":             func(o *render.Options) { o.MaxDepth = new(4) },
		"seed is 0, not 9223372036854775809":    func(o *render.Options) { o.Seed = 1<<63 + 1 },
		"number of shards is 2, not 1":          func(o *render.Options) { o.Shard = render.Shard{} },
		"belongs to shard 1, not 2":             func(o *render.Options) { o.Shard.Index = 2 },
	} {
		other := o
		change(&other)
		checkRefused(t, s, other, reason)
	}

	text := bytes.Replace(contentOf(t, "testdata/version1/scene.pbrt"), []byte("0.7 0.5"), []byte("0.7 0.6"), 1)
	edited, err := scene.LoadFS(fstest.MapFS{"scene.pbrt": {Data: text}}, "scene.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	checkRefused(t, edited, o, "another scene")
}

func TestDamagedCheckpointIsRefused(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: 4})
	renderWhole(t, s, o)
	good := contentOf(t, o.Checkpoint.Path)
	flipped := func(at int) []byte {
		data := slices.Clone(good)
		data[at] ^= 2
		return data
	}
	for _, c := range []struct {
		data   []byte
		reason string
	}{
		{nil, "only 0 bytes"},
		{[]byte("WorldBegin\n"), "not a Metrolight checkpoint"},
		{flipped(8), "format version 0, and this release reads up to version 2"},
		{flipped(40), "checksum"},
		{flipped(len(good) - 9), "checksum"},
		{good[:len(good)/2], "checksum"},
		{slices.Concat(good, []byte("\n")), "checksum"},
	} {
		replaceContent(t, o.Checkpoint.Path, c.data)
		checkRefused(t, s, o, c.reason)
	}
}

func TestRenderOutlivesFailedSaves(t *testing.T) {
	s, o := glassBall(t), render.Options{SamplesPerPixel: 400}
	want := renderWhole(t, s, o)

	o = kept(t, o)
	var good []byte
	var failures int
	o.Checkpoint.Every = time.Nanosecond
	o.Checkpoint.Saved = func(_ render.Progress, err error) {
		if err != nil {
			failures++
			return
		}
		good = contentOf(t, o.Checkpoint.Path)
		if err := os.Chmod(o.Checkpoint.Path, 0o444); err != nil {
			t.Fatal(err)
		}
	}
	got, err := render.Render(t.Context(), s, o)
	if !errors.Is(err, render.ErrNotSaved) || failures == 0 || got == nil || !slices.Equal(got.Pix, want.Pix) {
		t.Errorf("after %d failures, got %v, or another picture", failures, err)
	}
	if !bytes.Equal(contentOf(t, o.Checkpoint.Path), good) {
		t.Error("the last good checkpoint was changed")
	}
}
