package ies_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/scene/internal/ies"
)

// even is all that follows the tilt, for a lamp of 10 candelas with the factors 2, 3 and 1.1.
const even = "\n1 1000 2 2 1 1 2 0 0 0\n3 1.1 20\n0 180\n0\n10 10\n"

func TestEveryEditionHasItsFactors(t *testing.T) {
	for start, want := range map[string]float32{
		"A lamp of 1986\nwith TILT= in its text\nTILT=NONE": 66,
		"IESNA91\n[TEST] 1\nTILT=NONE":                      66,
		"IESNA:LM-63-1995\r\n[TEST] 1\r\nTILT = none\r":     60,
		"IESNA:LM-63-2002\n[MORE] 1 2 3\nTILT=NONE":         60,
		"IES:LM-63-2019\nTILT=INCLUDE\n1\n2\n0,90\n.5,1":    30,
	} {
		p, err := ies.Read("a.ies", []byte(start+even+"END\n"))
		if err != nil {
			t.Fatal(err)
		}
		if got := p.Table.Candela[0][0] * p.Tilt.Factor(0); !geomtest.Close(got, want, 1e-6) || len(p.Warnings) > 0 {
			t.Errorf("%q has %v candelas, want %v; warnings: %v", start, got, want, p.Warnings)
		}
	}
}

func TestTiltInAFileOfItsOwn(t *testing.T) {
	if p, err := ies.Read("a.ies", []byte("TILT=metal halide.tlt \r"+even)); err != nil || p.TiltFile != "metal halide.tlt" {
		t.Fatalf("got %+v, %v", p, err)
	}
	tilt, err := ies.ReadTilt("a.tlt", []byte("1 3  0 30 90  1 0.9 0.6"))
	if err != nil {
		t.Fatal(err)
	}
	for degrees, want := range map[float32]float32{-5: 1, 0: 1, 15: 0.95, 30: 0.9, 70: 0.7, 120: 0.6} {
		if got := tilt.Factor(degrees); !geomtest.Close(got, want, 1e-6) {
			t.Errorf("the factor at %v degrees is %v, want %v", degrees, got, want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"TILT", "TITL"}:       "a.ies: no line starts with TILT=",
		{"NONE", ""}:           "a.ies:1:6: TILT= must be followed by",
		{"NONE", "INCLUDE"}:    "a.ies:2:10: a tilt angle must be greater than the one before, but 2 follows 2",
		{"10 10", "10"}:        "a.ies:7:1: the file ends where an intensity should be",
		{"10 10", "10 nan"}:    `a.ies:6:4: an intensity must be a finite number, not "nan"`,
		{"10 10", "10 1e30"}:   "candelas is too great",
		{"2 2 1 1", "2 1e9 1"}: "a.ies:2:10: the number of vertical angles must be a whole number",
		{"2 1 1 2", "2 1 4 2"}: "a.ies:2:14: the photometric type must be 1, 2 or 3, not 4",
		{"2 1 1 2", "2 1 2 2"}: "a.ies:5:1: photometric type 2 needs two horizontal angles",
		{"1000 2", "1000 -2"}:  "the candela multiplier must be positive",
		{"0 180", "0 190"}:     "a.ies:4:3: a vertical angle must be from 0 to 180 degrees",
		{"2 1 1 2 0 0 0\n3 1.1 20\n0 180\n0", "2 2 1 2 0 0 0\n3 1.1 20\n0 180\n0 45 1 1"}: "the horizontal angles run from 0 to 45",

		{"10 10", "10 10 7"}: "a.ies:6:7: there are more numbers",
		{"10 10", "10 -1"}:   "a.ies:6:4: an intensity is negative",
		{"3 1.1", "0 1.1"}:   "a.ies:3:1: the ballast factor is zero",
	} {
		p, err := ies.Read("a.ies", []byte(strings.Replace("TILT=NONE"+even, change[0], change[1], 1)))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("with %q the message is %q, want %q", change[1], got, want)
		}
	}
}

// layout is a range of angles, with the other angles at which its symmetry gives the same intensity.
type layout struct {
	system               photometry.System
	vertical, horizontal [2]float64
	twins                func(v, h float64) [][2]float64
}

var layouts = []layout{
	{photometry.TypeC, [2]float64{0, 90}, [2]float64{0, 0}, func(v, _ float64) [][2]float64 { return [][2]float64{{v, 77}, {v, 200}} }},
	{photometry.TypeC, [2]float64{90, 180}, [2]float64{0, 90}, func(v, h float64) [][2]float64 { return [][2]float64{{v, -h}, {v, 180 - h}, {v, 180 + h}} }},
	{photometry.TypeC, [2]float64{0, 180}, [2]float64{0, 180}, func(v, h float64) [][2]float64 { return [][2]float64{{v, -h}} }},
	{photometry.TypeC, [2]float64{0, 180}, [2]float64{90, 270}, func(v, h float64) [][2]float64 { return [][2]float64{{v, 180 - h}} }},
	{photometry.TypeC, [2]float64{0, 180}, [2]float64{0, 300}, nil},
	{photometry.TypeC, [2]float64{0, 180}, [2]float64{0, 360}, nil},
	{photometry.TypeB, [2]float64{-90, 90}, [2]float64{-90, 90}, nil},
	{photometry.TypeB, [2]float64{0, 90}, [2]float64{0, 90}, func(v, h float64) [][2]float64 { return [][2]float64{{-v, h}, {v, -h}, {-v, -h}} }},
	{photometry.TypeA, [2]float64{-90, 90}, [2]float64{0, 90}, func(v, h float64) [][2]float64 { return [][2]float64{{v, -h}} }},
}

// direction turns +z by a vertical and a horizontal angle, in the order that a goniometer of the system does.
func direction(system photometry.System, v, h float64) geom.Vec {
	first, second := geom.Rotation(float32(v), geom.Vec{Y: 1}), geom.Rotation(float32(h), geom.Vec{X: 1})
	switch system {
	case photometry.TypeC:
		second = geom.Rotation(float32(h), geom.Vec{Z: 1})
	case photometry.TypeB:
		first, second = second, first
	}
	return second.Vector(first.Vector(geom.Vec{Z: 1}))
}

// In the middle of any cell of the grid, and wherever the symmetry repeats it, the intensity is the mean of its corners.
func TestAWrittenTableIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := rapid.SampledFrom(layouts).Draw(t, "layout")
		grid := func(span [2]float64) (angles []float64) {
			if span[0] == span[1] {
				return span[:1]
			}
			n := rapid.IntRange(2, 6).Draw(t, "angles")
			for i := range n {
				angles = append(angles, span[0]+(span[1]-span[0])*math.Pow(float64(i)/float64(n-1), 1.3))
			}
			return angles
		}
		vs, hs := grid(l.vertical), grid(l.horizontal)
		candelas := rapid.SliceOfN(rapid.Float64Range(1, 9), len(vs)*len(hs), len(vs)*len(hs)).Draw(t, "candelas")
		text := "IESNA:LM-63-2002\nTILT=NONE\n"
		for _, numbers := range [][]float64{{1, -1, 1, float64(len(vs)), float64(len(hs)), float64(l.system), 2, 0, 0, 0, 1, 1, 0}, vs, hs, candelas} {
			for _, x := range numbers {
				text += fmt.Sprint(x) + rapid.SampledFrom([]string{" ", ",", ", ", "\t", "\r\n"}).Draw(t, "separator")
			}
		}
		p, err := ies.Read("a.ies", []byte(text))
		if err != nil {
			t.Fatal(err)
		}

		i, j := rapid.IntRange(0, len(vs)-2).Draw(t, "i"), rapid.IntRange(0, max(len(hs)-2, 0)).Draw(t, "j")
		k := min(j+1, len(hs)-1)
		want := (candelas[j*len(vs)+i] + candelas[j*len(vs)+i+1] + candelas[k*len(vs)+i] + candelas[k*len(vs)+i+1]) / 4
		places := [][2]float64{{(vs[i] + vs[i+1]) / 2, (hs[j] + hs[k]) / 2}}
		if l.twins != nil {
			places = append(places, l.twins(places[0][0], places[0][1])...)
		}
		for _, at := range places {
			if got := p.Table.Intensity(direction(l.system, at[0], at[1]), photometry.Linear); !geomtest.Close(got, float32(want), 1e-3) {
				t.Fatalf("at %v the intensity is %v, want %v", at, got, want)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	f.Add("IES:LM-63-2019\nTILT=INCLUDE\n1 2 0 90 1 .5" + even)
	f.Add("TILT=NONE\n1 1 1 2 2 2 1 0 0 0 1 1 0  0 90  0 90  1 2 3 4")
	f.Add("TILT=a.tlt\n1 1 1 2 2 1 1 0 0 0 1 1 0  0 90  90 270  1 2 3 4")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ies.Read("a.ies", []byte(text))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "a.ies:") {
				t.Errorf("the error %q names no file", err)
			}
			return
		}
		random := geomtest.Random()
		for _, d := range []geom.Vec{{X: 1}, {Y: -1}, {Z: 1}, {Z: -1}, geomtest.Direction(random), geomtest.Direction(random)} {
			for _, filter := range []photometry.Filter{photometry.Linear, photometry.Cycles} {
				if x := p.Table.Intensity(d, filter); !(x >= 0 && x <= math.MaxFloat32) {
					t.Errorf("the intensity along %v is %v", d, x)
				}
			}
		}
		if x := p.Tilt.Factor(10); !(x >= 0) {
			t.Errorf("the tilt's factor is %v", x)
		}
	})
}
