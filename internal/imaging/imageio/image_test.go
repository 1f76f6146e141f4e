package imageio

import (
	"bytes"
	"io"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func pixel(values ...float32) *Image {
	return &Image{Width: 1, Height: 1, Channels: len(values), Floats: values}
}

func TestSRGB(t *testing.T) {
	for encoded, linear := range map[float32]float64{0: 0, 0.02: 0.00154799, 0.5: 0.21404114, 1: 1} {
		if got := SRGBToLinear(encoded); math.Abs(float64(got)-linear) > 1e-7 {
			t.Errorf("SRGBToLinear(%g) = %g, want %g", encoded, got, linear)
		}
		if got := LinearToSRGB(float32(linear)); math.Abs(float64(got-encoded)) > 1e-6 {
			t.Errorf("LinearToSRGB(%g) = %g, want %g", linear, got, encoded)
		}
	}
}

func TestLinear(t *testing.T) {
	const mid = 0.21404114
	for name, c := range map[string]struct{ m, want *Image }{
		"grey":           {pixel(2), pixel(2, 2, 2)},
		"alpha":          {pixel(1, 2, 3, 0.5), pixel(1, 2, 3)},
		"encoded floats": {&Image{Width: 1, Height: 1, Channels: 2, Floats: []float32{0.5, 0}, Encoded: true}, pixel(mid, mid, mid)},
		"encoded bytes":  {&Image{Width: 1, Height: 1, Channels: 3, Bytes: []uint8{0, 51, 255}, Encoded: true}, pixel(0, 0.03310477, 1)},
		"linear bytes":   {&Image{Width: 1, Height: 1, Channels: 3, Bytes: []uint8{0, 51, 255}}, pixel(0, 0.2, 1)},
	} {
		t.Run(name, func(t *testing.T) { checkImage(t, c.m.Linear(), c.want, 1e-7) })
	}
}

var encoders = map[string]func(io.Writer, *Image) error{"a.exr": EncodeEXR, "a.pfm": EncodePFM}

func TestEncodersRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := newFloats(rapid.IntRange(1, 9).Draw(t, "width"), rapid.IntRange(1, 40).Draw(t, "height"), 3)
		bits := rapid.SliceOfN(rapid.Uint32(), 1, 100).Draw(t, "bits")
		for i := range m.Floats {
			m.Floats[i] = math.Float32frombits(bits[i%len(bits)])
		}
		for name, encode := range encoders {
			data := encoded(t, encode, m)
			back := decode(t, name, data)
			checkImage(t, back, m, 0)
			if !bytes.Equal(encoded(t, encode, m), data) {
				t.Fatalf("%s: the same image gave other bytes", name)
			}
		}
	})
}

func TestEncodersReportFailure(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	for name, encode := range encoders {
		if encode(io.Discard, pixel(1, 2, 3, 4)) == nil || encode(io.Discard, newFloats(0, 0, 3)) == nil {
			t.Errorf("%s: an unfit image was written", name)
		}
		if encode(closed, pixel(1, 2, 3)) == nil {
			t.Errorf("%s: a failed write was not reported", name)
		}
	}
}
