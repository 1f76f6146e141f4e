package imageio

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	tolerant "github.com/metrolight/metrolight/internal/imaging/imageio/internal/jpeg"
)

// transformError is how far two inverse cosine transforms, and the colours made of them, may differ:
// one step of luma and one of chroma make three of blue, and half a step covers the rounding of the comparison.
const transformError = 3.5 / 255

// salvage returns the picture in a file that Decode refuses for a cause.
func salvage(t *testing.T, data []byte, cause string) *Image {
	t.Helper()
	m, err := Salvage("", data)
	if err != nil {
		t.Fatal(err)
	}
	if m.Damage == nil || !strings.Contains(m.Damage.Error(), cause) {
		t.Fatalf("the damage is %v, want %q", m.Damage, cause)
	}
	checkError(t, "", data, ErrMalformed, cause)
	return m
}

func (m *Image) rows(from, to int) *Image {
	n := m.Width * m.Channels
	return &Image{Width: m.Width, Height: to - from, Channels: m.Channels, Bytes: m.Bytes[from*n : to*n]}
}

func TestOurJPEGDecoderAgreesWithTheLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bounds := image.Rect(0, 0, rapid.IntRange(1, 35).Draw(t, "width"), rapid.IntRange(1, 35).Draw(t, "height"))
		colour, grey := image.NewRGBA(bounds), image.NewGray(bounds)
		pattern := rapid.SliceOfN(rapid.Byte(), 1, 30).Draw(t, "pattern")
		for i := range colour.Pix {
			colour.Pix[i], grey.Pix[i/4] = pattern[i%len(pattern)], pattern[i/4%len(pattern)]
		}
		options := &jpeg.Options{Quality: rapid.IntRange(1, 100).Draw(t, "quality")}
		for _, src := range []image.Image{colour, grey} {
			data := encoded(t, func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, options) }, src)
			p, err := tolerant.Decode(data)
			if err != nil || p.Damage != nil {
				t.Fatalf("got %+v, %v", p, err)
			}
			checkImage(t, &Image{Width: p.Width, Height: p.Height, Channels: p.Channels, Bytes: p.Bytes}, decode(t, "", data), transformError)
		}
	})
}

// The two files have the same coefficients, and the library reads the sequential one.
func TestProgressiveJPEGWithRestartMarkers(t *testing.T) {
	checkImage(t, decodeFile(t, "testdata/progressive-restarts.jpg"), decodeFile(t, "testdata/restarts.jpg"), transformError)
}

// The wanted values are those of djpeg -nosmooth.
func TestJPEGWithOddSamplingFactors(t *testing.T) {
	m := decodeFile(t, "testdata/odd-sampling.jpg")
	for at, want := range map[image.Point][]uint8{{0, 0}: {40, 218, 124}, {13, 11}: {91, 170, 201}, {29, 20}: {154, 126, 125}, {42, 36}: {207, 40, 68}} {
		got := m.Bytes[3*(at.Y*m.Width+at.X):][:3]
		checkImage(t, &Image{Width: 1, Height: 1, Channels: 3, Bytes: got}, &Image{Width: 1, Height: 1, Channels: 3, Bytes: want}, transformError)
	}
}

func TestJPEGWithoutHuffmanTablesHasTheStandardOnes(t *testing.T) {
	data := readFile(t, "testdata/restarts.jpg")
	const comment = "\xff\xfe"
	checkImage(t, decode(t, "", bytes.ReplaceAll(data, []byte("\xff\xc4"), []byte(comment))), decode(t, "", data), transformError)
}

func TestJPEGThatLosesNoPixel(t *testing.T) {
	for _, name := range []string{"restarts.jpg", "progressive-restarts.jpg"} {
		data := readFile(t, "testdata/"+name)
		body := data[: len(data)-2 : len(data)-2]
		for cause, damaged := range map[string][]byte{
			"truncated before its end": body,
			"the file is truncated":    append(body, "\xff\xe1\x40\x00Exif"...),
			"second frame":             append(body, data...),
			"out of order":             bytes.Replace(data, []byte("\xff\xd1"), []byte("\xff\xd0"), 1),
		} {
			checkImage(t, salvage(t, damaged, cause), decode(t, "", data), transformError)
		}
	}
}

// The file has three rows of three units, each 16 pixels square, with a restart marker after each unit.
func TestJPEGTakesUpAgainAtARestartMarker(t *testing.T) {
	data := readFile(t, "testdata/restarts.jpg")
	whole, third, fifth := decode(t, "", data), bytes.Index(data, []byte("\xff\xd2")), bytes.Index(data, []byte("\xff\xd4"))
	m := salvage(t, slices.Concat(data[:third+4], data[fifth:]), "the coded data is damaged")
	checkImage(t, m.rows(0, 16), whole.rows(0, 16), transformError)
	checkImage(t, m.rows(32, 37), whole.rows(32, 37), transformError)

	m = salvage(t, data[:third+4], "truncated")
	checkImage(t, m.rows(0, 16), whole.rows(0, 16), transformError)
	checkImage(t, m.rows(36, 37), m.rows(16, 17), 0)
	if got, want := m.value(3*(36*m.Width+36)), whole.value(3*(12*m.Width+36)); math.Abs(got-want) > 0.1 {
		t.Errorf("what is lost has a red of %.2f, below blocks of %.2f", got, want)
	}
}

func TestProgressiveJPEGGainsDetailWithEveryScan(t *testing.T) {
	data := readFile(t, "testdata/progressive-restarts.jpg")
	whole, scans, last := decode(t, "", data), bytes.Split(data, []byte("\xff\xda")), 0.02
	for n := 2; n <= len(scans); n++ {
		m, err := Salvage("", bytes.Join(scans[:n], []byte("\xff\xda")))
		if err != nil {
			t.Fatal(err)
		}
		var meanSquare float64
		for i := range m.Bytes {
			difference := m.value(i) - whole.value(i)
			meanSquare += difference * difference / float64(len(m.Bytes))
		}
		if meanSquare >= last {
			t.Errorf("scan %d takes the error from %g to %g", n-1, last, meanSquare)
		}
		last = meanSquare
	}
}

func pngChunk(kind, content string) []byte {
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(content))), kind+content...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

func TestPNGThatLosesNoPixel(t *testing.T) {
	src := image.NewPaletted(image.Rect(0, 0, 3, 2), color.Palette{color.NRGBA{10, 20, 30, 40}, color.NRGBA{50, 60, 70, 255}})
	src.Pix[1], src.Pix[5] = 1, 1
	data := encoded[image.Image](t, png.Encode, src)
	at := func(kind string) int { return bytes.Index(data, []byte(kind)) - 4 }
	header, palette, alpha, pixels, end := data[:at("PLTE")], data[at("PLTE"):at("tRNS")], data[at("tRNS"):at("IDAT")], data[at("IDAT"):at("IEND")], data[at("IEND"):]
	stream := string(pixels[8 : len(pixels)-4])
	badSum := func(chunk []byte) []byte { return append(slices.Clone(chunk[:len(chunk)-4]), "oops"...) }
	for name, chunks := range map[string][][]byte{
		"no end":                {palette, alpha, pixels},
		"half an end":           {palette, alpha, pixels, end[:5]},
		"checksum of text":      {palette, alpha, badSum(pngChunk("tEXt", "a\x00b")), pixels, end},
		"checksum of pixels":    {palette, alpha, badSum(pixels), end},
		"checksum of stream":    {palette, alpha, pngChunk("IDAT", stream[:len(stream)-4]+"oops"), end},
		"alpha first":           {alpha, palette, pixels, end},
		"two palettes":          {palette, palette, alpha, pixels, end},
		"long palette":          {pngChunk("PLTE", string(palette[8:14])+"abc"), alpha, pixels, end},
		"text among the pixels": {palette, alpha, pngChunk("IDAT", stream[:5]), pngChunk("tEXt", "a\x00b"), pngChunk("IDAT", stream[5:]), end},
	} {
		t.Run(name, func(t *testing.T) {
			checkImage(t, salvage(t, slices.Concat(header, slices.Concat(chunks...)), "PNG"), decode(t, "", data), 0)
		})
	}
	checkImage(t, decode(t, "", append(slices.Clone(data), "trailing bytes"...)), decode(t, "", data), 0)

	shorter := slices.Clone(header[16 : len(header)-4])
	shorter[7]--
	surplus := slices.Concat(data[:8], pngChunk("IHDR", string(shorter)), data[len(header):])
	checkImage(t, salvage(t, surplus, "too much pixel data"), decode(t, "", data).rows(0, 1), 0)
}

func TestCutPNGRepeatsItsLastRow(t *testing.T) {
	src := image.NewGray(image.Rect(0, 0, 4, 6))
	for i := range src.Pix {
		src.Pix[i] = uint8(10 * i)
	}
	data := encoded[image.Image](t, (&png.Encoder{CompressionLevel: png.NoCompression}).Encode, src)
	const beforeRows, row = 4 + 2 + 5, 1 + 4 // the chunk's type, and the headers of the stream and of its block
	start := bytes.Index(data, []byte("IDAT")) + beforeRows
	want := fromGo(src)
	copy(want.Bytes[4*4:], slices.Repeat(src.Pix[3*4:4*4], 2))
	checkImage(t, salvage(t, data[:start+4*row+2], "PNG"), want, 0)
	if _, err := Salvage("", data[:start+row-1]); !IsUnreadable(err) {
		t.Errorf("a file with no whole row gives %v", err)
	}
}

// The picture is smooth, so a coarse one is near it. Passes that were left black would not be.
func TestCutInterlacedPNGIsCoarse(t *testing.T) {
	data := readFile(t, "testdata/interlaced.png")
	checkImage(t, salvage(t, data[:len(data)*3/4], "PNG").rows(0, 6), decode(t, "", data).rows(0, 6), 0.1)
}
