package imageio

import (
	"bytes"
	"encoding/binary"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// ramps is the picture in the files that testdata/make_exr.cpp writes.
func ramps() *Image {
	m := newFloats(22, 38, 3)
	for i := range m.Width * m.Height {
		x, y := float32(i%m.Width), float32(i/m.Width)
		copy(m.Floats[3*i:], []float32{1 + x/16, 1 + y/32, 2 - (x+y)/64})
	}
	return m
}

// DWA keeps alpha exactly, and these colours to within about 1%.
func TestDWAIsCloseToWhatWasSaved(t *testing.T) {
	want := newFloats(22, 38, 4)
	for i, pixel := range slices.Collect(slices.Chunk(ramps().Floats, 3)) {
		copy(want.Floats[4*i:], append(pixel, 0.5))
	}
	checkImage(t, decodeFile(t, "testdata/dwaa.exr"), want, 0.03)
}

func TestEXRFromTheReferenceLibrary(t *testing.T) {
	for _, name := range []string{"rle", "piz-upwards", "piz-float", "pxr24-float", "zip-ripmap"} {
		t.Run(name, func(t *testing.T) { checkImage(t, decodeFile(t, "testdata/"+name+".exr"), ramps(), 0) })
	}
}

// Chroma is filtered, and has no samples in the last row and column, so only the
// inside is held tightly: a shift of half a pixel would be an error of 0.02 there.
func TestEXRLuminanceAndChroma(t *testing.T) {
	inside := func(m *Image) *Image {
		out := newFloats(m.Width-8, m.Height-8, 3)
		for y := range out.Height {
			copy(out.floatRow(y), m.floatRow(y + 4)[3*4:])
		}
		return out
	}
	for _, name := range []string{"chroma-piz", "chroma-pxr24", "chroma-zips"} {
		t.Run(name, func(t *testing.T) {
			m := decodeFile(t, "testdata/"+name+".exr")
			checkImage(t, m, ramps(), 0.1)
			checkImage(t, inside(m), inside(ramps()), 0.005)
		})
	}
}

// pack lays out strings, and numbers in little-endian order.
func pack(parts ...any) (out []byte) {
	for _, part := range parts {
		if text, ok := part.(string); ok {
			part = []byte(text)
		}
		out, _ = binary.Append(out, binary.LittleEndian, part)
	}
	return out
}

func attribute(name, kind string, value []byte) []byte {
	return pack(name+"\x00"+kind+"\x00", int32(len(value)), value)
}

// exrPixel returns a file of one pixel, in which the named channels hold 1, 2, 3 and so on.
func exrPixel(names string, attributes ...[]byte) []byte {
	var list, values []byte
	for i, name := range strings.Fields(names) {
		list, values = pack(list, name+"\x00", []int32{2, 0, 1, 1}), pack(values, float32(i+1))
	}
	header := pack("v/1\x01", int32(2), attribute("channels", "chlist", pack(list, "\x00")),
		attribute("compression", "compression", []byte{0}), attribute("dataWindow", "box2i", make([]byte, 16)),
		slices.Concat(attributes...), "\x00")
	return pack(header, int64(len(header)+8), int32(0), int32(len(values)), values)
}

func TestEXRChannels(t *testing.T) {
	for names, want := range map[string]*Image{
		"height":                       pixel(1),
		"A":                            pixel(1),
		"A Y":                          pixel(2, 1),
		"A B G R Z":                    pixel(4, 3, 2, 1),
		"b g r":                        pixel(3, 2, 1),
		"G R":                          pixel(2, 1, 0),
		"Albedo.R B G R":               pixel(4, 3, 2),
		"Depth.Z View.B View.G View.R": pixel(4, 3, 2),
	} {
		t.Run(names, func(t *testing.T) { checkImage(t, decode(t, "a.exr", exrPixel(names)), want, 0) })
	}
	checkError(t, "a.exr", exrPixel("X Y Z"), ErrUnsupported, `channels "X", "Y", "Z"`)
	checkError(t, "a.exr", exrPixel("left.R right.R"), ErrUnsupported, `"left.R", "right.R"`)
}

func chromaticities(xy ...float32) []byte {
	return attribute("chromaticities", "chromaticities", pack(xy))
}

func TestEXRChromaticities(t *testing.T) {
	wide := decode(t, "a.exr", exrPixel("R Z", chromaticities(0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.329)))
	checkImage(t, wide, pixel(1, 0, 0), 0)
	checkImage(t, wide.Linear(), pixel(1.6605, -0.1246, -0.0182), 1e-4) // BT.2020's red, from ITU-R BT.2407

	if m := decode(t, "a.exr", exrPixel("R Z", chromaticities(0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.31271, 0.32902))); m.ToSRGB != nil {
		t.Errorf("sRGB is converted by %v", *m.ToSRGB)
	}
}

func TestEXRErrors(t *testing.T) {
	window := func(corners ...int32) []byte { return attribute("dataWindow", "box2i", pack(corners)) }
	flip := func(name string, at int) []byte {
		data := readFile(t, "testdata/"+name)
		data[len(data)+at] ^= 1
		return data
	}
	unfinished := exrPixel("Y")
	clear(unfinished[len(unfinished)-20:])
	for cause, data := range map[string][]byte{
		"no channels":             exrPixel(""),
		"alphabetical":            exrPixel("R G B"),
		"no dataWindow":           bytes.Replace(exrPixel("Y"), []byte("dataWindow"), []byte("dataWINDOW"), 1),
		`has type "box2f"`:        exrPixel("Y", attribute("dataWindow", "box2f", make([]byte, 16))),
		"dataWindow is too short": exrPixel("Y", window(0, 0)),
		"the size is -1×1":        exrPixel("Y", window(2, 0, 0, 0)),
		"position [5]":            exrPixel("Y", window(0, 5, 0, 5)),
		"cannot stand for 8":      exrPixel("Y", window(0, 0, 1, 0)),
		"do not span":             exrPixel("R Z", chromaticities(0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.3, 0.3)),
		"chunk 1 of 1 is missing": unfinished,
		"damaged ZIP chunk":       flip("zip-ripmap.exr", -1),
		"damaged PXR24 chunk":     flip("pxr24-float.exr", -1),
	} {
		checkError(t, "a.exr", data, ErrMalformed, cause)
	}
}

func TestEXRVersions(t *testing.T) {
	for word, cause := range map[int32]string{0x802: "deep data", 0x1802: "deep data", 0x1002: "multi-part", 0x2002: "flags 0x2000", 3: "version 3"} {
		checkError(t, "a.exr", pack("v/1\x01", word, exrPixel("Y")[8:]), ErrUnsupported, cause)
	}
}

func BenchmarkDecodeEXR(b *testing.B) {
	for _, name := range []string{"Rec709.exr", "WideColorGamut.exr", "GammaChart.exr", "half-tiled-rle.exr"} {
		b.Run(name, func(b *testing.B) {
			data := readFile(b, filepath.Join(testenv.Shared(b, "formats/exr"), name))
			for b.Loop() {
				b.SetBytes(4 * int64(len(decode(b, name, data).Floats)))
			}
		})
	}
}

func BenchmarkEncodeEXR(b *testing.B) {
	path := testenv.Shared(b, "scenes/veach-ajar/reference-a.pfm")
	m := decode(b, path, readFile(b, path))
	b.SetBytes(4 * int64(len(m.Floats)))
	for b.Loop() {
		if err := EncodeEXR(io.Discard, m); err != nil {
			b.Fatal(err)
		}
	}
}
