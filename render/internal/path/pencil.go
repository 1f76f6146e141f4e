package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// A merge blurs because it credits a photon to a camera path that ends somewhere else. A pencil instead
// finds the camera path that ends at the photon. It is the bundle of rays through one cell of the film, as mirrors and
// glass bend it, in the linear approximation about its axial ray (Shinya, Takahashi and Naito 1987). The inverse of that map
// is one step of Newton's method on the specular manifold (Jakob and Marschner 2012), and a ray then confirms the step.
//
// A pencil covers a camera path that lands where the map says, within a tolerance. The same test divides all camera
// paths between the pencils and the gather points, and cells do not overlap. So no light is lost or counted
// twice, however poor the maps are, and the Jacobian of a pencil's own map is the exact one to use.

// Pencil maps a patch of a rough surface to the cell of the film that sees it by specular bounces.
type Pencil struct {
	centre, normal geom.Vec  // where the axial ray lands; the normal is on its side
	position       geom.Vec2 // of that ray on the film
	toX, toY       geom.Vec  // the gradients of the film's coordinates, in the tangent plane
	thickness      float32   // how far from that plane it reaches
	cell, bounces  int32

	// These are the axial ray's, and serve to guess what a photon is worth.
	toCamera   geom.Vec
	throughput float32
}

// Cell returns the index of the cell that p belongs to.
func (p *Pencil) Cell() int { return int(p.cell) }

// project returns the position on the film that is expected to see a point.
func (p *Pencil) project(point geom.Vec) geom.Vec2 {
	d := point.Sub(p.centre)
	return geom.Vec2{X: p.position.X + d.Dot(p.toX), Y: p.position.Y + d.Dot(p.toY)}
}

// density returns how many pixels see a unit of area in the tangent plane.
func (p *Pencil) density() float32 { return p.toX.Cross(p.toY).Len() }

// holds reports whether a vertex is on the pencil's patch of surface, if it is seen from some direction.
func (p *Pencil) holds(v *Vertex, toCamera geom.Vec) bool {
	return p.normal.Dot(v.Ng.Facing(toCamera)) >= minNormalCosine && geom.Abs(v.P.Sub(p.centre).Dot(p.normal)) < p.thickness
}

// covers reports whether the pencil stands for the camera path through a position that lands at v after so many specular bounces.
func (p *Pencil) covers(position geom.Vec2, bounces int, v *Vertex, tolerance float32) bool {
	if int(p.bounces) != bounces || !p.holds(v, v.Incoming.Neg()) {
		return false
	}
	expected := p.project(v.P)
	dx, dy := expected.X-position.X, expected.Y-position.Y
	return dx*dx+dy*dy < tolerance*tolerance
}

// PencilGrid cuts the camera's window into square cells. Those at its edges reach beyond it.
type PencilGrid struct {
	Side          float32   // in pixels
	Offset        geom.Vec2 // of the window's corner in the first cell
	Columns, Rows int
}

func (g *PencilGrid) cellAt(p geom.Vec2) int {
	return min(int((p.Y+g.Offset.Y)/g.Side), g.Rows-1)*g.Columns + min(int((p.X+g.Offset.X)/g.Side), g.Columns-1)
}

// Pencils are those of all the cells. The zero value has none.
type Pencils struct {
	Grid      PencilGrid
	Tolerance float32 // in pixels

	List   []Pencil       // cell by cell
	Starts []uint32       // of each cell in the List, and then its end
	Index  *hashgrid.Grid // of balls around their patches
}

// covering returns the first pencil that covers a camera path, or nil.
func (s *Pencils) covering(position geom.Vec2, bounces int, v *Vertex) *Pencil {
	if len(s.List) == 0 {
		return nil
	}
	cell := s.Grid.cellAt(position)
	for i := s.Starts[cell]; i < s.Starts[cell+1]; i++ {
		if p := &s.List[i]; p.covers(position, bounces, v, s.Tolerance) {
			return p
		}
	}
	return nil
}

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
		at := p.project(y.P)
		if c.isOnFilm(at) && s.Grid.cellAt(at) == int(p.cell) &&
			int(p.bounces)+c.fromLight.Last <= c.Plan.MaxDepth && p.holds(y, p.toCamera) {
			c.connectThroughPencil(p, at)
		}
	}
}

// connectThroughPencil traces the ray through a position, and adds the photon's light there if the ray arrives where the pencil expects.
func (c *connector) connectThroughPencil(p *Pencil, position geom.Vec2) {
	c.Work += mergeWork
	s, y, k := &c.Plan.Merging.Pencils, c.fromLight.Tip(), &c.connection
	density := p.density() * geom.Abs(p.normal.Dot(y.Ng)) / (float32(c.width*c.height) * y.opacity())
	tested := c.chanceOfConfirming(p, position, density)
	if !c.numbers.survive(tested) {
		return
	}
	c.specular.adopt(sobol.At(uint64(math.Float32bits(c.numbers.get1D(y, laneSpecular))), 0))
	x := c.specular.look(position, int(p.bounces))
	if x == nil || s.covering(position, int(p.bounces), x) != p {
		return
	}
	if gap := x.P.Sub(y.P).Dot(p.normal); gap*gap*p.density() > s.Tolerance*s.Tolerance { // it has met another surface, above or below
		return
	}
	if c.beginSpecularConnection(position, x.Incoming.Neg(), density, tested) {
		k.Bounces = int16(p.bounces)
		k.include(x, c.world.Chromatic)
		k.Value.Mul(&k.Value, &x.Throughput)
		c.weigh(1)
		c.add()
	}
}

// chanceOfConfirming is shadowRoulette for the ray through a pencil. It returns the probability of tracing it.
func (c *connector) chanceOfConfirming(p *Pencil, position geom.Vec2, density float32) float32 {
	if c.Plan.ShadowRoulette == 0 || !c.beginSpecularConnection(position, p.toCamera, density*p.throughput, 1) {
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
