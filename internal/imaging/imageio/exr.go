package imageio

import (
	"io"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/exr"
)

func decodeEXR(data []byte) (*Image, error) {
	m, err := exr.Decode(data)
	if err != nil {
		return nil, err
	}
	return &Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Floats: m.Values, ToSRGB: m.ToSRGB}, nil
}

// EncodeEXR writes three float channels of linear sRGB as an OpenEXR file:
// scanlines of 32-bit floats, ZIP-compressed. Equal images give equal bytes.
func EncodeEXR(w io.Writer, m *Image) error {
	if err := m.checkEncodable(); err != nil {
		return err
	}
	return exr.Encode(w, m.Width, m.Height, m.Floats)
}
