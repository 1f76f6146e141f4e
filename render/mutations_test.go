package render_test

import (
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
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
