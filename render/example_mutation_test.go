package render_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

// Cauchy takes steps with heavy tails. They are symmetric, so they need no Hastings ratio.
type Cauchy struct{ Scale float64 }

func (m Cauchy) Mutate(p *mlt.Proposal) {
	for i, c := range p.Coordinates {
		p.Coordinates[i].X = mlt.Wrap(c.X + m.Scale*math.Tan(math.Pi*(p.Rand()-0.5)))
	}
}

// A new mutation is one small type. Here it meets a known one, with the chains carrying all the light.
func Example_mutation() {
	box, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	draw := func(o render.Options) []float32 {
		o.Width, o.Height = 16, 16
		picture, err := render.Render(context.Background(), box, o)
		if err != nil {
			log.Fatal(err)
		}
		return picture.Pix
	}
	reference := draw(render.Options{Integrator: render.BDPT, SamplesPerPixel: 128, Seed: 1})
	relativeError := func(m mlt.Mutation) (sum float64) {
		for i, x := range draw(render.Options{Mutation: m, ChainsOnly: true, SamplesPerPixel: 256}) {
			sum += math.Pow(float64((x-reference[i])/(max(reference[i], 0)+0.01)), 2)
		}
		return sum
	}
	ours, timid := relativeError(Cauchy{Scale: 0.02}), relativeError(mlt.Gaussian{Sigma: 0.0005})
	fmt.Println("better than a timid Gaussian:", ours < timid)
	// Output: better than a timid Gaussian: true
}
