package texture

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// texels looks values up in an image. The pixels stay as their file stored
// them, shared by every texture that uses them, and are decoded as they are read.
type texels struct {
	imageio.Image
	mapping      Mapping
	wrapS, wrapT Wrap
	nearest      bool

	green, blue int           // the offsets of those channels from red: zero in a grey image
	decode8     *[256]float32 // for Bytes
	decode16    []float32     // for Floats that came from encoded integers
}

func newTexels(m *Image, e Encoding) *texels {
	t := &texels{Image: *m.Pixels, mapping: m.Mapping, wrapS: m.WrapS, wrapT: m.WrapT, nearest: m.Nearest}
	if t.Channels >= 3 {
		t.green, t.blue = 1, 2
	}
	if t.Bytes != nil {
		t.decode8 = (*[256]float32)(e.decoder(256))
	} else if t.Encoded && e != Linear {
		t.decode16 = e.decoder(1 << 16)
	}
	return t
}

// A footprint is the four texels around a point: where each starts, and its weight.
type footprint struct {
	offsets [4]int
	weights [4]float32
}

// locate finds the footprint of s. Texel centres are at half-integers, and t = 0 is the bottom row.
func (t *texels) locate(f *footprint, s *geom.Surface) {
	st := t.mapping.at(s)
	x, dx := split(st.X*float32(t.Width) - 0.5)
	y, dy := split((1-st.Y)*float32(t.Height) - 0.5)
	if t.nearest {
		dx, dy = geom.Floor(dx+0.5), geom.Floor(dy+0.5)
	}
	x0, x1, left, right := t.wrapS.pair(x, t.Width, dx)
	y0, y1, top, bottom := t.wrapT.pair(y, t.Height, dy)
	y0, y1 = y0*t.Width, y1*t.Width
	n, o, w := t.Channels, &f.offsets, &f.weights
	o[0], o[1], o[2], o[3] = (y0+x0)*n, (y0+x1)*n, (y1+x0)*n, (y1+x1)*n
	w[0], w[1], w[2], w[3] = top*left, top*right, bottom*left, bottom*right
}

// blend returns the weighted sum of one channel over a footprint.
func (t *texels) blend(f *footprint, channel int) float32 {
	o, w := &f.offsets, &f.weights
	if d := t.decode8; d != nil {
		b := t.Bytes[channel:]
		return (w[0]*d[b[o[0]]] + w[1]*d[b[o[1]]]) + (w[2]*d[b[o[2]]] + w[3]*d[b[o[3]]])
	}
	return (w[0]*t.float(o[0]+channel) + w[1]*t.float(o[1]+channel)) +
		(w[2]*t.float(o[2]+channel) + w[3]*t.float(o[3]+channel))
}

// float returns entry i of Floats, decoded. One that is not finite counts as zero.
func (t *texels) float(i int) float32 {
	x := t.Floats[i]
	if t.decode16 != nil {
		return t.decode16[uint16(x*math.MaxUint16+0.5)]
	}
	if x-x != 0 {
		return 0
	}
	return x
}

// value returns entry i of the pixels, decoded.
func (t *texels) value(i int) float32 {
	if t.decode8 != nil {
		return t.decode8[t.Bytes[i]]
	}
	return t.float(i)
}

// channel returns one channel at s.
func (t *texels) channel(s *geom.Surface, channel int) float32 {
	var f footprint
	t.locate(&f, s)
	return t.blend(&f, channel)
}

// rgb returns the colour channels at s.
func (t *texels) rgb(s *geom.Surface) spectrum.RGB {
	var f footprint
	t.locate(&f, s)
	r := t.blend(&f, 0)
	if t.green == 0 {
		return spectrum.RGB{R: r, G: r, B: r}
	}
	return spectrum.RGB{R: r, G: t.blend(&f, 1), B: t.blend(&f, 2)}
}

// isOpaque reports whether the image has no alpha, or an alpha of one throughout.
func (t *texels) isOpaque() bool {
	if t.Channels%2 == 1 {
		return true
	}
	for i := range t.Width * t.Height {
		if t.value((i+1)*t.Channels-1) != 1 {
			return false
		}
	}
	return true
}
