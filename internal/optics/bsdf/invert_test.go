package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// The inverse of a sample makes the same direction again. And as the first numbers were uniform, so is the lobe's of the inverse.
func TestInvertSampleUndoesSample(t *testing.T) {
	whole := 0
	for _, m := range specimens() {
		random, every := newRandom(), true
		var shifts []float64
		var tried, missed int
		for range 2000 {
			b := shade(m.Material, &flat, direction(0.1+0.9*random.Float32()), Radiance)
			if random.IntN(2) == 0 {
				b = shade(m.Material, &flat, b.wo.Neg(), Importance)
			}
			var first, again Scatter
			var weight spectrum.Sampled
			lobe := random.Float32()
			every = every && b.InvertsEveryLobe()
			if b.IsSubsurface() || !b.Sample(&first, &weight, lobe, random.Float32(), random.Float32()) || !b.InvertsEveryLobe() && !b.SamplesDiffuse(lobe) {
				continue
			}
			u := Uniforms{Lobe: random.Float32()}
			u.Direction.X, u.Direction.Y = random.Float32(), random.Float32()
			share := b.InvertSample(&u, first.Wi, first.Specular, random.Float32())
			tried, shifts = tried+1, append(shifts, float64(u.Lobe-lobe))
			if !(share > 0 && share < 1.01) || b.InvertsEveryLobe() && share < 0.99 || !b.Sample(&again, &weight, u.Lobe, u.Direction.X, u.Direction.Y) ||
				again.Specular != first.Specular || again.Wi.Sub(first.Wi).Len() > 1e-3 {
				missed++
			}
		}
		if every {
			whole++
		}
		if missed > tried/500 { // rounding may lose a grazing direction
			t.Errorf("%s: %d of %d directions are not made again", m.name, missed, tried)
		}
		if tried > 100 && stattest.Mean(shifts, 0) < stattest.Significance {
			t.Errorf("%s: the numbers that choose a lobe are not uniform", m.name)
		}
	}
	if whole < 50 {
		t.Errorf("only %d materials have all their lobes inverted", whole)
	}
}
