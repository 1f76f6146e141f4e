package exr

import (
	"cmp"
	"math"
	"runtime"
	"sync"
)

// An Image is the data window of a file: top row first, channels interleaved.
type Image struct {
	Width, Height int
	Channels      int // Y, YA, RGB or RGBA
	Values        []float32
	ToSRGB        *[9]float32 // nil if the colours are sRGB already
}

// Decode reads a single-part file of scanlines or tiles.
func Decode(data []byte) (*Image, error) {
	file := &cursor{data: data}
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	slots, chroma, err := h.chooseChannels()
	if err != nil {
		return nil, err
	}
	space, err := h.chromaticities.Space()
	if err != nil {
		return nil, Format.Malformed("%w", err)
	}
	chunks, err := h.readChunks(file)
	if err != nil {
		return nil, err
	}

	m := &Image{Width: h.window.Dx(), Height: h.window.Dy(), Channels: slots}
	m.Values = make([]float32, m.Width*m.Height*slots)
	if slots >= 3 {
		m.ToSRGB = space.ToSRGB
	}
	// Each worker takes a stretch of the chunks, so that the error is always that of the first bad one.
	errs := make([]error, min(runtime.GOMAXPROCS(0), len(chunks)))
	var workers sync.WaitGroup
	for i := range errs {
		workers.Go(func() { errs[i] = m.fill(h, chunks[i*len(chunks)/len(errs):(i+1)*len(chunks)/len(errs)]) })
	}
	workers.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	if chroma {
		m.chromaToRGB(h.channels, space.Luminance)
	}
	return m, nil
}

// fill unpacks chunks and puts each sample in its pixel.
func (m *Image) fill(h *header, chunks []chunk) error {
	u := &unpacker{header: h}
	for _, c := range chunks {
		raw, err := u.unpack(c)
		if err != nil {
			return err
		}
		for r := range h.runs(c.block) {
			size := r.count * r.kind.size()
			if r.slot != unused {
				r.kind.convert(m.Values[m.index(c.block.Min.X, r.y)+r.slot:], r.xStep*m.Channels, raw[:size])
			}
			raw = raw[size:]
		}
	}
	return nil
}

// index returns where a pixel starts in Values.
func (m *Image) index(x, y int) int { return (y*m.Width + x) * m.Channels }

// convert writes the value of each sample to every stride-th element of out.
func (t sampleType) convert(out []float32, stride int, samples []byte) {
	for i := range len(samples) / t.size() {
		switch t {
		case uintSample:
			out[i*stride] = float32(le.Uint32(samples[4*i:]))
		case halfSample:
			out[i*stride] = fromHalf(le.Uint16(samples[2*i:]))
		case floatSample:
			out[i*stride] = math.Float32frombits(le.Uint32(samples[4*i:]))
		}
	}
}

// fromHalf widens an IEEE 754 binary16 number.
func fromHalf(h uint16) float32 {
	sign, magnitude := uint32(h>>15)<<31, uint32(h&0x7fff)
	switch exponent := magnitude >> 10; exponent {
	case 0: // zero or subnormal
		return math.Float32frombits(sign | math.Float32bits(float32(magnitude)*0x1p-24))
	case 31: // infinity or NaN
		return math.Float32frombits(sign | magnitude<<13 | 0xff<<23)
	}
	return math.Float32frombits(sign | (magnitude<<13 + (127-15)<<23))
}
