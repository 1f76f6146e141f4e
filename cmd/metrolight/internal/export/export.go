// Package export turns a rendered picture into what the image encoders take.
package export

import (
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render"
)

// coverageChannel holds the alpha layer of a picture that shows its sky. Viewers would
// hide that sky behind a channel named A, and some behind any whose name ends so.
const coverageChannel = "alpha.Y"

// Image returns m with its layers, its light groups and its crop window. It shares m's memory.
func Image(m *render.Image) *imageio.Image {
	out := &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix, Origin: m.Origin, Display: m.FilmSize}
	for _, layer := range render.KnownLayers() {
		switch values := m.Layers[layer]; {
		case layer == render.Alpha && m.Transparent:
			out.Alpha = values
		case layer == render.Alpha && values != nil:
			out.Layers = append(out.Layers, imageio.Layer{Channels: []string{coverageChannel}, Values: values})
		case values != nil:
			out.Layers = append(out.Layers, imageio.Layer{Channels: layer.Channels(), Values: values, Attributes: m.Attributes(layer)})
		}
	}
	for _, group := range m.Lights {
		out.Layers = append(out.Layers, imageio.Layer{Channels: group.Channels(), Values: group.Pix})
	}
	return out
}
