package imageio

import (
	"io"

	"github.com/metrolight/metrolight/internal/imageio/internal/exr"
)

// EncodeEXR writes three float channels of linear sRGB as an OpenEXR file:
// scanlines of 32-bit floats, ZIP-compressed. Equal images give equal bytes.
func EncodeEXR(w io.Writer, m *Image) error {
	if err := m.checkEncodable(); err != nil {
		return err
	}
	return exr.Encode(w, m.Width, m.Height, m.Floats)
}
