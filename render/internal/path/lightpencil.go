package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// A light pencil is to a small lamp what a Pencil is to the camera: the rays through one cell of the lamp's chart, as
// mirrors and glass bend them. It lets a camera vertex sample that lamp through the specular chain, which is manifold
// next-event estimation (Hanika, Droske and Fascione 2015). Newton's method runs on a polynomial that has been fitted
// to the chain, so it needs no rays and finds every chain that has a pencil. One ray from the lamp then confirms it.
//
// Whether a pencil covers a path depends on that path alone. So every strategy can tell, and allow for this one in its weight.

// LightPencil maps the rays of a source that pass near a point to where they land on a rough surface.
type LightPencil struct {
	// Rays are known by where they cross the plane through start, across its Z, and by their tilt from the central ray there.
	start       geom.Vec
	across      geom.Frame
	reach       float32 // of its cell in that plane
	cell        ChartCell
	source      *light.Source
	tiltedCells float32 // by how much of its cell's side a tilt may shift a ray on the chart

	// Where they land is measured in the tangent plane at centre, whose Z is on the side of the light.
	centre               geom.Vec
	tangent              geom.Frame
	landing              quadraticMap
	offset               geom.Vec2 // of the central ray
	tiltX, tiltY         geom.Vec2 // what a tilt adds
	thickness, tolerance float32

	chainWindows
	boost float32 // how much more often those windows lead along its chain than a light subpath goes there

	// These are the axial ray's, and serve to guess what a light sample is worth.
	toLight       geom.Vec
	transmittance float32
}

// Flux returns about what part of all the light that lamps emit goes through p.
func (p *LightPencil) Flux() float32 {
	return p.source.Share * p.cell.Side * p.cell.Side * p.transmittance
}

// ChartCell is a square of a source's chart.
type ChartCell struct {
	Low  geom.Vec2
	Side float32
}

// Quarter returns one of its four quarters.
func (c ChartCell) Quarter(i int) ChartCell {
	half := c.Side / 2
	return ChartCell{geom.Vec2{X: c.Low.X + half*float32(i&1), Y: c.Low.Y + half*float32(i>>1)}, half}
}

func (c ChartCell) at(x, y float32) geom.Vec2 { return c.Low.AddScaled(geom.Vec2{X: x, Y: y}, c.Side) }

// holds reports whether a point is in the cell, or within a margin that is a part of its side.
func (c ChartCell) holds(u geom.Vec2, margin float32) bool {
	most := c.Side * (0.5 + margin)
	middle := c.at(0.5, 0.5)
	return geom.Abs(u.X-middle.X) <= most && geom.Abs(u.Y-middle.Y) <= most
}

func inPlane(f *geom.Frame, v geom.Vec) geom.Vec2 { return geom.Vec2{X: v.Dot(f.X), Y: v.Dot(f.Y)} }

// pointAt returns the point of the pencil's plane that has some coordinates.
func (p *LightPencil) pointAt(u geom.Vec2) geom.Vec {
	return p.start.AddScaled(p.across.X, u.X).AddScaled(p.across.Y, u.Y)
}

// crossing returns the coordinates at which the line through a point along dir crosses that plane.
func (p *LightPencil) crossing(point, dir geom.Vec) geom.Vec2 {
	d := point.Sub(p.start)
	return inPlane(&p.across, d.AddScaled(dir, -d.Dot(p.across.Z)/dir.Dot(p.across.Z)))
}

// tilt returns that of a ray along dir through a point of that plane.
func (p *LightPencil) tilt(point, dir geom.Vec) geom.Vec2 {
	return inPlane(&p.across, dir.Sub(p.source.Towards(point)))
}

// shift returns where a ray with some tilt lands, if it passes through the start.
func (p *LightPencil) shift(tilt geom.Vec2) geom.Vec2 {
	return p.offset.AddScaled(p.tiltX, tilt.X).AddScaled(p.tiltY, tilt.Y)
}

// holds reports whether a vertex is on the pencil's patch of surface, if it is lit from some direction.
func (p *LightPencil) holds(v *Vertex, toLight geom.Vec) bool {
	return p.tangent.Z.Dot(v.Ng.Facing(toLight)) >= minNormalCosine && geom.Abs(v.P.Sub(p.centre).Dot(p.tangent.Z)) < p.thickness
}

// specularChain is the start of a light path: from a source to its first vertex, and on by specular bounces to a rough one.
type specularChain struct {
	first, dir geom.Vec // that vertex, and the direction in which the light comes to it
	bounces    int
	end        *Vertex
	toLight    geom.Vec // at the end
}

// miss returns how far from where the pencil expects it a chain ends, and the area over which the pencil
// spreads there the light of a unit of area across the first ray. That is zero if the pencil does not hold there at all.
func (p *LightPencil) miss(c *specularChain) (miss, spread float32) {
	if p.bounces != c.bounces || !p.holds(c.end, c.toLight) {
		return 0, 0
	}
	u := p.crossing(c.first, c.dir)
	expected := p.landing.at(u).Add(p.shift(p.tilt(p.pointAt(u), c.dir)))
	return expected.Sub(inPlane(&p.tangent, c.end.P.Sub(p.centre))).Len(), p.spread(u, c.dir, c.end)
}

// spread is the second result of miss, for a ray along dir through u that ends at v.
func (p *LightPencil) spread(u geom.Vec2, dir geom.Vec, v *Vertex) float32 {
	return p.landing.jacobian(u) / geom.Abs(dir.Dot(p.across.Z)*v.Ng.Dot(p.tangent.Z))
}

// ChartNode is a cell of a source's chart: four smaller ones, or some pencils, or nothing.
type ChartNode struct {
	Quarters     uint32 // the index of the first, or zero
	First, Count uint32 // of its pencils
}

// LightPencils are those of all the sources that have any. The zero value has none.
type LightPencils struct {
	Sources []*light.Source
	Nodes   []ChartNode // a quadtree for each source, whose root has that source's index
	List    []LightPencil
	Index   *hashgrid.Grid // of balls around their patches
}

// sourceOf returns the index of a light's source, or −1.
func (s *LightPencils) sourceOf(l *light.Light) int {
	for i, source := range s.Sources {
		if source.Holds(l) {
			return i
		}
	}
	return -1
}

// covering returns the first pencil of a source that covers a chain, or nil, and its spread there.
func (s *LightPencils) covering(source int, c *specularChain) (*LightPencil, float32) {
	if c.bounces > maxChainBounces {
		return nil, 0
	}
	u, node := s.Sources[source].Chart(c.first), &s.Nodes[source]
	for node.Quarters != 0 {
		x, y := min(uint32(2*max(u.X, 0)), 1), min(uint32(2*max(u.Y, 0)), 1)
		u, node = geom.Vec2{X: 2*u.X - float32(x), Y: 2*u.Y - float32(y)}, &s.Nodes[node.Quarters+x+2*y]
	}
	for i := range node.Count {
		p := &s.List[node.First+i]
		if miss, spread := p.miss(c); spread > 0 && miss < p.tolerance {
			return p, spread
		}
	}
	return nil, 0
}

// launch is what the first vertex of a light subpath keeps of its emitted ray, for the pencils.
type launch struct {
	solidAngle float32 // about, of the lights from there
	source     int32   // its index, or −1
	area       float32 // across the ray at that vertex, for each unit of the probability of emitting through it
}

// launchOf returns that of a ray that has reached a point.
func (s *LightPencils) launchOf(ray *light.Ray, at geom.Vec) launch {
	source := s.sourceOf(ray.Light)
	if source < 0 {
		return launch{source: -1}
	}
	return launch{source: int32(source), area: s.Sources[source].PDF(ray, at) / ray.EmissionPDF}
}

// countAt returns η, the sample count of finding a light subpath by a light sample through a pencil from its
// tip, as if that were a merge there. It is zero if no pencil covers the subpath, all of whose bounces must be specular.
func (s *LightPencils) countAt(p *Subpath) float32 {
	first, tip := p.Vertices[1], p.Tip()
	if first.launch.source < 0 || !tip.takesCaustics() {
		return 0
	}
	pencil, spread := s.covering(int(first.launch.source), &specularChain{first.P, first.Incoming, p.Last - 1, tip, tip.Incoming.Neg()})
	if pencil == nil {
		return 0
	}
	return first.launch.area * spread * pencil.boost
}

// coversHit reports whether a pencil covers a camera subpath whose last segment has run into a light.
func (s *LightPencils) coversHit(p *Subpath, l *light.Light) bool {
	start := int(p.Tip().chainStart)
	if len(s.List) == 0 || start == 0 || start == p.Last-1 || !p.Vertices[start].takesCaustics() {
		return false
	}
	source := s.sourceOf(l)
	if source < 0 {
		return false
	}
	pencil, _ := s.covering(source, &specularChain{
		p.Vertices[p.Last-1].P, p.Segment.Dir.Neg(), p.Last - 1 - start, p.Vertices[start], p.Vertices[start+1].Incoming,
	})
	return pencil != nil
}

// takesCaustics reports whether v, which has been shaded, is a vertex that a light pencil may end at.
func (v *Vertex) takesCaustics() bool { return v.Primitive != nil && !v.Fibre && v.BSDF.IsRough() }
