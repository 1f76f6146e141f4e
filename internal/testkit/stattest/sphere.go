package stattest

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Directions returns the p-value of a chi-square test that sample draws unit
// vectors with the solid-angle density pdf. A sample may fail, by returning
// false, as often as the density falls short of integrating to one.
func Directions(sample func(*rand.Rand) (geom.Vec, bool), pdf func(geom.Vec) float32) float64 {
	const (
		rows, columns = 12, 24 // cells of equal area, in z and azimuth
		nodes         = 24     // of the midpoint rule, along each side of a cell
		samples       = 50_000
		failed        = rows * columns
	)
	observed, expected := make([]float64, failed+1), make([]float64, failed+1)
	random := rand.New(rand.NewPCG(1, 2))
	for range samples {
		d, ok := sample(random)
		if !ok {
			observed[failed]++
			continue
		}
		row := int((d.Z + 1) / 2 * rows)
		column := int((math.Atan2(float64(d.Y), float64(d.X))/(2*math.Pi) + 0.5) * columns)
		observed[min(row, rows-1)*columns+column%columns]++
	}

	// The rule is uniform in the polar angle, which resolves lobes at the poles.
	expected[failed] = samples
	for row := range rows {
		top, bottom := math.Acos(2*float64(row+1)/rows-1), math.Acos(2*float64(row)/rows-1)
		dTheta, dPhi := (bottom-top)/nodes, 2*math.Pi/(columns*nodes)
		for j := range columns * nodes {
			sinPhi, cosPhi := math.Sincos((float64(j)+0.5)*dPhi - math.Pi)
			for i := range nodes {
				sin, cos := math.Sincos(top + (float64(i)+0.5)*dTheta)
				count := samples * float64(pdf(geom.V(float32(sin*cosPhi), float32(sin*sinPhi), float32(cos)))) * sin * dTheta * dPhi
				expected[row*columns+j/nodes] += count
				expected[failed] -= count
			}
		}
	}
	if observed[failed] == 0 && math.Abs(expected[failed]) < 0.005*samples {
		expected[failed] = 0 // the shortfall is within the error of the rule
	}
	return ChiSquare(observed, expected)
}
