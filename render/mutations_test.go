package render_test

import (
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

// The light in each quarter of the Cornell box, from chains alone, is what bidirectional path tracing finds.
func TestCompoundAndAmendedMutationsConverge(t *testing.T) {
	testenv.Slow(t)
	const side, runs = 8, uint64(60)
	box, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	quarters := func(o render.Options) (shares [4]float64) {
		o.Width, o.Height, o.Threads = side, side, 1
		picture, err := render.Render(t.Context(), box, o)
		if err != nil {
			t.Fatal(err)
		}
		for i, x := range picture.Pix {
			shares[i/3%side/(side/2)+i/3/side/(side/2)*2] += float64(x)
		}
		return shares
	}
	references := make([][4]float64, runs)
	for seed := range runs {
		references[seed] = quarters(render.Options{Integrator: render.BDPT, SamplesPerPixel: 128, Seed: runs + seed})
	}
	for _, text := range []string{"multiple-try", "tempering", "langevin", "reversible-jump", "anchored", "anchored+reversible-jump+multiple-try"} {
		spec, err := mutation.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		var differences [4][]float64
		for seed, reference := range references {
			for i, sum := range quarters(render.Options{ChainsOnly: true, Mutation: spec.Mutation(), SamplesPerPixel: 100, Seed: uint64(seed)}) {
				differences[i] = append(differences[i], sum-reference[i])
			}
		}
		for i := range differences {
			if p := stattest.Mean(differences[i], 0); p < stattest.Significance {
				t.Errorf("%s: quarter %d is biased, p = %g", text, i, p)
			}
		}
	}
}

// A lamp's light reaches the floor through a dome of glass, under which the camera is. The dome focuses it
// unevenly, so a walk with a wrong Jacobian would move light from one part of the picture to another.
func TestManifoldWalksConverge(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 3, view: `Camera "perspective" "float fov" 90`, world: block(`AreaLightSource "diffuse" Translate 2 0 -3 Shape "sphere" "float radius" 0.8`) +
		level(1, 2) + `Material "dielectric" Translate 0 0.5 1 Scale 1 1 0.6 Shape "sphere" "float radius" 2.5`}.load(t)
	walk := render.Options{ChainsOnly: true, Unbiased: true, Mutation: mlt.Mixture{{Weight: 0.02, Mutation: mlt.Large{}}, {Weight: 0.98, Mutation: mlt.Manifold{Size: 0.3}}}}
	pictures, reference := takes(t, s, walk, 16, 400), takes(t, s, methods["path"], 16, 1000)
	for name, part := range map[string]region{
		"left":   func(x, _, _ int) bool { return x < side/3 },
		"top":    func(_, y, _ int) bool { return y < side/3 },
		"middle": func(x, y, _ int) bool { return x/(side/3) == 1 && y/(side/3) == 1 },
	} {
		// The brightness of the whole is the bootstrap's, and no mutation can change it.
		ratios, whole, want := means(pictures, part), means(pictures, everywhere), means(reference, part)
		for i := range ratios {
			ratios[i] = 1 + (ratios[i]/whole[i]*average(means(reference, everywhere))-want[i])/average(want)
		}
		checkCentred(t, "the share of the "+name, ratios, 1, 0.03)
	}
	for _, kind := range pictures[0].Stats.Chains.ByKind {
		if kind.Kind == "manifold" && kind.Rate < 0.6 {
			t.Errorf("%.2f of the walks are accepted", kind.Rate)
		}
	}
}
