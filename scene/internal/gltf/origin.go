package gltf

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/scene/internal/survey"
)

// chooseOrigin returns what is to be taken off the coordinates of a model that lies far out.
func (r *reader) chooseOrigin(poses []*pose) survey.Point {
	var centres []survey.Point
	lo := survey.Point{math.MaxFloat64, math.MaxFloat64, math.MaxFloat64}
	hi := lo.Scale(-1)
	for _, p := range poses {
		if len(p.parts) == 0 {
			continue
		}
		half := survey.PointOf(p.box.Max).Sub(survey.PointOf(p.box.Min)).Scale(0.5)
		for _, place := range p.places {
			t := &place.toWorld
			centre := t.Point(survey.PointOf(p.box.Min).Add(half))
			for axis, middle := range centre {
				reach := math.Abs(t.X[axis])*half[0] + math.Abs(t.Y[axis])*half[1] + math.Abs(t.Z[axis])*half[2]
				lo[axis], hi[axis] = min(lo[axis], middle-reach), max(hi[axis], middle+reach)
			}
			centres = append(centres, centre)
		}
	}
	origin := survey.Origin(lo, hi)
	if camera := slices.IndexFunc(r.walked, func(i int) bool { return r.doc.Nodes[i].Camera != nil }); origin == (survey.Point{}) && camera >= 0 {
		origin = survey.OriginSeenFrom(r.states[r.walked[camera]].toWorld.Origin, centres)
	}
	return origin
}

// recentre moves the vertices of a mesh that lies far out in its own space, if its first place brings it
// back to the scene's origin: in single precision that sum would lose the detail. It returns what it took off.
func (p *pose) recentre(sceneOrigin survey.Point) survey.Point {
	const leastGain = 4
	toWorld, inner := p.places[0].toWorld, survey.Origin(survey.PointOf(p.box.Min), survey.PointOf(p.box.Max))
	if toWorld.Vector(inner).MaxAbs() <= leastGain*toWorld.Point(inner).Sub(sceneOrigin).MaxAbs() {
		return survey.Point{}
	}
	for i := range p.parts {
		m := *p.parts[i].shape.Mesh
		m.Positions = survey.Remainders(nil).Shift(m.Positions, inner)
		p.parts[i].shape.Mesh = &m
	}
	p.box.Min, p.box.Max = survey.PointOf(p.box.Min).Sub(inner).Rounded(), survey.PointOf(p.box.Max).Sub(inner).Rounded()
	return inner
}
