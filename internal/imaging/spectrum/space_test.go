package spectrum

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func checkRGB(t *testing.T, what string, got, want RGB, tolerance float64) {
	t.Helper()
	if !(distance(got, want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %g", what, got, want, tolerance)
	}
}

// distance returns the largest difference in any channel.
func distance(a, b RGB) float64 {
	return float64(max(a.R-b.R, b.R-a.R, a.G-b.G, b.G-a.G, a.B-b.B, b.B-a.B))
}

// seen returns the colour in s of a spectrum, lit by the illuminant unless it is a light itself.
func (s *Space) seen(t *Table, role Role) RGB {
	if role != Illuminant {
		paint := t
		t = tabulate(func(n int) float64 { return float64(paint.cell(n) * s.illuminant.cell(n)) })
	}
	return narrow(s.toXYZ.solve(t.xyz()))
}

// testColours returns random colours, and a grid that reaches into every corner of the cube.
func testColours() []RGB {
	colours := randomColours(500)
	steps := []float32{0, 0.0003, 0.004, 0.03, 0.2, 0.5, 0.9, 0.99, 1}
	for _, r := range steps {
		for _, g := range steps {
			for _, b := range steps {
				colours = append(colours, RGB{r, g, b})
			}
		}
	}
	return colours
}

var roles = []Role{Albedo, Unbounded, Illuminant}

func TestSRGBRoundTrip(t *testing.T) {
	for _, role := range roles {
		for _, c := range testColours() {
			if role != Albedo {
				c = c.Scale(40)
			}
			checkRGB(t, fmt.Sprint("role ", role), SRGB.seen(SRGB.Table(c, role), role), c, 1e-4*float64(c.Max()))
		}
	}
}

func TestWideSpacesRoundTripRealColours(t *testing.T) {
	for name, s := range spaces {
		for _, c := range randomColours(300) {
			// The colour of any reflectance is in gamut. These have a peak or a trough, and many are beyond sRGB.
			peak, width, sign := 2*float64(c.R)-1, 0.05+float64(c.G), math.Copysign(1, float64(c.B)-0.3)
			want := s.seen(tabulate(func(n int) float64 {
				return 0.5 + sign*(0.98*math.Exp(-math.Pow((float64(abscissa.cell(n))-peak)/width, 2))-0.49)
			}), Albedo)
			if want == want.Clamp(1) {
				checkRGB(t, name, s.seen(s.Table(want, Albedo), Albedo), want, 1e-4)
			}
		}
	}
}

// The boundary of the colours that reflectances can have is made of those that
// are one in a band and zero outside it, or the reverse (Schrödinger 1920).
func TestImpossibleColoursComeCloseToTheBoundary(t *testing.T) {
	for name, s := range spaces {
		for _, c := range []RGB{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {0, 1, 1}, {1, 0, 1}} {
			nearest := math.Inf(1)
			for start := 0; start < cells; start += 2 {
				miss := widen(c)
				for n := range cells {
					miss = r3.Sub(miss, s.reflected[(start+n)%cells])
					nearest = min(nearest, r3.Norm(miss))
				}
			}
			got := s.seen(s.Table(c, Albedo), Albedo)
			if miss := r3.Norm(r3.Sub(widen(got), widen(c))); !(miss < nearest+0.02) {
				t.Errorf("%s: %v gives %v, %g away, but a colour %g away exists", name, c, got, miss, nearest)
			}
		}
	}
}

func TestWhiteIsWhite(t *testing.T) {
	white := RGB{1, 1, 1}
	checkRGB(t, "sRGB's light", SRGB.Table(white, Illuminant).RGB(), white, 1e-6)
	for name, s := range spaces {
		light := s.Table(white, Illuminant)
		if y := light.Luminance(); !near(y, 1, 1e-6) {
			t.Errorf("%s: white has luminance %g", name, y)
		}
		checkRGB(t, name, s.ToSRGB().Apply(white), light.RGB(), 1e-5)
	}
}

func TestGreysAreConstant(t *testing.T) {
	for name, s := range spaces {
		for _, x := range []float32{0, 1e-6, 0.18, 0.73, 1} {
			for _, role := range []Role{Albedo, Unbounded} {
				if grey := s.Table(RGB{x, x, x}, role); !grey.IsConstant() || grey.Max() != x || grey.Mean() != x {
					t.Errorf("%s: grey %g spans %g to %g", name, x, grey.min, grey.max)
				}
			}
		}
	}
}

func TestUnboundedIsAnAlbedoOfAHalfScaledUp(t *testing.T) {
	if *SRGB.Table(RGB{4, 2, 1}, Unbounded) != *SRGB.Table(RGB{0.5, 0.25, 0.125}, Albedo).Scaled(8) {
		t.Error("(4, 2, 1) is not 8 times the albedo (0.5, 0.25, 0.125)")
	}
}

func TestPublishedMatrices(t *testing.T) {
	// ITU-R BT.2407 gives the first. The second is the inverse of the matrix in IEC 61966-2-1.
	rec2020, _ := SpaceNamed("Rec2020")
	for _, test := range [][2]Matrix{
		{rec2020.ToSRGB(), {1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187}},
		{SRGB.toXYZ.matrix(), {0.4124, 0.3576, 0.1805, 0.2126, 0.7152, 0.0722, 0.0193, 0.1192, 0.9505}},
	} {
		for i, want := range test[1] {
			if !near(test[0][i], want, 4e-4) {
				t.Errorf("got %v, want %v", test[0], test[1])
			}
		}
	}
	if c := (RGB{0.2, 3, 7}); !near(c.Luminance(), SRGB.Table(c, Illuminant).Luminance(), 1e-3) {
		t.Errorf("%v and its spectrum differ in luminance", c)
	}
}

func tableFromRGB(c RGB, role Role) *Table {
	t := new(Table)
	for set := range t.rows {
		FromRGB(&t.rows[set], c, role, Wavelengths{Set: uint8(set)})
	}
	return t
}

func TestFromRGBRoundTrip(t *testing.T) {
	for _, role := range roles {
		var worst, sum float64
		colours := testColours()
		for _, c := range colours {
			got := SRGB.seen(tableFromRGB(c, role), role)
			checkRGB(t, fmt.Sprint("role ", role), got, c, 0.006*float64(c.Max())+2e-4)
			worst, sum = max(worst, distance(got, c)), sum+distance(got, c)
		}
		t.Logf("role %d: mean error %.5f, worst %.5f", role, sum/float64(len(colours)), worst)
	}
}

func TestAnyColourGivesASpectrumInRange(t *testing.T) {
	inf := float32(math.Inf(1))
	channel := rapid.OneOf(rapid.Float32(), rapid.Float32Range(0, 1), rapid.SampledFrom([]float32{inf, -inf, inf - inf, 1e-45, 1, 1 - 0x1p-24}))
	rapid.Check(t, func(t *rapid.T) {
		c := RGB{channel.Draw(t, "r"), channel.Draw(t, "g"), channel.Draw(t, "b")}
		for role, limit := range map[Role]float32{Albedo: 1, Unbounded: math.MaxFloat32, Illuminant: math.MaxFloat32} {
			for _, table := range []*Table{tableFromRGB(c, role), SRGB.Table(c, role), spaces["aces2065-1"].Table(c, role)} {
				for n := range cells {
					if x := table.cell(n); !(0 <= x && x <= limit) {
						t.Fatalf("role %d: cell %d is %g", role, n, x)
					}
				}
			}
		}
	})
}
