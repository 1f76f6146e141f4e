package light_test

import (
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// The inverse of a ray makes the same ray again. And as the first numbers were uniform, so is its choice of the light.
func TestInversesUndoSampling(t *testing.T) {
	eachStage(t, func(t *testing.T, s stage) {
		random := geomtest.Random()
		for _, emits := range []bool{false, true} {
			var shifts []float64
			var missed, refused int
			for range 500 {
				first, u, p := numbers(random), numbers(random), geomtest.Direction(random).Scale(clearing/2)
				var r, again light.Ray
				sample, invert := func(r *light.Ray, u light.Uniforms) bool { return s.illuminate(r, p, u) }, s.InvertLi
				if emits {
					sample, invert = s.emit, s.InvertLe
				}
				if !sample(&r, first) {
					continue
				}
				if emits {
					p = r.From.P.Add(r.Dir)
				}
				if !invert(&u, &light.Line{Light: r.Light, From: r.From.P, To: p, Dir: r.Dir}) {
					refused++
					continue
				}
				shifts = append(shifts, float64(u.Choice-first.Choice))
				if !sample(&again, u) || again.Light != r.Light || again.Dir.Sub(r.Dir).Len() > 1e-3 || again.From.P.Sub(r.From.P).Len() > 1e-2 {
					missed++
				}
			}
			hasTable := strings.Contains(t.Name(), "web") || strings.Contains(t.Name(), "goniometric") || strings.Contains(t.Name(), "projection")
			if missed > 2 || refused > 0 && !hasTable || len(shifts) > 50 && stattest.Mean(shifts, 0) < stattest.Significance {
				t.Errorf("emitting is %v: of %d rays, %d are not made again, and %d have no inverse; p = %g", emits, len(shifts), missed, refused, stattest.Mean(shifts, 0))
			}
		}
	})
}
