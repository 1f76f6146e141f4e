// Package lightgroups decides which of a world's groups of lights a picture keeps apart, and what they are called.
// That depends on neither the seed nor the integrator, so all the shards of a render agree.
package lightgroups

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"
	"unicode"

	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/probe"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

const (
	// Max is the most slots.
	Max = checkpoint.MaxLightGroups

	// Others is the name of the slot that the faintest groups share, if there are too many.
	Others = "others"

	longestName = 200 // in bytes, which leaves room for the rest of the name of an OpenEXR channel
)

// Slots are the groups that a picture keeps apart.
type Slots struct {
	Names []string
	Of    []uint8 // the slot of each light.Group
}

// LayerName returns a name as it can stand between the full stops in the name of a channel.
func LayerName(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == '.' || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, name)
	return strings.ToValidUTF8(name[:min(len(name), longestName)], "")
}

// group is one of a world's that gives some light.
type group struct {
	number int
	name   string
	chosen bool
	power  float64
}

// groupsOf returns those of a world, with layer names that all differ.
func groupsOf(w *world.World) (groups []group) {
	taken, repeats := map[string]bool{}, map[string]int{}
	for number, power := range w.Lights.GroupPowers(len(w.LightGroups)) {
		if power == 0 && (!w.Glows || number != int(w.GlowGroup)) {
			continue
		}
		stem := LayerName(w.LightGroups[number].Name)
		name := stem
		for taken[name] {
			repeats[stem]++
			name = fmt.Sprint(stem, "_", repeats[stem]+1)
		}
		taken[name], groups = true, append(groups, group{number, name, w.LightGroups[number].Chosen, power})
	}
	return groups
}

// Count returns how many slots Choose gives a world.
func Count(w *world.World) int { return min(max(len(groupsOf(w)), 1), Max) }

// Choose returns the slots for what a camera sees of a world, in the order of their names. If there are too many
// groups, it keeps apart those that the scene has chosen, and then those that give the picture most light. Others is then the last.
func Choose(w *world.World, c *camera.Camera, maxDepth int) Slots {
	groups := groupsOf(w)
	shares := len(groups) > Max || len(groups) == 0
	if len(groups) > Max {
		groups = slices.DeleteFunc(groups, func(g group) bool { return g.name == Others })
		sortByImportance(groups, levels(w, c, maxDepth))
		groups = groups[:Max-1]
	}
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	if slices.Sort(names); shares {
		names = append(names, Others)
	}
	slots, _ := Find(w, names)
	return slots
}

func levels(w *world.World, c *camera.Camera, maxDepth int) []float64 {
	plan := &path.Plan{MaxDepth: maxDepth}
	tuning.New(plan, tuning.Bidirectional)
	width, height := c.Size()
	return probe.New(&path.Scene{World: w, Camera: c, Lights: w.Lights}, image.Pt(int(width), int(height)), plan).GroupLevels(len(w.LightGroups))
}

func sortByImportance(groups []group, levels []float64) {
	slices.SortStableFunc(groups, func(a, b group) int {
		switch {
		case a.chosen == b.chosen:
			return cmp.Or(cmp.Compare(levels[b.number], levels[a.number]), cmp.Compare(b.power, a.power))
		case a.chosen:
			return -1
		}
		return 1
	})
}

// Find returns the slots that have the names which Choose once gave them. It is an error if some group has no place among them.
func Find(w *world.World, names []string) (Slots, error) {
	slots, others := Slots{Names: names, Of: make([]uint8, len(w.LightGroups))}, slices.Index(names, Others)
	for _, g := range groupsOf(w) {
		slot := slices.Index(names, g.name)
		if slot < 0 {
			if slot = others; slot < 0 {
				return Slots{}, fmt.Errorf("it has no light group for %q", g.name)
			}
		}
		slots.Of[g.number] = uint8(slot)
	}
	return slots, nil
}
