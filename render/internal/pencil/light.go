package pencil

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/quadratic"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/lobes"
)

// Light maps the rays of a source that pass near a point to where they land on a rough surface.
type Light struct {
	// Rays are known by where they cross the plane through Start, across its Z, and by their tilt from the central ray there.
	Start       geom.Vec
	Across      geom.Frame
	Reach       float32 // of its cell in that plane
	Cell        ChartCell
	Source      *light.Source
	TiltedCells float32 // by how much of its cell's side a tilt may shift a ray on the chart

	// Where they land is measured in the tangent plane of the patch.
	Patch
	Tangent      geom.Frame
	Map          quadratic.Map
	Offset       geom.Vec2 // of the central ray
	TiltX, TiltY geom.Vec2 // what a tilt adds
	Tolerance    float32

	Lobes lobes.Chain
	Boost float32 // how much more often those windows lead along its chain than a light subpath goes there

	// These are the axial ray's, and serve to guess what a light sample is worth.
	ToLight       geom.Vec
	Transmittance float32
}

// Flux returns about what part of all the light that lamps emit goes through p.
func (p *Light) Flux() float32 {
	return p.Source.Share * p.Cell.Side * p.Cell.Side * p.Transmittance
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

// At returns the point that lies at some fractions of its sides.
func (c ChartCell) At(x, y float32) geom.Vec2 { return c.Low.AddScaled(geom.Vec2{X: x, Y: y}, c.Side) }

// Holds reports whether a point is in the cell, or within a margin that is a part of its side.
func (c ChartCell) Holds(u geom.Vec2, margin float32) bool {
	most := c.Side * (0.5 + margin)
	middle := c.At(0.5, 0.5)
	return geom.Abs(u.X-middle.X) <= most && geom.Abs(u.Y-middle.Y) <= most
}

// PointAt returns the point of the pencil's plane that has some coordinates.
func (p *Light) PointAt(u geom.Vec2) geom.Vec {
	return p.Start.AddScaled(p.Across.X, u.X).AddScaled(p.Across.Y, u.Y)
}

// Crossing returns the coordinates at which the line through a point along dir crosses that plane.
func (p *Light) Crossing(point, dir geom.Vec) geom.Vec2 {
	d := point.Sub(p.Start)
	return p.Across.InPlane(d.AddScaled(dir, -d.Dot(p.Across.Z)/dir.Dot(p.Across.Z)))
}

// Tilt returns that of a ray along dir through a point of that plane.
func (p *Light) Tilt(point, dir geom.Vec) geom.Vec2 {
	return p.Across.InPlane(dir.Sub(p.Source.Towards(point)))
}

// Shift returns where a ray with some tilt lands, if it passes through the start.
func (p *Light) Shift(tilt geom.Vec2) geom.Vec2 {
	return p.Offset.AddScaled(p.TiltX, tilt.X).AddScaled(p.TiltY, tilt.Y)
}

// Chain is the start of a light path: from a source to its first vertex, and on by specular bounces to a rough one.
type Chain struct {
	First, Dir geom.Vec // that vertex, and the direction in which the light comes to it
	Bounces    int
	End        Landing
}

// Miss returns how far from where the pencil expects it a chain ends, and the area over which the pencil
// spreads there the light of a unit of area across the first ray. That is zero if the pencil does not hold there at all.
func (p *Light) Miss(c Chain) (distance, area float32) {
	if p.Lobes.Bounces != c.Bounces || !p.Holds(c.End) {
		return 0, 0
	}
	u := p.Crossing(c.First, c.Dir)
	expected := p.Map.At(u).Add(p.Shift(p.Tilt(p.PointAt(u), c.Dir)))
	return expected.Sub(p.Tangent.InPlane(c.End.P.Sub(p.P))).Len(), p.Spread(u, c.Dir, c.End)
}

// Spread is the second result of Miss, for a ray along dir through u with some end.
func (p *Light) Spread(u geom.Vec2, dir geom.Vec, end Landing) float32 {
	return p.Map.Jacobian(u) / geom.Abs(dir.Dot(p.Across.Z)*end.Normal.Dot(p.Tangent.Z))
}

// ChartNode is a cell of a source's chart: four smaller ones, or some pencils, or nothing.
type ChartNode struct {
	Quarters     uint32 // the index of the first, or zero
	First, Count uint32 // of its pencils
}

// LightSet is the pencils of all the sources that have any. The zero value has none.
type LightSet struct {
	Sources []*light.Source
	Nodes   []ChartNode // a quadtree for each source, whose root has that source's index
	List    []Light
	Index   *hashgrid.Grid // of balls around their patches
}

// SourceOf returns the index of a light's source, or −1.
func (s *LightSet) SourceOf(l *light.Light) int {
	for i, source := range s.Sources {
		if source.Holds(l) {
			return i
		}
	}
	return -1
}

// Covering returns the first pencil of a source that covers a chain, or nil, and its spread there.
func (s *LightSet) Covering(source int, c Chain) (*Light, float32) {
	if c.Bounces > lobes.MaxBounces {
		return nil, 0
	}
	u, node := s.Sources[source].Chart(c.First), &s.Nodes[source]
	for node.Quarters != 0 {
		x, y := min(uint32(2*max(u.X, 0)), 1), min(uint32(2*max(u.Y, 0)), 1)
		u, node = geom.Vec2{X: 2*u.X - float32(x), Y: 2*u.Y - float32(y)}, &s.Nodes[node.Quarters+x+2*y]
	}
	for i := range node.Count {
		p := &s.List[node.First+i]
		if distance, area := p.Miss(c); area > 0 && distance < p.Tolerance {
			return p, area
		}
	}
	return nil, 0
}
