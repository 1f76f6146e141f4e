package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// A failer is a test, or one run of a property test.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func decode(t failer, name string, data []byte) *Image {
	t.Helper()
	m, err := Decode(name, data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return m
}

func decodeFile(t *testing.T, path string) *Image {
	t.Helper()
	return decode(t, path, readFile(t, path))
}

func (m *Image) value(i int) float64 {
	if m.Bytes != nil {
		return float64(m.Bytes[i]) / 255
	}
	return float64(m.Floats[i])
}

// checkImage compares sizes and stored values. One NaN matches another.
func checkImage(t failer, got, want *Image, tolerance float64) {
	t.Helper()
	if got.Width != want.Width || got.Height != want.Height || got.Channels != want.Channels {
		t.Fatalf("got %d×%d×%d, want %d×%d×%d", got.Width, got.Height, got.Channels, want.Width, want.Height, want.Channels)
	}
	for i := range want.Width * want.Height * want.Channels {
		a, b := got.value(i), want.value(i)
		if same := a == b || math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b); !same {
			pixel := i / want.Channels
			t.Fatalf("pixel (%d, %d), channel %d: got %g, want %g", pixel%want.Width, pixel/want.Width, i%want.Channels, a, b)
		}
	}
}

// checkError checks that decoding fails with an error of one kind that mentions cause.
func checkError(t *testing.T, name string, data []byte, kind error, cause string) {
	t.Helper()
	if _, err := Decode(name, data); !errors.Is(err, kind) || !strings.Contains(err.Error(), cause) {
		t.Errorf("%s: got %v, want %v with %q", name, err, kind, cause)
	}
}

func encoded[M any](t failer, encode func(io.Writer, M) error, m M) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := encode(&file, m); err != nil {
		t.Fatalf("%v", err)
	}
	return file.Bytes()
}

// samples returns a small sound file of every kind, by name.
func samples(t testing.TB) map[string][]byte {
	t.Helper()
	src := image.NewRGBA(image.Rect(0, 0, 9, 5))
	for i := range src.Pix {
		src.Pix[i] = uint8(i) | uint8(i%4/3*255)
	}
	files := map[string][]byte{
		"a.png":       encoded[image.Image](t, png.Encode, src),
		"a.bmp":       encoded[image.Image](t, bmp.Encode, src),
		"a.jpg":       encoded(t, func(w io.Writer, m *image.RGBA) error { return jpeg.Encode(w, m, nil) }, src),
		"a.tif":       encoded(t, func(w io.Writer, m *image.RGBA) error { return tiff.Encode(w, m, nil) }, src),
		"a.pfm":       encoded(t, EncodePFM, fromGo(src).Linear()),
		"a.exr":       encoded(t, EncodeEXR, fromGo(src).Linear()),
		"runs.hdr":    []byte(hdrStart + "-Y 1 +X 8\n" + hdrRuns),
		"flat.hdr":    []byte(hdrStart + "+X 1 +Y 3\n\x80\x40\x20\x81\x01\x01\x01\x02"),
		"raw.tga":     tgaFile(tgaHeader{Type: tgaColour, Width: 2, Height: 1, Bits: 16}, "abcd"),
		"palette.tga": tgaFile(tgaHeader{Type: tgaPaletted + tgaRLE, HasPalette: 1, PaletteLength: 2, PaletteBits: 32, Width: 2, Height: 2, Bits: 8}, "bgraBGRA\x82\x01\x00\x00"),
	}
	for _, pattern := range []string{"testdata/*.exr", "testdata/*.webp", "testdata/*.jpg", "testdata/*.png"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			files[filepath.Base(path)] = readFile(t, path)
		}
	}
	return files
}

func TestContentDecidesTheFormat(t *testing.T) {
	for name, data := range samples(t) {
		if filepath.Ext(name) != ".tga" {
			checkImage(t, decode(t, "misnamed.tga", data), decode(t, name, data), 0)
		}
	}
	decode(t, `TEXTURES\WOOD.TGA`, samples(t)["raw.tga"])
}

func TestFilesThatAreNotImages(t *testing.T) {
	checkError(t, "a.png", nil, ErrMalformed, "empty")
	checkError(t, "a.png", []byte("<html>404</html>"), ErrMalformed, `PNG: at byte 0: the file starts with "<html>40"`)
	checkError(t, "a.tga", []byte("version https://git-lfs.github.com/spec/v1\n"), ErrMalformed, "Git LFS")
	checkError(t, "a.png", []byte("GIF89a"), ErrUnsupported, "GIF")
	checkError(t, "a.xcf", []byte("gimp xcf"), ErrUnsupported, "those read are PNG, JPEG")
}

// A cut may spare the picture, by falling in a smaller mip level for instance, but must never change it.
func TestTruncatedFilesAreMalformed(t *testing.T) {
	for name, data := range samples(t) {
		whole := decode(t, name, data)
		for n := 0; n < len(data); n += 1 + n/100 {
			if m, err := Decode(name, data[:n:n]); err == nil {
				checkImage(t, m, whole, 0)
			} else if !errors.Is(err, ErrMalformed) {
				t.Errorf("%s cut to %d bytes: %v", name, n, err)
			}
		}
	}
}

func TestDeclaredSizesTakeNoMemory(t *testing.T) {
	const side = 16000
	files, le, be := samples(t), binary.LittleEndian, binary.BigEndian
	patch := func(name, after string, value []byte) []byte {
		data := files[name]
		copy(data[bytes.Index(data, []byte(after))+len(after):], value)
		return data
	}
	header := patch("a.png", "IHDR", be.AppendUint64(nil, side<<32|side))
	be.PutUint32(header[29:], crc32.ChecksumIEEE(header[12:29]))
	patch("a.tif", "\x00\x01\x03\x00\x01\x00\x00\x00", le.AppendUint16(nil, side))
	window := le.AppendUint64(make([]byte, 8), side<<32|side)

	for name, data := range map[string][]byte{
		"a.png":     header,
		"a.jpg":     patch("a.jpg", "\xff\xc0\x00\x11\x08", be.AppendUint32(nil, side<<16|side)),
		"a.bmp":     patch("a.bmp", "\x28\x00\x00\x00", le.AppendUint64(nil, side<<32|side)),
		"a.tif":     patch("a.tif", "\x01\x01\x03\x00\x01\x00\x00\x00", le.AppendUint16(nil, side)),
		"lines.exr": patch("a.exr", "dataWindow\x00box2i\x00\x10\x00\x00\x00", window),
		"tiles.exr": patch("zip-ripmap.exr", "dataWindow\x00box2i\x00\x10\x00\x00\x00", window),
		"a.pfm":     []byte("PF\n16000 16000\n-1\nabcd"),
		"a.hdr":     []byte(hdrStart + "-Y 16000 +X 16000\nabcd"),
		"a.tga":     tgaFile(tgaHeader{Type: tgaColour + tgaRLE, Width: side, Height: side, Bits: 24}, "abcd"),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		checkError(t, name, data, ErrMalformed, "truncated")
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%s took %d bytes", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
	checkError(t, "wide.pfm", []byte("PF\n65537 1\n-1\n"), ErrUnsupported, "limit")
	checkError(t, "large.pfm", []byte("PF\n16385 16384\n-1\n"), ErrUnsupported, "limit")
}

func TestTransparentPixelsKeepTheirColour(t *testing.T) {
	one := image.Rect(0, 0, 1, 1)
	want := &Image{Width: 1, Height: 1, Channels: 4, Bytes: []uint8{10, 20, 30, 0}}
	for _, src := range []image.Image{
		image.NewPaletted(one, color.Palette{color.NRGBA{10, 20, 30, 0}}),
		&image.NRGBA{Pix: want.Bytes, Stride: 4, Rect: one},
		&image.NRGBA64{Pix: []uint8{10, 10, 20, 20, 30, 30, 0, 0}, Stride: 8, Rect: one},
	} {
		m := decode(t, "a.png", encoded(t, png.Encode, src))
		if checkImage(t, m, want, 1e-7); !m.Encoded {
			t.Errorf("%T is not marked as encoded", src)
		}
	}
}

// Both files hold four columns each of black, white and half-transparent
// (200, 100, 50), as cwebp writes them.
func TestWebP(t *testing.T) {
	for name, tolerance := range map[string]float64{"lossless.webp": 0, "lossy.webp": 3} {
		m := decodeFile(t, "testdata/"+name)
		for i, want := range []float64{0, 0, 0, 255, 255, 255, 255, 255, 200, 100, 50, 128} {
			if got := m.Bytes[(i/4*4+2)*m.Channels+i%4]; math.Abs(float64(got)-want) > tolerance {
				t.Errorf("%s: value %d is %d, want %g", name, i, got, want)
			}
		}
	}
	checkError(t, "a.webp", []byte("RIFF\x16\x00\x00\x00WEBPVP8X\x0a\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00"), ErrUnsupported, "animation")
}

func TestLibraryPanicsBecomeErrors(t *testing.T) {
	broken := library{format: bmpFormat, config: func(io.Reader) (image.Config, error) { panic("out of range") }}
	if _, err := broken.read(nil); !errors.Is(err, ErrMalformed) {
		t.Errorf("got %v", err)
	}
}
