package medium

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/lanes"
)

// OpticalDepth is the integral of each coefficient along a ray.
type OpticalDepth struct{ Scattering, Absorption spectrum.Sampled }

// Extinction returns the sum of the two.
func (d *OpticalDepth) Extinction() spectrum.Sampled {
	sum := d.Scattering
	sum.AddScaled(&d.Absorption, 1)
	return sum
}

// Attenuate multiplies s by the transmittance.
func (d *OpticalDepth) Attenuate(s *spectrum.Sampled) {
	extinction := d.Extinction()
	lanes.Attenuate((*lanes.Vector)(s), (*lanes.Vector)(&extinction), 0)
}

// AddColumn adds the optical depth of a column, unless the medium IsColoured.
func (m *Medium) AddColumn(d *OpticalDepth, column float32, w spectrum.Wavelengths) {
	d.Scattering.AddScaled(m.Scattering.At(w), column)
	if m.Absorption != nil {
		d.Absorption.AddScaled(m.Absorption.At(w), column)
	}
}
