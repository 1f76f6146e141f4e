package imageio

import (
	"fmt"
	"image"
	"math"
)

// An Image holds pixels as their file stored them: top row first, channels
// interleaved, in exactly one of Bytes and Floats.
type Image struct {
	Width, Height int

	// Channels is 1 (Y), 2 (YA), 3 (RGB) or 4 (RGBA). Alpha is straight, except
	// from OpenEXR and from TIFF with associated alpha, which premultiply.
	Channels int

	Bytes  []uint8   // from files of up to 8 bits a channel
	Floats []float32 // from all others; 16-bit integers are scaled to [0, 1]

	// Encoded marks an integer format, whose colour is by default sRGB-encoded.
	Encoded bool

	// ToSRGB is the row-major matrix from the file's linear RGB to linear sRGB.
	// It is nil unless the file declares other chromaticities than sRGB's.
	ToSRGB *[9]float32

	// Damage is the first fault that [Salvage] forgave, or nil if the file is sound.
	Damage error

	// The rest is for writing, in the formats that have room for it. No decoder sets it.

	Alpha  []float32 // that the colours are premultiplied by, or nil for an opaque image
	Layers []Layer

	// A crop starts at Origin, within a whole picture whose size is Display.
	Origin, Display image.Point
}

// Linear returns the image as three float channels of linear sRGB, without its
// alpha. An image that is so already is returned itself, not copied.
func (m *Image) Linear() *Image {
	if m.isLinear() {
		return m
	}
	out := newFloats(m.Width, m.Height, 3)
	value := m.linearValues()
	for i := range m.Width * m.Height {
		at := i * m.Channels
		r := value(at)
		g, b := r, r
		if m.Channels >= 3 {
			g, b = value(at+1), value(at+2)
		}
		if t := m.ToSRGB; t != nil {
			r, g, b = t[0]*r+t[1]*g+t[2]*b, t[3]*r+t[4]*g+t[5]*b, t[6]*r+t[7]*g+t[8]*b
		}
		out.Floats[3*i], out.Floats[3*i+1], out.Floats[3*i+2] = r, g, b
	}
	return out
}

func (m *Image) isLinear() bool {
	return m.Channels == 3 && m.Bytes == nil && !m.Encoded && m.ToSRGB == nil
}

// linearValues returns a function that gives stored value i without its encoding.
func (m *Image) linearValues() func(i int) float32 {
	decode := func(x float32) float32 { return x }
	if m.Encoded {
		decode = SRGBToLinear
	}
	if m.Bytes == nil {
		return func(i int) float32 { return decode(m.Floats[i]) }
	}
	var table [256]float32
	for i := range table {
		table[i] = decode(float32(i) / 255)
	}
	return func(i int) float32 { return table[m.Bytes[i]] }
}

// SRGBToLinear undoes the sRGB transfer function (IEC 61966-2-1).
func SRGBToLinear(x float32) float32 {
	if x <= 0.04045 {
		return x / 12.92
	}
	return float32(math.Pow((float64(x)+0.055)/1.055, 2.4))
}

// LinearToSRGB applies the sRGB transfer function. It does not clamp.
func LinearToSRGB(x float32) float32 {
	if x <= 0.0031308 {
		return x * 12.92
	}
	return float32(1.055*math.Pow(float64(x), 1/2.4) - 0.055)
}

func newBytes(width, height, channels int) *Image {
	return &Image{Width: width, Height: height, Channels: channels, Bytes: make([]uint8, width*height*channels), Encoded: true}
}

func newFloats(width, height, channels int) *Image {
	return &Image{Width: width, Height: height, Channels: channels, Floats: make([]float32, width*height*channels)}
}

// floatRow returns row y of Floats.
func (m *Image) floatRow(y int) []float32 {
	n := m.Width * m.Channels
	return m.Floats[y*n:][:n]
}

// checkEncodable checks that the image is what the encoders write.
func (m *Image) checkEncodable() error {
	if !m.isLinear() || m.Width <= 0 || m.Height <= 0 || len(m.Floats) != 3*m.Width*m.Height {
		return fmt.Errorf("the %d×%d image is not three float channels of linear sRGB", m.Width, m.Height)
	}
	return nil
}
