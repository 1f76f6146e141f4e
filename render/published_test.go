package render_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

var publishedIntegrators = []render.Integrator{render.PSSMLT, render.MMLT, render.RJMLT, render.ERPT}

func TestPublishedMethodsFillAFurnace(t *testing.T) {
	s := set{depth: 2, world: furnace(0.5)}.load(t)
	for _, name := range publishedIntegrators {
		checkCentred(t, string(name), means(takes(t, s, render.Options{Integrator: name}, 6, 48), everywhere), 1.75, 0.04)
	}
}

// The bootstrap alone decides a picture's brightness, so it is the bands of the picture that try the chains.
func TestPublishedMethodsAgreeWithBDPT(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 4, world: room + lamp + block(`Material "dielectric" Translate 0.4 -0.4 2 Shape "sphere" "float radius" 0.4`) +
		`Material "conductor" "float roughness" 0.1 Translate -0.4 0.4 2 Shape "sphere" "float radius" 0.4`}.load(t)
	const seeds, bands = 8, 3
	reference := takes(t, s, methods["bdpt"], seeds, 64)
	for _, name := range publishedIntegrators {
		pictures := takes(t, s, render.Options{Integrator: name}, seeds, 256)
		for band := range bands {
			in := func(_, y, _ int) bool { return bands*y/side == band }
			ratios, want := means(pictures, in), means(reference, in)
			for i := range ratios {
				ratios[i] = 1 + (ratios[i]-want[i])/average(want)
			}
			checkCentred(t, fmt.Sprintf("%s over bdpt in band %d", name, band), ratios, 1, 0.1)
		}
	}
}

func TestPublishedMethodsTakeTheirPapersSteps(t *testing.T) {
	for name, want := range map[render.Integrator]map[string]float64{
		render.PSSMLT: {"large": 0.3, "small": 0.7},
		render.MMLT:   {"large": 0.3, "small": 0.7},
		render.RJMLT:  {"large": 0.1, "jump": 0.05, "small": 0.85},
		render.ERPT:   {"small": 1},
	} {
		stats := renderWhole(t, glassBall(t), render.Options{Integrator: name, SamplesPerPixel: 100}).Stats
		if math.Abs(stats.SamplesPerPixel-100) > 0.1 || stats.Merging != nil || len(stats.Chains.ByKind) != len(want) {
			t.Errorf("%s did %+v, with the steps %+v", name, stats, stats.Chains.ByKind)
		}
		for _, kind := range stats.Chains.ByKind {
			if share := float64(kind.Proposed) / float64(stats.Mutations); math.Abs(share-want[kind.Kind]) > 0.025 { // five standard deviations
				t.Errorf("%s: %.3f of the steps are %s, want %v", name, share, kind.Kind, want[kind.Kind])
			}
		}
		if tuned := stats.Chains.Tuned; tuned.FocusBoxes > 1 || tuned.GuidedRegions != 0 || tuned.LightSubpaths != 1 || tuned.CameraSubpaths != 1 {
			t.Errorf("%s has been tuned: %+v", name, tuned)
		}
	}
}

func TestPublishedMethodsResumeOnAnyThreads(t *testing.T) {
	s := glassBall(t)
	for _, name := range publishedIntegrators {
		o := render.Options{Integrator: name, SamplesPerPixel: 100, Threads: 1}
		want := renderWhole(t, s, o)
		o, runs := kept(t, o), 0
		var got *render.Image
		for err := context.Canceled; err != nil; runs++ {
			o.Threads = 2 + runs%3
			if got, err = render.Render(cancelled(), s, o); got == nil {
				t.Fatal(err)
			}
		}
		if runs < 3 || !slices.Equal(got.Pix, want.Pix) || got.Stats.Rays != want.Stats.Rays {
			t.Errorf("%s after %d runs: %+v, want %+v", name, runs, got.Stats, want.Stats)
		}
	}
}

func TestPublishedMethodsRenderInShards(t *testing.T) {
	s := set{depth: 1, world: furnace(0.5)}.load(t)
	for _, name := range publishedIntegrators {
		m := renderInShards(t, s, render.Options{Integrator: name, SamplesPerPixel: 64}, 2)
		if mean := meanValue(m.Pix); math.Abs(mean-1.5) > 0.1 || m.Stats.Chains == nil {
			t.Errorf("%s: two shards have a mean of %v, and did %+v", name, mean, m.Stats)
		}
	}
}

func TestPublishedMethodsTakeNoOtherMutation(t *testing.T) {
	for _, o := range []render.Options{{Integrator: render.MMLT, Mutation: mlt.Large{}}, {Integrator: render.ERPT, ChainsOnly: true}} {
		if err := o.Check(); err == nil || !strings.Contains(err.Error(), "its paper's chains") {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}
