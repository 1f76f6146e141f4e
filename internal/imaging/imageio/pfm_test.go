package imageio

import (
	"slices"
	"testing"
)

func TestPFM(t *testing.T) {
	const one, two = "\x00\x00\x80\x3f", "\x00\x00\x00\x40"
	for file, want := range map[string][]float32{
		"Pf\n1 2\n-1.0\n" + one + two:     {2, 1},
		"Pf\r\n1 2\r\n-1\r\n" + one + two: {2, 1},
		"PF 1 1 -3 " + one + two + one:    {3, 6, 3},
		"Pf\n1 1\n1\n\x3f\x80\x00\x00":    {1},
		"Pf\n1 1\n-1\n\n\x00\x80\x3f":     {1 + 10*0x1p-23}, // a pixel may start like white space
		"Pf\r1 1\r-1\r\n\x00\x80\x3f":     {1 + 10*0x1p-23},
	} {
		if m := decode(t, "a.pfm", []byte(file)); !slices.Equal(m.Floats, want) {
			t.Errorf("%q: got %v, want %v", file, m.Floats, want)
		}
	}
}

func TestPFMErrors(t *testing.T) {
	for file, cause := range map[string]string{
		"Pf\n-1 1\n-1\nabcd": "header",
		"Pf\n0 1\n-1\nabcd":  "0×1",
		"Pf\n1 1\n0\nabcd":   "scale",
		"Pf\n1 1\nnan\nabcd": "scale",
		"PF\n1 1\n-1\nabcd":  "4 bytes cannot hold 1×1",
	} {
		checkError(t, "a.pfm", []byte(file), ErrMalformed, cause)
	}
}
