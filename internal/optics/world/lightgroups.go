package world

import (
	"cmp"
	"fmt"

	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// LightGroup is some lights that go by one name.
type LightGroup struct {
	Name   string // which no other group has
	Chosen bool   // the scene has put lights in a group of that name, which is otherwise that of a light
}

// grouper sorts lights into groups. A light is in the group that the scene has chosen for it, or else in
// that of its name. One that has neither gets a group of its own, which is named after what it is.
type grouper struct {
	groups  []LightGroup
	named   map[string]light.Group
	unnamed []light.Group
	lamps   map[*model.Emission]light.Group // those of the unnamed that are area lights
}

func newGrouper() grouper {
	return grouper{named: map[string]light.Group{}, lamps: map[*model.Emission]light.Group{}}
}

func (g *grouper) add(name string) light.Group {
	g.groups = append(g.groups, LightGroup{Name: name})
	return light.Group(len(g.groups) - 1)
}

// of returns the group of a light that may have a chosen group and a name. If it has neither, it is called after its kind.
func (g *grouper) of(chosen, name, kind string) light.Group {
	if name = cmp.Or(chosen, name); name == "" {
		g.unnamed = append(g.unnamed, g.add(kind))
		return g.unnamed[len(g.unnamed)-1]
	}
	group, known := g.named[name]
	if !known {
		group = g.add(name)
		g.named[name] = group
	}
	g.groups[group].Chosen = g.groups[group].Chosen || chosen != ""
	return group
}

func (g *grouper) ofLight(l *model.Light) light.Group {
	switch l.Kind {
	case model.Sky: // one may light the scene while the camera sees another
		return g.of(l.Group, cmp.Or(l.Name, "sky"), "")
	case model.DistantLight:
		return g.of(l.Group, l.Name, "sun")
	}
	return g.of(l.Group, l.Name, "lamp")
}

// ofShape returns the group of a shape that emits. Shapes that share an Emission are one lamp.
func (g *grouper) ofShape(s *model.Shape) light.Group {
	group, known := g.lamps[s.Emission]
	if !known {
		group = g.of(s.Emission.Group, s.Emission.Name, cmp.Or(s.MaterialName, "lamp"))
		g.lamps[s.Emission] = group
	}
	return group
}

// finish returns the groups, with a number after each made-up name that is taken: "lamp", "lamp_2", and so on.
func (g *grouper) finish() []LightGroup {
	counts := map[string]int{}
	for _, group := range g.unnamed {
		kind := g.groups[group].Name
		for taken := true; taken; _, taken = g.named[g.groups[group].Name] {
			if counts[kind]++; counts[kind] > 1 {
				g.groups[group].Name = fmt.Sprint(kind, "_", counts[kind])
			}
		}
		g.named[g.groups[group].Name] = group
	}
	return g.groups
}
