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

// ior returns the index of refraction. Zero stands for infinity, at which F₀ is the specular colour itself.
func (b *materialBuilder) ior() float32 {
	const infinite = 1e6
	return geom.Clamp(cmp.Or(or(b.Extensions.Refraction.IOR, studio.DefaultIndex), infinite), 1, infinite)
}

// transmission makes glass of a share of p: a thin wall, or a solid if it has a thickness.
func (b *materialBuilder) transmission(p *bsdf.Principled) {
	t, v := &b.Extensions.Transmission, &b.Extensions.Volume
	if t.TransmissionFactor <= 0 {
		return
	}
	p.Transmission = b.number(t.TransmissionFactor, t.TransmissionTexture, texture.Red)
	if v.ThicknessFactor > 0 {
		var etaErr, mediumErr error
		p.Eta, etaErr = cauchy(b.ior(), b.Extensions.Dispersion.Dispersion)
		b.result.shape.Inside, mediumErr = v.medium()
		b.err = cmp.Or(b.err, etaErr, mediumErr)
	}
}

// cauchy returns the index A + B/λ² that is nd at the Fraunhofer d line, and
// whose Abbe number (nd − 1)/(nF − nC) is 20/dispersion.
func cauchy(nd, dispersion float32) (*spectrum.Table, error) {
	const lineF, lineD, lineC = 486.13, 587.56, 656.27 // nanometres
	if dispersion <= 0 {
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
	if v.AttenuationDistance <= 0 || colour == white {
		return nil, nil
	}
	const darkest = 1e-6
	for i, c := range colour {
		colour[i] = float32(-math.Log(float64(geom.Clamp(c, darkest, 1)))) / v.AttenuationDistance
	}
	c := rgb(colour)
	sigma, err := spectrum.Piecewise([]float32{360, 482, 492, 588, 598, 830}, []float32{c.B, c.B, c.G, c.G, c.R, c.R})
	return &model.Medium{SigmaA: sigma, SigmaS: spectrum.Constant(0)}, err
}
