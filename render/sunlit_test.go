package render_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/render"
)

// Every sample of this floor has the same level, which doubles when the tuning comes down to one light sample.
func TestChainsLeaveNoSpecksOnAnEvenFloor(t *testing.T) {
	s := set{depth: 3, world: sunOverhead + ` Material "diffuse" ` + level(2, 5)}.load(t)
	m := takes(t, s, render.Options{Width: 48, Height: 48}, 1, 100)[0]
	var greens []float32
	for pixel := range slices.Chunk(m.Pix, 3) {
		greens = append(greens, pixel[1])
	}
	if share, spread := m.Stats.Chains.LightShare, slices.Max(greens)/slices.Min(greens); share > 1e-3 || spread > 1.03 {
		t.Errorf("chains carried %.4f of the light, and the brightest pixel is %.3f times the darkest", share, spread)
	}
}
