package meshopt

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var le = binary.LittleEndian

// layouts describes the streams in testdata.
var layouts = map[string]Layout{
	"attributes0":   {300, 20, "ATTRIBUTES", ""},
	"attributes1":   {300, 20, "ATTRIBUTES", "NONE"},
	"triangles":     {312, 4, "TRIANGLES", ""},
	"indices":       {312, 2, "INDICES", ""},
	"octahedral4":   {32, 4, "ATTRIBUTES", "OCTAHEDRAL"},
	"octahedral8":   {32, 8, "ATTRIBUTES", "OCTAHEDRAL"},
	"quaternion8":   {32, 8, "ATTRIBUTES", "QUATERNION"},
	"color4":        {32, 4, "ATTRIBUTES", "COLOR"},
	"color8":        {32, 8, "ATTRIBUTES", "COLOR"},
	"exponential16": {32, 16, "ATTRIBUTES", "EXPONENTIAL"},
}

func stream(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name+".bin"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// decoded returns a stream's bytes as numbers of one type.
func decoded[T int8 | uint8 | int16 | uint16 | uint32 | float32](t *testing.T, name string) []T {
	t.Helper()
	data, err := Decode(stream(t, name), layouts[name])
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	numbers := make([]T, len(data)/binary.Size(T(0)))
	if _, err := binary.Decode(data, le, numbers); err != nil {
		t.Fatal(err)
	}
	return numbers
}

func TestAttributes(t *testing.T) {
	// Each four bytes suit another way of coding.
	var want []byte
	for n := range uint32(300) {
		want = le.AppendUint32(want, n*n%61<<13|n&1<<22)
		want = le.AppendUint16(le.AppendUint16(want, uint16(n*100)), uint16(60000-n*77))
		want = le.AppendUint32(le.AppendUint32(want, n*n*2654435761), 7)
		want = append(want, byte(n/9), byte(n), byte(n*n%5), byte(200*(1-min(n%40, 1))))
	}
	for _, name := range []string{"attributes0", "attributes1"} {
		if !bytes.Equal(decoded[byte](t, name), want) {
			t.Errorf("%s is not what was encoded", name)
		}
	}
}

func TestIndices(t *testing.T) {
	var strip, scattered, rising, falling []uint32
	for n := range uint32(20) {
		strip = append(strip, 2*n, 2*n+1, 2*n+2, 2*n+2, 2*n+1, 2*n+3)
		scattered = append(scattered, n*n*31%997, n*17%50, 60+n)
		rising = append(rising, 500, 600+n, 601+n)
		falling = append(falling, 700, 800-n, 799-n)
	}
	want := slices.Concat(strip, scattered, rising, falling, []uint32{0, 1, 2, 3, 4, 5, 6, 3, 1, 7, 900, 2})

	if got := decoded[uint16](t, "indices"); !slices.EqualFunc(got, want, func(g uint16, w uint32) bool { return uint32(g) == w }) {
		t.Errorf("the indices are %v, want %v", got, want)
	}
	got := decoded[uint32](t, "triangles")
	for i := 0; i < len(want); i += 3 {
		// The encoder may start a triangle at any corner.
		g, twice := got[i:i+3], slices.Repeat(want[i:i+3], 2)
		if !slices.Equal(g, twice[:3]) && !slices.Equal(g, twice[1:4]) && !slices.Equal(g, twice[2:5]) {
			t.Errorf("triangle %d is %v, want %v", i/3, g, twice[:3])
		}
	}
}

func TestFilters(t *testing.T) {
	unit := func(v []float64) { floats.Scale(1/floats.Norm(v, 2), v) }
	tangent := func(v []float64) { unit(v[:3]); v[3] = 1 }
	colour := func(v []float64) { floats.Mul(v, v) }
	rotation := func(v []float64) { // of the two that mean the same, the one whose largest part is positive
		if unit(v); floats.Max(v) < -floats.Min(v) {
			floats.Scale(-1, v)
		}
	}
	checkFilter[int8](t, "octahedral4", math.MaxInt8, 0.02, tangent)
	checkFilter[int16](t, "octahedral8", math.MaxInt16, 0.001, tangent)
	checkFilter[int16](t, "quaternion8", math.MaxInt16, 0.001, rotation)
	checkFilter[uint8](t, "color4", math.MaxUint8, 0.01, colour)
	checkFilter[uint16](t, "color8", math.MaxUint16, 0.001, colour)
	checkFilter[float32](t, "exponential16", 1, 0.0001, func([]float64) {})
}

// checkFilter compares a stream with what shape makes of a fixed series of numbers.
func checkFilter[T int8 | uint8 | int16 | uint16 | float32](t *testing.T, name string, one, tolerance float64, shape func([]float64)) {
	numbers := decoded[T](t, name)
	for n := range layouts[name].Count {
		var got, want [4]float64
		for k := range want {
			got[k], want[k] = float64(numbers[4*n+k])/one, math.Sin(float64((n+1)*(k+1)*(k+2)))
		}
		if shape(want[:]); !floats.EqualApprox(got[:], want[:], tolerance) {
			t.Errorf("%s: element %d is %.4f, want %.4f", name, n, got, want)
		}
	}
}

func TestDecodeSaysWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		name   string
		layout Layout
		want   string
	}{
		{"indices", Layout{312, 2, "POINTS", ""}, `mode "POINTS"`},
		{"indices", Layout{312, 3, "INDICES", ""}, "of 3 bytes"},
		{"indices", Layout{313, 2, "INDICES", ""}, "ends too soon"},
		{"indices", Layout{311, 2, "INDICES", ""}, "holds more"},
		{"indices", Layout{312, 2, "TRIANGLES", ""}, "byte 0xd1"},
		{"indices", Layout{312, 4, "INDICES", "COLOR"}, "cannot apply to INDICES"},
		{"triangles", Layout{311, 2, "TRIANGLES", ""}, "311 elements"},
		{"color4", Layout{32, 4, "ATTRIBUTES", "SEPIA"}, `filter "SEPIA"`},
		{"color4", Layout{32, 4, "ATTRIBUTES", "QUATERNION"}, "of 4 bytes"},
		{"color4", Layout{math.MaxInt, 4, "ATTRIBUTES", ""}, "cannot hold"},
		{"color4", Layout{-1, 4, "ATTRIBUTES", ""}, "cannot hold"},
		{"attributes1", Layout{256, 20, "ATTRIBUTES", ""}, "holds more"},
		{"attributes1", Layout{600, 20, "ATTRIBUTES", ""}, "ends too soon"},
	} {
		if _, err := Decode(stream(t, c.name), c.layout); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s as %v: got %v, want %q", c.name, c.layout, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for name, l := range layouts {
		f.Add(stream(f, name), l.Count, l.ByteStride, l.Mode, l.Filter)
	}
	f.Fuzz(func(t *testing.T, data []byte, count, stride int, mode, filter string) {
		if out, err := Decode(data, Layout{count, stride, mode, filter}); err == nil && len(out) != count*stride {
			t.Errorf("%d elements of %d bytes came to %d", count, stride, len(out))
		}
	})
}
