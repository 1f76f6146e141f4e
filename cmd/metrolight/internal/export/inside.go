package export

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render"
)

// Inside returns a picture with a layer for each part of its light, and for each map of its steps. It shares their memory.
func Inside(sum *render.Image, parts *render.Breakdown, maps []render.MutationMap) *imageio.Image {
	out := Image(sum)
	add := func(values []float32, name string, channels ...string) {
		for i := range channels {
			channels[i] = name + "." + channels[i]
		}
		out.Layers = append(out.Layers, imageio.Layer{Channels: channels, Values: values})
	}
	for _, d := range parts.Depths {
		add(d.Pix, fmt.Sprint("depth", d.Depth), "R", "G", "B")
	}
	for _, s := range parts.Strategies {
		add(s.Weighted.Pix, fmt.Sprintf("s%dt%d", s.S, s.T), "R", "G", "B")
		add(s.Unweighted.Pix, fmt.Sprintf("s%dt%d_unweighted", s.S, s.T), "R", "G", "B")
	}
	for _, m := range maps {
		add(m.Proposed, m.Kind+"_proposed", "Y")
		add(m.Accepted, m.Kind+"_accepted", "Y")
	}
	return out
}
