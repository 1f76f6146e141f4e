package spectrum

import (
	"math"
	"strings"
	"testing"
)

// at returns the value of t near a wavelength.
func (t *Table) at(nm float64) float32 {
	n := 0
	for edges[n+1] < nm {
		n++
	}
	return t.cell(n)
}

func checkChromaticity(t *testing.T, what string, s *Table, x, y float64) {
	t.Helper()
	c := s.xyz()
	if sum := c.X + c.Y + c.Z; !(math.Hypot(c.X/sum-x, c.Y/sum-y) < 2e-4) {
		t.Errorf("%s is at (%.4f, %.4f), want (%.4f, %.4f)", what, c.X/sum, c.Y/sum, x, y)
	}
}

func TestKnownChromaticities(t *testing.T) {
	checkChromaticity(t, "E", Constant(1), 1.0/3, 1.0/3)
	checkChromaticity(t, "A", named["stdillum-A"](), 0.44757, 0.40745)
	checkChromaticity(t, "D65", named["stdillum-D65"](), 0.31271, 0.32902)
	checkChromaticity(t, "F2", named["stdillum-F2"](), 0.37208, 0.37529)
	checkChromaticity(t, "ACES white", named["illum-acesD60"](), 0.32168, 0.33767)
	checkChromaticity(t, "2000 K", Blackbody(2000), 0.5267, 0.4133)
	checkChromaticity(t, "2856 K", Blackbody(2856), 0.4475, 0.4074)
	checkChromaticity(t, "6500 K", Blackbody(6500), 0.3135, 0.3237)
	checkChromaticity(t, "10000 K", Blackbody(10000), 0.2807, 0.2884)
	checkChromaticity(t, "daylight at 5000 K", daylight(5000), 0.34567, 0.35850)
	checkChromaticity(t, "daylight at 7500 K", daylight(7500), 0.29902, 0.31485)
}

func TestBlackbodyPeaksAtOne(t *testing.T) {
	if sun := Blackbody(5796); !near(sun.Max(), 1, 1e-5) || !near(sun.at(500), 1, 1e-5) {
		t.Errorf("the peak is %g, and the value at 500 nm %g", sun.Max(), sun.at(500))
	}
	for _, kelvin := range []float32{-1, 0, 1e-40, 1, 1e38, float32(math.Inf(1)), float32(math.NaN())} {
		if mean := Blackbody(kelvin).Mean(); mean != 0 {
			t.Errorf("%g K has a mean of %g", kelvin, mean)
		}
	}
}

func TestWhiteBalance(t *testing.T) {
	for _, kelvin := range []float32{2700, 3990, 5000, 9000} {
		light := daylight(kelvin)
		checkRGB(t, "balanced light", WhiteBalance(kelvin).Apply(light.RGB()).Scale(1/light.Luminance()), RGB{1, 1, 1}, 1e-5)
	}
	c := RGB{0.7, 0.2, 0.4}
	checkRGB(t, "6500 K", WhiteBalance(6500).Apply(c), c, 1e-3)
	checkRGB(t, "0 K", WhiteBalance(0).Scale(2).Apply(c), c.Scale(2), 0)

	// Bradford's adaptation from D50 to D65, in XYZ, as it is usually tabulated.
	adapt := Matrix{0.9555766, -0.0230393, 0.0631636, -0.0282895, 1.0099416, 0.0210077, 0.0122982, -0.0204830, 1.3299098}
	toXYZ := SRGB.toXYZ.matrix()
	checkRGB(t, "5000 K", toXYZ.Apply(WhiteBalance(5000).Apply(c)), adapt.Apply(toXYZ.Apply(c)), 5e-4)
}

func TestNamedSpectra(t *testing.T) {
	if n := len(Names()); n != 37 {
		t.Errorf("there are %d names, want 37", n)
	}
	for _, name := range Names() {
		s, _ := Named(name)
		if !strings.HasPrefix(name, "glass-") && !strings.HasPrefix(name, "metal-") && !near(s.Luminance(), 1, 1e-6) {
			t.Errorf("%s has luminance %g", name, s.Luminance())
		}
		if strings.HasPrefix(name, "glass-") && (s.min < 1.4 || s.IsConstant()) {
			t.Errorf("%s spans %g to %g", name, s.min, s.max)
		}
	}
	if n := named["glass-BK7"]().at(587.6); !near(n, 1.5168, 2e-4) {
		t.Errorf("BK7 has index %g at the helium d line, want 1.5168", n)
	}
	if f := named["stdillum-F1"](); f.at(825) <= 0 || f.at(825) != f.at(795) {
		t.Errorf("F1, measured up to 780 nm, is %g at 795 nm and %g at 825 nm", f.at(795), f.at(825))
	}
	if _, ok := Named("metal-Fe-eta"); ok {
		t.Error("an unknown name was found")
	}
}

func TestPiecewise(t *testing.T) {
	ramp, err := Piecewise([]float32{400, 500, 700}, []float32{1, 3, 2})
	if err != nil {
		t.Fatal(err)
	}
	for nm, want := range map[float64]float32{380: 0, 450: 2, 600: 2.5, 720: 0} {
		if got := ramp.at(nm); !near(got, want, 0.01) {
			t.Errorf("at %g nm: got %g, want %g", nm, got, want)
		}
	}
	if flat, _ := Piecewise([]float32{200, 555, 900}, []float32{1.33, 1.33, 1.33}); !flat.IsConstant() {
		t.Errorf("a flat spectrum spans %g to %g", flat.min, flat.max)
	}
	// A line far narrower than a cell keeps its energy: ȳ(555) = 1, and ∫ȳ = 106.857.
	if line, _ := Piecewise([]float32{554.9375, 555, 555.0625}, []float32{0, 16, 0}); !near(line.Luminance()*106.857, 1, 1e-3) {
		t.Errorf("a line of unit energy has luminance %g", line.Luminance())
	}
}

func TestPiecewiseErrors(t *testing.T) {
	for want, input := range map[string][2][]float32{
		"2 wavelengths but 1 values": {{400, 500}, {1}},
		"two or more":                {{400}, {1}},
		"400 nm follows 400 nm":      {{400, 400}, {1, 2}},
		"not finite: NaN at 500 nm":  {{400, 500}, {1, float32(math.NaN())}},
	} {
		if _, err := Piecewise(input[0], input[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
