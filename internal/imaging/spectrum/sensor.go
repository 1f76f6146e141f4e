package spectrum

import (
	_ "embed"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

var (
	//go:embed data/sensors.csv
	sensorsCSV string
	//go:embed data/colour-chart.csv
	chartCSV string
)

// Sensor turns radiance into linear sRGB. It holds, by set of wavelengths, what
// a unit in each lane adds to the estimate: the cell's colour over the chance of its set.
type Sensor [sets]struct{ r, g, b Sampled }

// Observer is the sensor that sees as the CIE 1931 standard observer does.
var Observer = newSensor(func(n int) r3.Vec { return SRGB.toXYZ.solve(observer[n]) })

func newSensor(colour func(cell int) r3.Vec) *Sensor {
	s := new(Sensor)
	for n := range cells {
		c, row, lane := narrow(colour(n)).Scale(sets), &s[n%sets], n/sets
		row.r[lane], row.g[lane], row.b[lane] = c.R, c.G, c.B
	}
	return s
}

// RGB returns an unbiased estimate of the colour of a radiance that is known at w.
func (sensor *Sensor) RGB(w Wavelengths, s *Sampled) RGB {
	row := &sensor[w.Set%sets]
	r, g, b := &row.r, &row.g, &row.b
	return RGB{
		(s[0]*r[0] + s[1]*r[1] + s[2]*r[2] + s[3]*r[3]) + (s[4]*r[4] + s[5]*r[5] + s[6]*r[6] + s[7]*r[7]),
		(s[0]*g[0] + s[1]*g[1] + s[2]*g[2] + s[3]*g[3]) + (s[4]*g[4] + s[5]*g[5] + s[6]*g[6] + s[7]*g[7]),
		(s[0]*b[0] + s[1]*b[1] + s[2]*b[2] + s[3]*b[3]) + (s[4]*b[4] + s[5]*b[5] + s[6]*b[6] + s[7]*b[7]),
	}
}

// HeroRGB is like [Sensor.RGB] for a radiance x known in the hero lane alone.
func (sensor *Sensor) HeroRGB(w Wavelengths, x float32) RGB {
	row, lane := &sensor[w.Set%sets], w.Hero%Lanes
	x *= Lanes
	return RGB{row.r[lane] * x, row.g[lane] * x, row.b[lane] * x}
}

// SensorNames returns the cameras that [MeasuredSensor] knows, sorted.
func SensorNames() (names []string) {
	for name := range rowsByName(sensorsCSV) {
		if camera, ok := strings.CutSuffix(name, "_r"); ok {
			names = append(names, camera)
		}
	}
	slices.Sort(names)
	return names
}

// MeasuredSensor returns the sensor of a real camera, such as "canon_eos_5d",
// balanced for daylight of a temperature from 1,000 K up.
//
// A camera's three sensitivities are not combinations of the observer's, so no
// matrix gives every spectrum its true colour. As in pbrt-v4, the matrix is the
// least-squares fit that takes the 24 patches of a ColorChecker, as the camera sees
// them in that daylight, to their colours under sRGB's white.
func MeasuredSensor(name string, kelvin float32) (*Sensor, bool) {
	rows := rowsByName(sensorsCSV)
	var sensitivity [3][cells]float64
	for i, channel := range []string{"_r", "_g", "_b"} {
		if rows[name+channel] == nil {
			return nil, false
		}
		sensitivity[i] = parseCurves(rows[name+channel])[0].extended().integrals()
	}
	raw := func(n int) r3.Vec { return r3.Vec{X: sensitivity[0][n], Y: sensitivity[1][n], Z: sensitivity[2][n]} }

	light := daylight(kelvin)
	light = light.Scaled(1 / light.Luminance())
	var moments, wanted basis // Σ raw rawᵀ and Σ colour rawᵀ
	for _, patch := range parseCurves(records(chartCSV)) {
		var seen, colour r3.Vec
		reflectance := patch.table()
		for n := range cells {
			seen = r3.Add(seen, r3.Scale(float64(reflectance.cell(n)*light.cell(n)), raw(n)))
			colour = r3.Add(colour, r3.Scale(float64(reflectance.cell(n)), SRGB.reflected[n]))
		}
		for i, x := range [3]float64{seen.X, seen.Y, seen.Z} {
			moments[i], wanted[i] = r3.Add(moments[i], r3.Scale(x, seen)), r3.Add(wanted[i], r3.Scale(x, colour))
		}
	}
	return newSensor(func(n int) r3.Vec { return wanted.apply(moments.solve(raw(n))) }), true
}
