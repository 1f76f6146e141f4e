package imageio

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
)

// fromGo copies the values of one of Go's images. Go's decoders use the
// premultiplied types for files without alpha, and the others for files with it.
func fromGo(src image.Image) *Image {
	switch src := src.(type) {
	case *image.Gray:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 1}.bytes(1)
	case *image.Gray16:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 1}.words(1)
	case *image.RGBA:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 4}.bytes(colourChannels(!src.Opaque()))
	case *image.RGBA64:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 4}.words(colourChannels(!src.Opaque()))
	case *image.NRGBA:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 4}.bytes(4)
	case *image.NRGBA64:
		return plane{src.Pix, src.Stride, src.Rect.Size(), 4}.words(4)
	case *image.Paletted:
		return fromPalette(src)
	}
	rgba := image.NewRGBA(src.Bounds()) // for YCbCr and CMYK
	draw.Draw(rgba, rgba.Rect, src, rgba.Rect.Min, draw.Src)
	return fromGo(rgba)
}

func colourChannels(alpha bool) int {
	if alpha {
		return 4
	}
	return 3
}

// A plane is the layout that most of Go's image types share.
type plane struct {
	pix      []uint8
	stride   int
	size     image.Point
	channels int
}

// bytes copies the first channels of a plane of 8-bit values.
func (p plane) bytes(channels int) *Image {
	m := newBytes(p.size.X, p.size.Y, channels)
	out := m.Bytes
	for y := range m.Height {
		row := p.pix[y*p.stride:][:m.Width*p.channels]
		if channels == p.channels {
			out = out[copy(out, row):]
			continue
		}
		for ; len(row) > 0; row, out = row[p.channels:], out[channels:] {
			for c := range out[:channels] {
				out[c] = row[c]
			}
		}
	}
	return m
}

// words copies the first channels of a plane of big-endian 16-bit values.
func (p plane) words(channels int) *Image {
	m := newFloats(p.size.X, p.size.Y, channels)
	m.Encoded = true
	for y := range m.Height {
		row, out := p.pix[y*p.stride:], m.floatRow(y)
		for x := range m.Width {
			for c := range channels {
				out[x*channels+c] = float32(binary.BigEndian.Uint16(row[2*(x*p.channels+c):])) / 0xffff
			}
		}
	}
	return m
}

// fromPalette looks colours up itself, as premultiplying would lose those of transparent pixels.
func fromPalette(src *image.Paletted) *Image {
	var palette [256][4]uint8
	alpha := false
	for i, entry := range src.Palette[:min(len(src.Palette), len(palette))] {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		palette[i] = [4]uint8{c.R, c.G, c.B, c.A}
		alpha = alpha || c.A != 0xff
	}
	m := newBytes(src.Rect.Dx(), src.Rect.Dy(), colourChannels(alpha))
	out := m.Bytes
	for y := range m.Height {
		for _, index := range src.Pix[y*src.Stride:][:m.Width] {
			out = out[copy(out, palette[index][:m.Channels]):]
		}
	}
	return m
}

// fromVideo converts lossy WebP, whose Y′CbCr has the studio range of ITU-R
// BT.601 (black at 16, white at 235) where Go's color.YCbCr assumes JPEG's full
// range. alpha may be nil.
func fromVideo(src *image.YCbCr, alpha *image.NYCbCrA) *Image {
	round := func(x float32) uint8 { return uint8(min(max(int(x+0.5), 0), 255)) }
	m := newBytes(src.Rect.Dx(), src.Rect.Dy(), colourChannels(alpha != nil))
	for y := range m.Height {
		for x := range m.Width {
			c := src.YCbCrAt(x, y)
			luma, cb, cr := (float32(c.Y)-16)*(255.0/219), float32(c.Cb)-128, float32(c.Cr)-128
			out := m.Bytes[(y*m.Width+x)*m.Channels:]
			out[0], out[1], out[2] = round(luma+1.596*cr), round(luma-0.392*cb-0.813*cr), round(luma+2.017*cb)
			if alpha != nil {
				out[3] = alpha.A[alpha.AOffset(x, y)]
			}
		}
	}
	return m
}

// greyAndAlpha returns the first and last channels of RGBA values, or nil for none.
func greyAndAlpha[T uint8 | float32](rgba []T) []T {
	if rgba == nil {
		return nil
	}
	out := make([]T, len(rgba)/2)
	for i := 0; i < len(out); i += 2 {
		out[i], out[i+1] = rgba[2*i], rgba[2*i+3]
	}
	return out
}
