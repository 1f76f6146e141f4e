package imageio

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"maps"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/exr"
)

func decodeEXR(data []byte) (*Image, error) {
	m, err := exr.Decode(data)
	if err != nil {
		return nil, err
	}
	return &Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Floats: m.Values, ToSRGB: m.ToSRGB}, nil
}

// A Layer is further numbers for each pixel of an Image, with its channels interleaved.
type Layer struct {
	Channels []string // their full names, such as "albedo.R"
	Values   []float32

	Attributes map[string]string // what the file's header says of it, by name
}

// EncodeEXR writes three float channels of linear sRGB, with their Alpha and Layers, as an OpenEXR file:
// scanlines of 32-bit floats, ZIP-compressed. Equal images give equal bytes.
func EncodeEXR(w io.Writer, m *Image) error {
	if err := m.checkEncodable(); err != nil {
		return err
	}
	layers := append([]Layer{{Channels: []string{"R", "G", "B"}, Values: m.Floats}}, m.Layers...)
	if m.Alpha != nil {
		layers = append(layers, Layer{Channels: []string{"A"}, Values: m.Alpha})
	}
	var channels []exr.Channel
	texts := map[string]string{}
	for _, l := range layers {
		maps.Copy(texts, l.Attributes)
		if len(l.Values) != len(l.Channels)*m.Width*m.Height {
			return fmt.Errorf("the channels %q do not fit a %d×%d image", l.Channels, m.Width, m.Height)
		}
		for i, name := range l.Channels {
			channels = append(channels, exr.Channel{Name: name, Values: l.Values[i:], Stride: len(l.Channels)})
		}
	}
	size := image.Pt(m.Width, m.Height)
	return exr.Encode(w, image.Rectangle{Max: size}.Add(m.Origin), image.Rectangle{Max: cmp.Or(m.Display, size)}, channels, texts)
}
