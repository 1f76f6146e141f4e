package imageio

import (
	"image/png"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/pngrepair"
)

// decodePNG gives the library a repaired copy of a file that it refuses.
func decodePNG(data []byte) (*Image, error) {
	m, damage := decodeSoundPNG(data)
	if damage == nil {
		return m, nil
	}
	repaired, ok := pngrepair.Repair(data)
	if !ok {
		return nil, damage
	}
	m, err := decodeSoundPNG(repaired.File)
	if err != nil {
		return nil, damage
	}
	m.spread(repaired.Cell.X, repaired.Cell.Y)
	m.Damage = damage
	return m, nil
}

func decodeSoundPNG(data []byte) (*Image, error) {
	const depthAt, colourTypeAt = 24, 25 // in the header chunk, which comes first
	const hasColour = 2
	if len(data) <= colourTypeAt {
		return nil, pngrepair.Format.MalformedAt(len(data), "the file is truncated")
	}
	density := fault.DeflateRatio * 8 / float64(max(data[depthAt], 1))
	src, err := library{pngrepair.Format, png.DecodeConfig, png.Decode, density}.read(data)
	if err != nil {
		return nil, err
	}
	m := fromGo(src)
	if m.Channels == 4 && data[colourTypeAt]&hasColour == 0 {
		// Go has no image type for grey with alpha, and widens it.
		m.Channels, m.Bytes, m.Floats = 2, greyAndAlpha(m.Bytes), greyAndAlpha(m.Floats)
	}
	return m, nil
}

// spread fills each cell of a grid with its top left pixel.
func (m *Image) spread(width, height int) {
	for y := range m.Height {
		for x := range m.Width {
			to, from := (y*m.Width+x)*m.Channels, ((y-y%height)*m.Width+x-x%width)*m.Channels
			if m.Bytes != nil {
				copy(m.Bytes[to:], m.Bytes[from:][:m.Channels])
			} else {
				copy(m.Floats[to:], m.Floats[from:][:m.Channels])
			}
		}
	}
}
