package atmosphere

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func checkNear(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= share) {
		t.Errorf("%s is %.4g, want %.4g", what, got, want)
	}
}

func TestPhaseFunctionsIntegrateToOne(t *testing.T) {
	const n = 10_000
	var air, aerosol float64
	for i := range n {
		cos := (2*float64(i)+1)/n - 1
		air, aerosol = air+rayleighPhase(cos)*4*math.Pi/n, aerosol+aerosolPhase(cos)*4*math.Pi/n
	}
	checkNear(t, "air's", air, 1, 1e-4)
	checkNear(t, "aerosol's", aerosol, 1, 1e-4)
}

// Straight up a column is its scale height H. Along the horizon it is √(πRH/2), by Chapman's function.
func TestColumnsHaveTheirClosedForms(t *testing.T) {
	up, level := ray{0, 1}.column(), ray{0, 0}.column()
	checkNear(t, "the air overhead", up.air, airScaleHeight, 0.005)
	checkNear(t, "the aerosols overhead", up.aerosol, aerosolScaleHeight, 0.02)
	checkNear(t, "the ozone overhead", up.ozone, ozoneHalfWidth, 0.02)
	checkNear(t, "the air along the horizon", level.air, math.Sqrt(math.Pi*earthRadius*airScaleHeight/2), 0.005)
}

func TestTheTableOfColumnsIsCloseEverywhere(t *testing.T) {
	c, random := newColumns(), rand.New(rand.NewPCG(1, 2))
	for range 300 {
		height := topHeight * square(random.Float64())
		r := ray{height, horizon(height) + (1-horizon(height))*square(random.Float64())}
		const green = 8
		if got, want := c.transmittance(r)[green], math.Exp(-r.column().extinction(green)); !(math.Abs(got-want) < 0.015) {
			t.Errorf("the transmittance of %+v is %v, want %v", r, got, want)
		}
	}
}

// A clear day gives level ground about 110,000 lux from a high sun, 400 to 1,000 at sunset, and 3 as civil twilight ends.
func TestIlluminanceFollowsTheDay(t *testing.T) {
	const lux = 100_000 // from the sun alone, at the zenith
	for elevation, want := range map[float64][2]float64{60: {90_000, 120_000}, 0: {400, 1000}, -6: {1.5, 7}} {
		d := New(elevation)
		ground := d.Sky.Pixels[len(d.Sky.Pixels)-1]
		if got := lux * math.Pi / groundAlbedo * float64(ground.Luminance()); !(got > want[0] && got < want[1]) {
			t.Errorf("with the sun at %v degrees there are %.3g lux, want %v", elevation, got, want)
		}
		for i, c := range d.Sky.Pixels {
			if !(c.Luminance() > 0) {
				t.Fatalf("with the sun at %v degrees, pixel %d is %v", elevation, i, c)
			}
		}
		if zenith := d.Sky.Pixels[0]; !(zenith.B > zenith.G && zenith.G > zenith.R) {
			t.Errorf("with the sun at %v degrees the zenith is %v, which is not blue", elevation, zenith)
		}
	}
}

func TestTheSunReddensAndSets(t *testing.T) {
	c, blueness := newColumns(), float32(1)
	for _, degrees := range []float32{90, 30, 10, 4} {
		sun := sunAt(c, float64(geom.Radians(degrees))).RGB()
		if !(sun.B/sun.R < blueness) {
			t.Errorf("at %v degrees the sun is %v, which is no redder than higher up", degrees, sun)
		}
		blueness = sun.B / sun.R
	}
	if sun := sunAt(c, -0.01); sun.Max() != 0 {
		t.Errorf("below the horizon the sun is %v", sun.RGB())
	}
	if got := New(90).Sun.Luminance(); !geomtest.Close(got, 1, 1e-5) {
		t.Errorf("from the zenith the sun gives %v, want 1", got)
	}
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		New(20)
	}
}
