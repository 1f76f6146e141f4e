package figures

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// particles is the number of beads on the springs.
const particles = 10

// springEnergy returns the potential energy of particles at displacements x,
// which are joined to their neighbours and to two walls by springs of energy rᵏ/k.
func springEnergy(x []float64, k float64) (energy float64) {
	previous := 0.0
	for _, next := range x {
		energy += math.Pow(next-previous, k) / k
		previous = next
	}
	return energy + math.Pow(previous, k)/k
}

// meanEnergy returns the mean energy of the particles at a temperature, and its standard error.
func meanEnergy(k, temperature float64, steps int, rng *rand.Rand) (energy [2]float64, err error) {
	family := func(sigma float64) sampling.Proposal[[]float64] {
		return sampling.OneCoordinate(sampling.GaussianStep(sigma))
	}
	potential := func(x []float64) float64 { return springEnergy(x, k) }
	target := sampling.LogDensity(func(x []float64) float64 { return -potential(x) / temperature })
	chain, err := sampling.New(rng, target, family(1), sampling.At(make([]float64, particles)))
	if err != nil {
		return energy, err
	}
	if _, err := chain.Tune(tuningSteps, 0.5, 1, family); err != nil {
		return energy, err
	}
	trace, err := traceOf(chain, steps, potential)
	average, deviation := stat.MeanStdDev(trace, nil)
	return [2]float64{average, deviation / math.Sqrt(sampling.EffectiveSampleSize(trace))}, err
}

// boltzmann measures mean energy against temperature. For springs of energy
// rᵏ/k the equipartition theorem gives T/k for each particle.
func boltzmann(l experiment) (*figureResult, error) {
	temperatures := scaled(0.5, count(1, 8))
	c := chart.New("", "temperature T", "mean potential energy")
	t := newTable("springs", "temperature", "energy", "standard_error", "exact")
	worst := 0.0
	for i, name := range []string{"harmonic", "quartic"} {
		k := float64(2 + 2*i)
		exact := func(temperature float64) float64 { return particles * temperature / k }
		energies, err := parallel(l, len(temperatures), func(j int, rng *rand.Rand) ([2]float64, error) {
			return meanEnergy(k, temperatures[j], l.steps, rng)
		})
		if err != nil {
			return nil, err
		}
		for j, e := range energies {
			t.add(name, temperatures[j], e[0], e[1], exact(temperatures[j]))
			worst = max(worst, math.Abs(e[0]/exact(temperatures[j])-1))
		}
		c.Curve(fmt.Sprintf("exact, 10T/%g", k), []chart.Style{chart.Black, chart.Black.Dashed()}[i], 0, 4.2, exact)
		c.Dots(name+" springs", []chart.Style{chart.Blue, chart.Vermilion}[i], 3, temperatures, mapSlice(energies, func(e [2]float64) float64 { return e[0] }))
	}
	return &figureResult{charts: chart.Sheet{c}, table: t, finding: fmt.Sprintf("No mean is more than %.1f%% from its exact value.", 100*worst)}, nil
}
