package exr

import (
	"fmt"
	"slices"
	"strings"
)

// unused is the slot of a channel that is not decoded.
const unused = -1

// A layout names the channels that make a decoded pixel, in order.
type layout []string

var (
	rgbLayout    = layout{"R", "G", "B"}
	chromaLayout = layout{"RY", "Y", "BY"}
)

// chooseChannels gives a slot to each channel that is part of the picture. It
// returns the number of slots, and whether they hold luminance and chroma.
func (h *header) chooseChannels() (slots int, chroma bool, err error) {
	prefix := h.layer()
	index := func(name string) int {
		return slices.IndexFunc(h.channels, func(c channel) bool { return strings.EqualFold(c.name, prefix+name) })
	}
	has := func(name string) bool { return index(name) >= 0 }

	var chosen layout
	switch {
	case len(h.channels) == 1:
		prefix, chosen = "", layout{h.channels[0].name}
	case slices.ContainsFunc(rgbLayout, has):
		chosen = rgbLayout
	case has("Y") && (has("RY") || has("BY")):
		chosen, chroma = chromaLayout, true
	case has("Y") && !has("X"):
		chosen = layout{"Y"}
	default:
		return 0, false, Format.Unsupported("channels %s: one set of R, G, B, or Y, is needed; choose with oiiotool --ch", h.channelNames())
	}
	if len(h.channels) > 1 && has("A") {
		chosen = slices.Concat(chosen, layout{"A"})
	}
	for slot, name := range chosen {
		if !has(name) {
			continue // a missing colour is zero
		}
		c := &h.channels[index(name)]
		if isChroma := chroma && (name == "RY" || name == "BY"); !isChroma && (c.xStep > 1 || c.yStep > 1) {
			return 0, false, Format.Unsupported("a subsampled channel %.40q", c.name)
		}
		c.slot = slot
	}
	return len(chosen), chroma, nil
}

// layer returns the prefix of the channels to read. That is none, unless every
// channel is in a layer and just one layer has a red channel.
func (h *header) layer() string {
	var coloured []string
	for _, c := range h.channels {
		dot := strings.LastIndexByte(c.name, '.')
		if dot < 0 {
			return ""
		}
		if strings.EqualFold(c.name[dot+1:], "R") {
			coloured = append(coloured, c.name[:dot+1])
		}
	}
	if len(coloured) != 1 {
		return ""
	}
	return coloured[0]
}

func (h *header) channelNames() string {
	const most = 12
	var names []string
	for _, c := range h.channels[:min(len(h.channels), most)] {
		names = append(names, fmt.Sprintf("%.40q", c.name))
	}
	if len(h.channels) > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}
