package render_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// A third of this furnace's light has scattered so often that only some of its connections are tried.
func TestLongPathsKeepTheirLight(t *testing.T) {
	testenv.Slow(t)
	const albedo, depth = 0.96, 40
	s, want := set{depth: depth, world: furnace(albedo)}.load(t), (1-math.Pow(albedo, depth+1))/(1-albedo)
	for _, name := range []string{"bdpt", "chains-only"} {
		checkCentred(t, name, means(takes(t, s, methods[name], 5, 12), everywhere), want, 0.02)
	}
}
