package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// Every strategy must know whether a light pencil covers its path, to allow for that one in its weight.

// launch is what the first vertex of a light subpath keeps of its emitted ray, for the pencils.
type launch struct {
	solidAngle float32 // about, of the lights from there
	source     int32   // its index, or −1
	area       float32 // across the ray at that vertex, for each unit of the probability of emitting through it
}

// launchOf returns that of a ray that has reached a point.
func launchOf(s *pencil.LightSet, ray *light.Ray, at geom.Vec) launch {
	source := s.SourceOf(ray.Light)
	if source < 0 {
		return launch{source: -1}
	}
	return launch{source: int32(source), area: s.Sources[source].PDF(ray, at) / ray.EmissionPDF}
}

// pencilCountAt returns η, the sample count of finding a light subpath by a light sample through a pencil from its
// tip, as if that were a merge there. It is zero if no pencil covers the subpath, all of whose bounces must be specular.
func pencilCountAt(s *pencil.LightSet, p *Subpath) float32 {
	first, tip := p.Vertices[1], p.Tip()
	if first.launch.source < 0 || !tip.TakesCaustics() {
		return 0
	}
	covering, spread := s.Covering(int(first.launch.source), p.Chain())
	if covering == nil {
		return 0
	}
	return first.launch.area * spread * covering.Boost
}

// pencilCoversHit reports whether a pencil covers a camera subpath whose last segment has run into a light.
func pencilCoversHit(s *pencil.LightSet, p *Subpath, l *light.Light) bool {
	start := int(p.Tip().chainStart)
	if len(s.List) == 0 || start == 0 || start == p.Last-1 || !p.Vertices[start].TakesCaustics() {
		return false
	}
	source := s.SourceOf(l)
	if source < 0 {
		return false
	}
	covering, _ := s.Covering(source, pencil.Chain{
		First: p.Vertices[p.Last-1].P, Dir: p.Segment.Dir.Neg(), Bounces: p.Last - 1 - start,
		End: p.Vertices[start].landingFrom(p.Vertices[start+1].Incoming),
	})
	return covering != nil
}

// TakesCaustics reports whether v, which has been shaded, is a vertex that a light pencil may end at.
func (v *Vertex) TakesCaustics() bool { return v.Primitive != nil && !v.Fibre && v.BSDF.IsRough() }

// Landing returns where the subpath of v, which is on a surface, has met that.
func (v *Vertex) Landing() pencil.Landing { return v.landingFrom(v.Incoming.Neg()) }

// landingFrom returns where a ray would have, had it come from some direction.
func (v *Vertex) landingFrom(back geom.Vec) pencil.Landing {
	return pencil.Landing{P: v.P, Normal: v.Ng.Facing(back)}
}

// Chain describes a light subpath whose bounces are all specular, as pencils see it.
func (p *Subpath) Chain() pencil.Chain {
	first := p.Vertices[1]
	return pencil.Chain{First: first.P, Dir: first.Incoming, Bounces: p.Last - 1, End: p.Tip().Landing()}
}
