package gltf

import (
	"cmp"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// infiniteIndex is what an index of zero stands for. At it, F₀ is the specular colour itself.
const infiniteIndex = 1e6

func (b *materialBuilder) ior() float32 {
	return geom.Clamp(cmp.Or(or(b.Extensions.Refraction.IOR, studio.DefaultIndex), infiniteIndex), 1, infiniteIndex)
}

// transmission lets a share of p through, as glass does or as a leaf does: through a thin
// wall, or into a volume if it has a thickness.
func (b *materialBuilder) transmission(p *bsdf.Principled) {
	t, d, shape := &b.Extensions.Transmission, &b.Extensions.Diffuse, &b.result.shape
	if t.TransmissionFactor > 0 {
		p.Transmission = b.number(t.TransmissionFactor, t.TransmissionTexture, texture.Red)
	}
	if d.DiffuseTransmissionFactor > 0 {
		p.DiffuseTransmission = b.number(d.DiffuseTransmissionFactor, d.DiffuseTransmissionTexture, texture.Alpha)
		p.DiffuseTransmittance = b.colour(rgb(or(d.DiffuseTransmissionColorFactor, white)), d.DiffuseTransmissionColorTexture).Albedo()
		b.markChangedLook()
	}
	if !b.boundsVolume() {
		return
	}
	var etaErr, mediumErr error
	if shape.Solid = p.Transmission != nil; shape.Solid {
		p.Eta, etaErr = cauchy(b.ior(), b.Extensions.Dispersion.Dispersion)
		b.markChangedLook()
	}
	shape.Inside, mediumErr = b.Extensions.Volume.medium()
	b.err = cmp.Or(b.err, etaErr, mediumErr)
}

// boundsVolume reports whether there is a volume behind the surface, and light can enter it.
func (m *material) boundsVolume() bool {
	e := &m.Extensions
	return e.Unlit == nil && e.Volume.ThicknessFactor > 0 && max(e.Transmission.TransmissionFactor, e.Diffuse.DiffuseTransmissionFactor) > 0
}

// cauchy returns the index A + B/λ² that is nd at the Fraunhofer d line, and
// whose Abbe number (nd − 1)/(nF − nC) is 20/dispersion.
func cauchy(nd, dispersion float32) (*spectrum.Table, error) {
	const lineF, lineD, lineC = 486.13, 587.56, 656.27 // nanometres
	if dispersion <= 0 || nd == infiniteIndex {
		return spectrum.Constant(nd), nil
	}
	b := (nd - 1) * min(dispersion, maxFactor) / 20 / (1/(lineF*lineF) - 1/(lineC*lineC))
	var wavelengths, indices []float32
	for nm := float32(360); nm <= 830; nm += 5 {
		wavelengths, indices = append(wavelengths, nm), append(indices, max(nd+b*(1/(nm*nm)-1/(lineD*lineD)), 1))
	}
	return spectrum.Piecewise(wavelengths, indices)
}

// medium returns what fills a volume, by Beer's law: σ = −ln(colour)/distance.
// Its spectrum has one flat band for each primary, so that each fades on its own
// as glTF means it to. A smooth spectrum for σ would shift the hue.
func (v *volume) medium() (*model.Medium, error) {
	colour := or(v.AttenuationColor, white)
	if v.AttenuationDistance <= 0 || v.AttenuationDistance > maxFactor || colour == white {
		return nil, nil
	}
	const darkest = 1e-6
	for i, c := range colour {
		colour[i] = float32(-math.Log(float64(geom.Clamp(c, darkest, 1))) / v.AttenuationDistance)
	}
	c := rgb(colour)
	sigma, err := spectrum.Piecewise([]float32{360, 482, 492, 588, 598, 830}, []float32{c.B, c.B, c.G, c.G, c.R, c.R})
	return &model.Medium{SigmaA: sigma, SigmaS: spectrum.Constant(0)}, err
}
