package denoise

import "github.com/metrolight/metrolight/internal/numeric/geom"

// detailBands are the octaves in which detail is looked for, finest first.
var detailBands = [...]struct {
	sigma  float32 // of the Gaussian that agreement is measured over
	errors float32 // how many standard errors are taken off the agreement
	least  float32 // the agreement below which nothing is put back
}{{4, 2, 0.1}, {5, 3, 0.15}, {7, 5, 0.15}}

// restoreDetail blends the raw picture back into its filtered estimate, as far as that lowers the
// measured error. The difference of the two is split into octaves by the à trous wavelet transform,
// and each is put back in proportion to how much of it is signal, which is a Wiener filter.
func (f *filter) restoreDetail(s *scale, smooth *estimate) {
	defer f.scratch()()
	rest, octave, brightness := f.newEstimate(s.grid), f.newEstimate(s.grid), f.newPlane(s.grid)
	f.eachRow(s.grid, func(_, start, end int) {
		for i := start; i < end; i++ {
			rest.colour.set(i, s.colour.at(i))
			rest.noise[i], brightness[i] = s.noise.mean(i), smooth.brightness(i)
		}
	})
	f.relativeDifference(s.grid, &rest, smooth)
	for level, band := range detailBands {
		free := f.scratch()
		octave, rest = rest, octave
		for c, p := range octave.planes() {
			coarser := rest.planes()[c]
			f.separable(s.grid, coarser, p, []float32{0.25, 0.5, 0.25}, 1<<level)
			f.eachRow(s.grid, func(_, start, end int) {
				for i := start; i < end; i++ {
					p[i] -= coarser[i]
				}
			})
		}
		agreement := f.agreement(s.grid, &octave, band.sigma, band.errors)
		f.eachRow(s.grid, func(_, start, end int) {
			for i := start; i < end; i++ {
				if gain := (agreement[i] - band.least) / (1 - band.least); gain > 0 {
					smooth.colour.set(i, smooth.colour.at(i).Add(octave.colour.at(i).Scale(geom.Clamp(gain, 0, 1)*brightness[i])))
				}
			}
		})
		free()
	}
}

// relativeDifference sets e to its difference from base, over the brightness of base.
func (w *workspace) relativeDifference(g grid, e, base *estimate) {
	w.eachRow(g, func(_, start, end int) {
		for i := start; i < end; i++ {
			inverse := 1 / base.brightness(i)
			e.colour.set(i, e.colour.at(i).Add(base.colour.at(i).Scale(-1)).Scale(inverse))
			e.noise[i] = (e.noise[i] - base.noise[i]) * inverse
		}
	})
}

// agreement returns the fraction of the energy of e that is signal, around each pixel. The
// halves have independent noise, so the mean of their product is the square of the signal.
//
// It takes off so many of the standard errors that noise alone would give that mean. They are large
// around a few bright samples, which would otherwise agree by chance, and come back as specks and smudges.
func (f *filter) agreement(g grid, e *estimate, sigma, errors float32) plane {
	signal, energy, variance := f.newPlane(g), f.newPlane(g), f.newPlane(g)
	f.eachRow(g, func(_, start, end int) {
		for i := start; i < end; i++ {
			mean := e.colour.mean(i)
			a, b := f.halves(mean, e.noise[i])
			signal[i], energy[i], variance[i] = a*b, mean*mean, square(2*square(e.noise[i]))
		}
	})
	for _, p := range []plane{signal, energy, variance} {
		f.blur(g, p, p, sigma)
	}
	pixels := 4 * geom.Pi * sigma * sigma // that the Gaussian in effect averages
	f.eachRow(g, func(_, start, end int) {
		for i := start; i < end; i++ {
			signal[i] = (signal[i] - errors*geom.Sqrt(variance[i]/pixels)) / (energy[i] + 1e-20)
		}
	})
	return signal
}
