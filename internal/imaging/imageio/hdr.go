package imageio

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/gamut"
)

const hdrFormat fault.Format = "Radiance HDR"

var (
	hdrBlankLine  = regexp.MustCompile(`\n\r?\n`)
	hdrPixelKind  = regexp.MustCompile(`\nFORMAT=[ \t]*(\S{0,40})`)
	hdrResolution = regexp.MustCompile(`^([-+][XY]) +(\d{1,9}) +([-+][XY]) +(\d{1,9}) *\r?\n`)

	errHDRTruncated = errors.New("the file is truncated")
	errHDRRun       = errors.New("a run does not fit the scanline")
)

// An hdrHeader describes a picture in the format of Greg Ward's "Real Pixels"
// (Graphics Gems II): three 8-bit mantissas and a shared exponent.
type hdrHeader struct {
	lines, length int // how many scanlines, and of how many pixels
	order         scanOrder
	space         gamut.Space
}

func decodeHDR(data []byte) (*Image, error) {
	h, at, err := readHDRHeader(data)
	if err != nil {
		return nil, err
	}
	// Runs can pack a scanline into a few bytes, so memory is taken only as scanlines prove to be there.
	var rgbe []byte
	for y := range h.lines {
		rgbe = slices.Grow(rgbe, 4*h.length)[:4*h.length*(y+1)]
		used, err := readHDRLine(rgbe[4*h.length*y:], data[at:])
		if err != nil {
			return nil, hdrFormat.MalformedAt(at, "scanline %d of %d: %w", y+1, h.lines, err)
		}
		at += used
	}

	var units [256]float32 // an exponent of zero means black
	for e := 1; e < len(units); e++ {
		units[e] = float32(math.Ldexp(1, e-128-8))
	}
	m := newFloats(h.length, h.lines, 3)
	if h.order.byColumns {
		m.Width, m.Height = m.Height, m.Width
	}
	m.ToSRGB = h.space.ToSRGB
	for stored, at := range h.order.pixels(m) {
		pixel := rgbe[4*stored:][:4]
		for c := range 3 {
			m.Floats[at+c] = float32(pixel[c]) * units[pixel[3]]
		}
	}
	return m, nil
}

// readHDRHeader reads lines of variables, a blank line and the resolution, and
// returns the offset of the pixels.
func readHDRHeader(data []byte) (h hdrHeader, at int, err error) {
	blank := hdrBlankLine.FindIndex(data)
	if blank == nil {
		return h, 0, hdrFormat.MalformedAt(len(data), "no blank line ends the header")
	}
	if kind := hdrPixelKind.FindSubmatch(data[:blank[0]]); kind != nil && string(kind[1]) != "32-bit_rle_rgbe" {
		if string(kind[1]) != "32-bit_rle_xyze" {
			return h, 0, hdrFormat.Unsupported("pixel format %q", kind[1])
		}
		if h.space, err = gamut.XYZ.Space(); err != nil {
			return h, 0, err
		}
	}
	at = blank[1]
	fields := hdrResolution.FindSubmatch(data[at:])
	if fields == nil || fields[1][1] == fields[3][1] {
		return h, 0, hdrFormat.MalformedAt(at, "the resolution is not of the form -Y height +X width")
	}
	h.lines, _ = strconv.Atoi(string(fields[2]))
	h.length, _ = strconv.Atoi(string(fields[4]))
	h.order = scanOrder{
		rightToLeft: bytes.Contains(fields[0], []byte("-X")),
		bottomToTop: bytes.Contains(fields[0], []byte("+Y")),
		byColumns:   fields[1][1] == 'X',
	}
	return h, at + len(fields[0]), hdrFormat.CheckSize(h.length, h.lines)
}

// readHDRLine fills a scanline from the start of data, and returns the bytes used.
func readHDRLine(line, data []byte) (int, error) {
	// The mark of run-length coding by channel, which no normalised pixel starts with.
	length := len(line) / 4
	if length < 8 || length > 0x7fff || len(data) < 4 || data[0] != 2 || data[1] != 2 || data[2] >= 128 {
		return readHDRPixels(line, data)
	}
	if int(data[2])<<8|int(data[3]) != length {
		return 0, errors.New("its length is not that in the header")
	}
	at := 4
	for channel := range 4 {
		for x := 0; x < length; {
			if at >= len(data) {
				return 0, errHDRTruncated
			}
			// A count above 128 repeats one byte; any other is of bytes to copy.
			count, size, step := int(data[at]), int(data[at]), 1
			if count > 128 {
				count, size, step = count-128, 1, 0
			}
			if count == 0 || x+count > length {
				return 0, errHDRRun
			}
			if at+size >= len(data) {
				return 0, errHDRTruncated
			}
			for i := range count {
				line[4*(x+i)+channel] = data[at+1+i*step]
			}
			x, at = x+count, at+1+size
		}
	}
	return at, nil
}

// readHDRPixels reads a scanline of whole pixels. One with mantissas of 1, 1, 1
// repeats the pixel before; several such in a row are the bytes of one count.
func readHDRPixels(line, data []byte) (at int, err error) {
	for filled, shift := 0, 0; filled < len(line); at += 4 {
		if at+4 > len(data) {
			return 0, errHDRTruncated
		}
		pixel := data[at : at+4]
		if string(pixel[:3]) != "\x01\x01\x01" {
			filled, shift = filled+copy(line[filled:], pixel), 0
			continue
		}
		count := int(pixel[3]) << shift
		if filled == 0 || shift > 16 || filled+4*count > len(line) {
			return 0, errHDRRun
		}
		for range count {
			filled += copy(line[filled:], line[filled-4:filled])
		}
		shift += 8
	}
	return at, nil
}
