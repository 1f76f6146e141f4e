// Package export turns a rendered picture into what the image encoders take.
package export

import (
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render"
)

// Image returns m with its layers and its crop window. It shares m's memory.
func Image(m *render.Image) *imageio.Image {
	out := &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix, Origin: m.Origin, Display: m.FilmSize}
	for _, layer := range render.AllLayers() {
		switch values := m.Layers[layer]; {
		case layer == render.Alpha && m.Transparent:
			out.Alpha = values
		case values != nil:
			out.Layers = append(out.Layers, imageio.Layer{Channels: layer.Channels(), Values: values})
		}
	}
	return out
}
