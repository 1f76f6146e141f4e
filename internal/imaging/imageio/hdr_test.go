package imageio

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const (
	hdrStart = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"
	// hdrRuns is a scanline of eight pixels: (1, 0.5, 0) six times, then (1, 0.5, 0.25) and (1, 0.5, 1).
	hdrRuns = "\x02\x02\x00\x08" + "\x88\x80" + "\x88\x40" + "\x86\x00\x02\x20\x80" + "\x88\x81"
)

func TestHDRRuns(t *testing.T) {
	want := append(slices.Repeat([]float32{1, 0.5, 0}, 6), 1, 0.5, 0.25, 1, 0.5, 1)
	for _, header := range []string{hdrStart + "-Y 1 +X 8\n", "#?RGBE\r\n# no format\r\nEXPOSURE=2\r\n\r\n-Y 1 +X 8\r\n"} {
		if m := decode(t, "a.hdr", []byte(header+hdrRuns)); !slices.Equal(m.Floats, want) {
			t.Errorf("after %q: got %v", header, m.Floats)
		}
	}
}

func TestHDRRepeatsEqualFlatPixels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 999).Draw(t, "repeats")
		header := fmt.Appendf(nil, "%s-Y 1 +X %d\n", hdrStart, n+1)
		pixel := []byte{0x80, rapid.Byte().Draw(t, "g"), rapid.Byte().Draw(t, "b"), rapid.Byte().Draw(t, "e")}
		repeated := slices.Concat(header, pixel, []byte{1, 1, 1, byte(n), 1, 1, 1, byte(n >> 8)})
		flat := slices.Concat(header, bytes.Repeat(pixel, n+1))
		checkImage(t, decode(t, "a.hdr", repeated), decode(t, "a.hdr", flat), 0)
	})
}

func TestHDROrientations(t *testing.T) {
	const unit = "\x00\x00\x88" // makes the red mantissa the value
	pixels := strings.Join(strings.Split("abcdef", ""), unit) + unit
	for resolution, want := range map[string]string{
		"-Y 2 +X 3": "abcdef", "-Y 2 -X 3": "cbafed", "+Y 2 +X 3": "defabc", "+Y 2 -X 3": "fedcba",
		"+X 3 -Y 2": "acebdf", "-X 3 -Y 2": "ecafdb", "+X 3 +Y 2": "bdface", "-X 3 +Y 2": "fdbeca",
	} {
		m := decode(t, "a.hdr", []byte(hdrStart+resolution+"\n"+pixels))
		var got []byte
		for pixel := range slices.Chunk(m.Floats, 3) {
			got = append(got, byte(pixel[0]))
		}
		if string(got) != want || m.Width != 3 {
			t.Errorf("%s: got %s, %d wide; want %s, 3 wide", resolution, got, m.Width, want)
		}
	}
}

func TestHDRInXYZ(t *testing.T) {
	m := decode(t, "a.hdr", []byte("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n\x00\x80\x00\x81"))
	checkImage(t, m.Linear(), pixel(-1.5372, 1.8758, -0.2040), 5e-4) // the middle column of IEC 61966-2-1's matrix
}

func TestHDRErrors(t *testing.T) {
	for body, cause := range map[string]string{
		"-Y 1 +Y 8\n":                         "at byte 35: the resolution",
		"-Y 1 +X 9\n" + hdrRuns:               "its length",
		"-Y 2 +X 8\n" + hdrRuns:               "scanline 2 of 2: the file is truncated",
		"-Y 1 +X 8\n\x02\x02\x00\x08\x89\x00": "does not fit",
		"-Y 1 +X 8\n\x02\x02\x00\x08\x00\x00": "does not fit",
		"-Y 1 +X 2\n\x01\x01\x01\x02":         "does not fit",
		"-Y 1 +X 2\nrgbe\x01\x01\x01\x02":     "does not fit",
	} {
		checkError(t, "a.hdr", []byte(hdrStart+body), ErrMalformed, cause)
	}
	checkError(t, "a.hdr", []byte("#?RADIANCE\nFORMAT=ascii\n\n"), ErrUnsupported, `"ascii"`)
}
