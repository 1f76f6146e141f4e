package medium_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

func TestPhase(t *testing.T) {
	dir := geom.V(2, -1, 2).Unit()
	for _, g := range []medium.Phase{-0.8, 0, 1e-6, 0.3, 0.9} {
		geomtest.Accept(t, fmt.Sprint("g = ", g), stattest.Directions(func(r *rand.Rand) (geom.Vec, bool) {
			return g.Sample(dir, r.Float32(), r.Float32()), true
		}, func(d geom.Vec) float32 { return g.Eval(d.Dot(dir)) }))
	}
	for _, g := range []float32{-0.99, 0.3, 0.99} {
		const strata = 2000
		var mean float32
		for i := range strata {
			mean += medium.Phase(g).Sample(dir, (float32(i)+0.5)/strata, 0.2).Dot(dir) / strata
		}
		if !geomtest.Close(mean, g, 1e-3) {
			t.Errorf("the mean cosine is %g, want %g", mean, g)
		}
	}
}

func newMedium(grid *model.Grid) *medium.Medium {
	return medium.New(&model.Medium{SigmaA: spectrum.Constant(0), SigmaS: spectrum.Constant(1), Grid: grid})
}

func TestHomogeneous(t *testing.T) {
	m := newMedium(nil)
	for column, want := range map[float32]medium.Crossing{2: {Distance: 2, Column: 2, Density: 1}, 4: {Distance: 3, Column: 3}} {
		if got := m.Cross(geom.Vec{}, geom.Vec{X: 1}, 3, column); got != want || m.Reach(column) < got.Distance {
			t.Errorf("for a column of %g got %+v, want %+v", column, got, want)
		}
	}
}

// cloud is a grid with empty cells, and the plain definition of its density.
type cloud struct {
	model.Grid
	toCube geom.Transform
}

func newCloud(toWorld geom.Transform, nx, ny, nz int) *cloud {
	random, c := geomtest.Random(), &cloud{Grid: model.Grid{ToWorld: toWorld, NX: nx, NY: ny, NZ: nz}}
	c.toCube, _ = toWorld.Inverse()
	for i := range nx * ny * nz {
		c.Density = append(c.Density, float32((i+1)%3)*(0.2+2*random.Float32()))
	}
	return c
}

func (c *cloud) at(p geom.Vec) (density float32) {
	if p = c.toCube.Point(p); p.Sub(geom.V(0.5, 0.5, 0.5)).MaxAbs() > 0.5 {
		return 0
	}
	tent := func(x float32, i, n int) float32 { return max(1-geom.Abs(x*float32(n)-0.5-float32(i)), 0) }
	for i, d := range c.Density {
		if weight := tent(p.X, i%c.NX, c.NX); weight > 0 {
			density += d * weight * tent(p.Y, i/c.NX%c.NY, c.NY) * tent(p.Z, i/(c.NX*c.NY), c.NZ)
		}
	}
	return density
}

// column integrates by the midpoint rule.
func (c *cloud) column(origin, dir geom.Vec, far float32) (sum float32) {
	const steps = 2000
	for i := range steps {
		sum += c.at(origin.AddScaled(dir, (float32(i)+0.5)/steps*far)) * far / steps
	}
	return sum
}

func TestColumnsAgainstQuadrature(t *testing.T) {
	axes := []geom.Vec{{X: 1}, {Y: -1}, {Z: 1}, geom.V(1, 0, -1).Unit(), geom.V(-1, -1, -1).Unit()}
	for _, c := range []*cloud{newCloud(geomtest.Skew(geom.V(5, 0, -2)), 4, 3, 5), newCloud(geom.Identity(), 2, 2, 2), newCloud(geom.Identity(), 1, 1, 1)} {
		m, random := newMedium(&c.Grid), geomtest.Random()
		for i := range 60 {
			through, dir := geomtest.Point(random).Scale(0.6).Add(geom.V(0.5, 0.5, 0.5)), geomtest.Direction(random)
			if i < len(axes) { // along the walls between cells
				through, dir = geom.V(0.25, 0.75, 0.25), axes[i]
			}
			origin, far := c.ToWorld.Point(through).AddScaled(dir, -float32(i%2)), 2.5*random.Float32()
			whole := m.Cross(origin, dir, far, geom.Far)
			if want := c.column(origin, dir, far); !(geom.Abs(whole.Column-want) < 3e-3) || whole.Distance != far || whole.Density != 0 {
				t.Fatalf("from %v along %v: got %+v, want a column of %g", origin, dir, whole, want)
			}
			if whole.Column == 0 {
				continue
			}
			column := whole.Column * (0.01 + 0.98*random.Float32())
			part := m.Cross(origin, dir, geom.Far, column)
			if density := c.at(origin.AddScaled(dir, part.Distance)); part.Column != column || !(geom.Abs(part.Density-density) < 1e-3) ||
				!(geom.Abs(c.column(origin, dir, part.Distance)-column) < 3e-3) {
				t.Fatalf("from %v along %v: a column of %g gives %+v, where the density is %g", origin, dir, column, part, density)
			}
		}
	}
}

func TestCollisionsFollowTheTransmittance(t *testing.T) {
	const cells, samples, far = 40, 30_000, 2.0
	c, random, dir := newCloud(geomtest.Skew(geom.Vec{}), 4, 3, 5), geomtest.Random(), geom.V(3, 1, 2).Unit()
	m, origin := newMedium(&c.Grid), c.ToWorld.Point(geom.V(0.5, 0.5, 0.5)).Sub(dir)
	observed, expected := make([]float64, cells+1), make([]float64, cells+1)
	for range samples {
		observed[int(m.Cross(origin, dir, far, float32(random.ExpFloat64())).Distance/far*cells)]++
	}
	left := float64(samples)
	for i := range cells {
		expected[i] = -left * math.Expm1(-float64(c.column(origin.AddScaled(dir, far*float32(i)/cells), dir, far/cells)))
		left -= expected[i]
	}
	expected[cells] = left
	geomtest.Accept(t, "distances", stattest.ChiSquare(observed, expected))

	if n := testing.AllocsPerRun(10, func() { m.Cross(origin, dir, far, 0.5) }); n > 0 {
		t.Errorf("%g allocations a ray", n)
	}
}

// puffs returns a cube of samples that is empty but for some balls, which fill about a tenth of it.
func puffs(side int) *model.Grid {
	g := &model.Grid{ToWorld: geom.Identity(), NX: side, NY: side, NZ: side, Density: make([]float32, side*side*side), AtCorners: true}
	for i := range g.Density {
		p := geom.V(float32(i%side), float32(i/side%side), float32(i/(side*side))).Scale(2 / float32(side))
		p = p.Sub(geom.V(geom.Floor(p.X)+0.5, geom.Floor(p.Y)+0.5, geom.Floor(p.Z)+0.5))
		g.Density[i] = max(1-p.Len2()*12, 0)
	}
	return g
}

func TestStridingOverEmptyBlocksChangesNothing(t *testing.T) {
	sparse, full := puffs(72), puffs(72)
	for i := range full.Density {
		full.Density[i] += 1e-20
	}
	quick, plain, random := newMedium(sparse), newMedium(full), geomtest.Random()
	var saved, all int
	for i := range 2000 {
		origin, dir := geomtest.Point(random).Scale(0.7).Add(geom.V(0.5, 0.5, 0.5)), geomtest.Direction(random)
		if i%10 == 0 {
			dir = geom.Vec{Y: 1}
		}
		far, column := 2*random.Float32(), 0.2*random.Float32()
		got, want := quick.Cross(origin, dir, far, column), plain.Cross(origin, dir, far, column)
		if !(geom.Abs(got.Distance-want.Distance) < 1e-3 && geom.Abs(got.Column-want.Column) < 1e-5) {
			t.Fatalf("from %v along %v: got %+v, and cell by cell %+v", origin, dir, got, want)
		}
		saved, all = saved+want.Cells-got.Cells, all+want.Cells
	}
	if saved < all/5 {
		t.Errorf("only %d of %d steps are saved", saved, all)
	}
}

func TestSamplesAtCornersSpanTheCube(t *testing.T) {
	m := newMedium(&model.Grid{ToWorld: geom.Identity(), NX: 2, NY: 2, NZ: 2, Density: []float32{1, 3, 1, 3, 1, 3, 1, 3}, AtCorners: true})
	if got := m.Cross(geom.V(-1, 0.01, 0.99), geom.Vec{X: 1}, 1.5, geom.Far).Column; !geomtest.Close(got, 0.75, 1e-5) {
		t.Errorf("half of a ramp from 1 to 3 has a column of %v", got)
	}
}

func BenchmarkCrossGridOf256(b *testing.B) {
	m, random := newMedium(puffs(256)), geomtest.Random()
	for b.Loop() {
		m.Cross(geomtest.Point(random).Scale(0.5).Add(geom.V(0.5, 0.5, 0.5)), geomtest.Direction(random), geom.Far, geom.Far)
	}
}
