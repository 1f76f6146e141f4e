package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Channel says which number to take from an image.
type Channel uint8

// The channels. In a grey image, Red, Green, Blue, Mean and Luminance are all the grey.
const (
	Red Channel = iota
	Green
	Blue
	Alpha // linear whatever the encoding, and one if the image has none
	Mean  // of red, green and blue

	// Auto is pbrt-v4's rule. An RGBA image that is not opaque gives its alpha,
	// decoded as its colour would be, and any other gives Mean. With Nearest, it is Red.
	Auto

	Luminance // of the colour, taken as linear sRGB
)

// Float returns one channel of m as a texture.
func (m Image) Float(c Channel) *Float {
	if c == Alpha {
		m.Encoding = Linear
	}
	t := &floatImage{texels: newTexels(&m, m.Encoding), scale: m.Scale, invert: m.Invert}
	switch {
	case c == Alpha && t.isOpaque():
		return ConstantFloat(t.adjust(1))
	case c == Alpha:
		t.offset = t.Channels - 1
	case t.Channels < 3 || c == Auto && m.Nearest:
		t.offset = 0
	case c == Auto && !t.isOpaque():
		t.offset = int(Alpha)
	case c == Auto || c == Mean:
		t.mean = true
	case c == Luminance:
		t.luminance = true
	default:
		t.offset = int(c)
	}
	return t.node()
}

type floatImage struct {
	*texels
	offset                  int // of the channel within a texel, unless mean or luminance is set
	scale                   float32
	mean, luminance, invert bool
}

func (t *floatImage) node() *Float { return &Float{kind: imageMap, cost: 1, image: t} }

func (t *floatImage) eval(s *geom.Surface) float32 {
	if t.mean {
		return t.adjust(t.rgb(s).Mean())
	}
	if t.luminance {
		return t.adjust(t.rgb(s).Luminance())
	}
	return t.adjust(t.channel(s, t.offset))
}

func (t *floatImage) adjust(x float32) float32 {
	if x *= t.scale; t.invert {
		return geom.Clamp(1-x, 0, geom.Far)
	}
	return x
}
