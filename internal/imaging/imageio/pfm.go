package imageio

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

const pfmFormat fault.Format = "PFM"

// pfmHeader matches the kind (colour or grey), the width, the height and the
// scale, and the one character of white space that comes before the pixels.
var pfmHeader = regexp.MustCompile(`^P([Ff])\s+(\d{1,9})\s+(\d{1,9})\s+(\S{1,64})\s`)

// decodePFM reads a Portable Float Map: rows from the bottom up, little-endian
// if the scale is negative. As in pbrt, values are multiplied by |scale|.
func decodePFM(data []byte) (*Image, error) {
	header := pfmHeader.FindSubmatch(data)
	if header == nil {
		return nil, pfmFormat.MalformedAt(0, "the header is not PF or Pf, a width, a height and a scale")
	}
	channels := 3
	if header[1][0] == 'f' {
		channels = 1
	}
	width, _ := strconv.Atoi(string(header[2]))
	height, _ := strconv.Atoi(string(header[3]))
	scale, err := strconv.ParseFloat(string(header[4]), 32)
	if err != nil || scale == 0 || math.IsNaN(scale) || math.IsInf(scale, 0) {
		return nil, pfmFormat.Malformed("the scale %q is not a finite number other than zero", header[4])
	}
	start := len(header[0])
	if err := pfmFormat.CheckData(width, height, len(data)-start, 1/float64(4*channels)); err != nil {
		return nil, err
	}
	// After a carriage return, only the length tells a line feed from the first byte of a pixel.
	if data[start-1] == '\r' && data[start] == '\n' && len(data)-start > 4*width*height*channels {
		start++
	}

	var order binary.ByteOrder = binary.BigEndian
	if scale < 0 {
		order, scale = binary.LittleEndian, -scale
	}
	m := newFloats(width, height, channels)
	for y := height - 1; y >= 0; y-- {
		row := m.floatRow(y)
		for i := range row {
			row[i] = float32(scale) * math.Float32frombits(order.Uint32(data[start:]))
			start += 4
		}
	}
	return m, nil
}

// EncodePFM writes three float channels of linear sRGB as a little-endian Portable Float Map.
func EncodePFM(w io.Writer, m *Image) error {
	if err := m.checkEncodable(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "PF\n%d %d\n-1\n", m.Width, m.Height)
	for y := m.Height - 1; y >= 0; y-- {
		if err := binary.Write(out, binary.LittleEndian, m.floatRow(y)); err != nil {
			return err
		}
	}
	return out.Flush()
}
