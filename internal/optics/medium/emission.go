package medium

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// glow is a model.Glow made ready for rays.
type glow struct {
	radiance           *spectrum.Table
	scale, temperature *grid
	offset, perUnit    float32 // of the temperature
	colours            *colours
}

const (
	// coldest is the temperature, in kelvin, at and below which nothing is emitted.
	coldest = 100

	// emissionSamples is how many points of a ray stand for a glow that varies along it.
	emissionSamples = 4
)

func newGlow(m *model.Glow, density *grid) *glow {
	g := &glow{radiance: m.Radiance, offset: m.TemperatureOffset, perUnit: m.TemperatureScale}
	if m.Scale != nil {
		g.scale = newGrid(m.Scale)
	}
	if m.Temperature != nil {
		g.temperature = newGrid(m.Temperature)
	}
	if m.Colours != nil {
		c := newColours(density, m.Colours, 1)
		g.colours = &c
	}
	return g
}

func (g *glow) isUniform() bool { return g.scale == nil && g.temperature == nil && g.colours == nil }

// radianceAt sets out to the radiance at a point of the medium, or reports that there is none.
func (m *Medium) radianceAt(out *spectrum.Sampled, p geom.Vec, w spectrum.Wavelengths) bool {
	g, scale := m.glow, float32(1)
	if g.scale != nil {
		scale = g.scale.at(p)
	}
	switch {
	case scale == 0:
		return false
	case g.temperature != nil:
		kelvin := (g.temperature.at(p) - g.offset) * g.perUnit
		if !(kelvin > coldest) {
			return false
		}
		spectrum.SampleBlackbody(out, kelvin, w)
	case g.colours != nil:
		g.colours.at(out, m.grid, p, w)
	default:
		out.Fill(1)
	}
	out.MulScale(out, g.radiance.At(w), scale)
	return true
}

// Glows reports whether the medium emits.
func (m *Medium) Glows() bool { return m.glow != nil }

// Stretch is a ray's way through a medium, as far as some surface.
type Stretch struct {
	Depth   OpticalDepth
	Emitted spectrum.Sampled // the part of the medium's own light that gets back to the origin, ∫ T σa Le dt
	Cells   int              // as in a Crossing
}

// Traverse follows a ray of unit direction all the way to far. Where the emission
// varies along it, Emitted is an unbiased estimate that depends on the uniform number u.
func (m *Medium) Traverse(s *Stretch, origin, dir geom.Vec, far float32, w spectrum.Wavelengths, u float32) {
	*s = Stretch{}
	var whole Crossing
	if m.coloured {
		s.Cells = m.CrossColours(&s.Depth, origin, dir, far, geom.Far, w).Cells
		if m.glow != nil {
			whole = m.Cross(origin, dir, far, geom.Far)
		}
	} else {
		whole = m.Cross(origin, dir, far, geom.Far)
		m.AddColumn(&s.Depth, whole.Column, w)
	}
	switch s.Cells += whole.Cells; {
	case m.glow == nil || whole.Column == 0:
	case m.glow.isUniform() && !m.coloured:
		scattering, radiance := m.Scattering.At(w), m.glow.radiance.At(w)
		for lane, sigma := range m.Absorption.At(w) {
			if extinction := float64(sigma + scattering[lane]); sigma > 0 {
				s.Emitted[lane] = radiance[lane] * sigma * float32(-math.Expm1(-extinction*float64(whole.Column))/extinction)
			}
		}
	default:
		m.sampleEmission(s, origin, dir, &whole, w, u)
	}
}

// sampleEmission estimates Emitted at stratified points. Their density along the ray is that
// of the medium, times the transmittance at the wavelength that goes furthest.
func (m *Medium) sampleEmission(s *Stretch, origin, dir geom.Vec, whole *Crossing, w spectrum.Wavelengths, u float32) {
	total := s.Depth.Extinction()
	least := float64(geom.Clamp(slices.Min(total[:]), 1e-6, 1e20))
	opacity := -math.Expm1(-least)

	var depth OpticalDepth
	var distance, crossed float32
	for i := range emissionSamples {
		transmittance := 1 - (float64(i)+float64(u))/emissionSamples*opacity
		column := float32(-math.Log(transmittance)/least) * whole.Column
		from := origin.AddScaled(dir, distance)
		step := m.Cross(from, dir, whole.Distance-distance, max(column-crossed, 0))
		if s.Cells += step.Cells; step.Density == 0 {
			return
		}
		distance, crossed = distance+step.Distance, column
		p := origin.AddScaled(dir, distance)

		var absorption, radiance spectrum.Sampled // the first is per unit of column
		if m.coloured {
			s.Cells += m.CrossColours(&depth, from, dir, step.Distance, geom.Far, w).Cells
			m.absorptionColours.at(&absorption, m.grid, p, w)
			absorption.Scale(&absorption, 1/step.Density)
		} else {
			m.AddColumn(&depth, step.Column, w)
			absorption = *m.Absorption.At(w)
		}
		if m.radianceAt(&radiance, p, w) {
			radiance.Mul(&radiance, &absorption)
			depth.Attenuate(&radiance)
			s.Emitted.AddScaled(&radiance, whole.Column*float32(opacity/(least*transmittance*emissionSamples)))
		}
	}
}
