package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// minConfirmed is the least probability of tracing the ray for a photon, since what that is worth is only a guess.
const minConfirmed = 1.0 / 16

// connectThroughPencils connects the tip of the light subpath to the camera, through each pencil whose patch it has landed on.
func (c *connector) connectThroughPencils() {
	s, y := &c.Plan.Merging.Pencils, c.fromLight.Tip()
	if len(s.List) == 0 || y.Primitive == nil {
		return
	}
	var tested int
	c.nearby, tested = s.Index.Holding(c.nearby[:0], y.P)
	c.Work += connectionWork + Work((tested+2*len(c.nearby))/testsPerWork)
	for _, i := range c.nearby {
		p := &s.List[i]
		at := p.Project(y.P)
		if c.IsOnFilm(at) && s.Grid.CellAt(at) == int(p.Cell) &&
			int(p.Bounces)+c.fromLight.Last <= c.Plan.MaxDepth && p.Holds(y.landingFrom(p.ToCamera)) {
			c.connectThroughPencil(p, at)
		}
	}
}

// connectThroughPencil traces the ray through a position, and adds the photon's light there if the ray arrives where the pencil expects.
func (c *connector) connectThroughPencil(p *pencil.Camera, position geom.Vec2) {
	c.Work += mergeWork
	s, y, k := &c.Plan.Merging.Pencils, c.fromLight.Tip(), &c.connection
	density := p.Density() * geom.Abs(p.Normal.Dot(y.Ng)) / (float32(c.width*c.height) * y.opacity())
	tested := c.chanceOfConfirming(p, position, density)
	if !c.numbers.survive(tested) {
		return
	}
	c.specular.adopt(sobol.At(uint64(math.Float32bits(c.numbers.get1D(y, laneSpecular))), 0))
	x := c.specular.Look(position, int(p.Bounces))
	if x == nil || s.Covering(position, int(p.Bounces), x.Landing()) != p {
		return
	}
	if gap := x.P.Sub(y.P).Dot(p.Normal); gap*gap*p.Density() > s.Tolerance*s.Tolerance { // it has met another surface, above or below
		return
	}
	if c.beginSpecularConnection(position, x.Incoming.Neg(), density, tested) {
		k.Bounces = int16(p.Bounces)
		k.include(x, c.world.Chromatic)
		k.Value.Mul(&k.Value, &x.Throughput)
		c.weigh(1)
		c.add()
	}
}

// chanceOfConfirming is shadowRoulette for the ray through a pencil. It returns the probability of tracing it.
func (c *connector) chanceOfConfirming(p *pencil.Camera, position geom.Vec2, density float32) float32 {
	if c.Plan.ShadowRoulette == 0 || !c.beginSpecularConnection(position, p.ToCamera, density*p.Throughput, 1) {
		return 1
	}
	c.weigh(1)
	return geom.Clamp(c.connection.Level/c.Plan.ShadowRoulette, minConfirmed, 1)
}

// beginSpecularConnection starts on a path that leaves the tip of the light subpath along dir, and comes to a position of
// the film by specular bounces. The camera's rays have some density per unit area there. It reports whether any light goes that way.
func (c *connector) beginSpecularConnection(position geom.Vec2, dir geom.Vec, density, tested float32) bool {
	y, k := c.fromLight.Tip(), &c.connection
	var at densities
	var f spectrum.Sampled
	if at.pdf, at.reverse = y.eval(&f, dir); at.pdf == 0 {
		return false
	}
	k.begin(Strategy{c.fromLight.Last + 1, 0}, position, c.Plan.LightSubpaths*tested)
	k.include(y, c.world.Chromatic)
	k.Value.MulScale(&f, &y.Throughput, density/(geom.Abs(dir.Dot(y.Ng))+1e-7))
	k.mis.forMerge(c.Plan, &gatherMIS{}, y, at) // no other strategy can stop among specular bounces
	k.Confirmed, k.Exclusive = true, k.mis.isExclusive()
	return true
}
