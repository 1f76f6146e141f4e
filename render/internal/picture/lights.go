package picture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// MaxLights is the most light groups that a picture keeps apart.
const MaxLights = 16

// lights are the films of the light groups. Each has a slot, which the faintest of the world's groups may share.
type lights struct {
	slotOf  []uint8        // by light.Group
	writers []*lightWriter // by thread
}

// KeepsLights reports whether p has a film for each light group.
func (p *Picture) KeepsLights() bool { return p.lights != nil }

// LightSlots returns the slot of each light.Group, and how many slots there are. There are none unless p KeepsLights.
func (p *Picture) LightSlots() (slotOf []uint8, slots int) {
	if p.lights == nil {
		return nil, 0
	}
	return p.lights.slotOf, len(p.lights.writers[0].films)
}

func (l *lights) splat(thread int, group light.Group, at geom.Vec2, c spectrum.RGB) {
	l.writers[thread].films[l.slotOf[group]].Splat(at, c)
}
