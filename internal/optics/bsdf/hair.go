package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Hair is a rough dielectric fibre along Dpdu, with an absorbing core (Chiang,
// Bitterli, Tappan and Burley 2016). Light that crosses the core p times makes a lobe
//
//	f |cos| = Aₚ Mₚ(θo, θi) Nₚ(φ)
//
// of an attenuation, a longitudinal and an azimuthal distribution, where θ is
// the angle from the plane across the fibre. The lobes depend on the offset h in
// [−1, 1] at which a ray meets the fibre. That follows from the normal of a
// surface that is a Fibre, and is 2v − 1 on any other.
//
// The model is not quite reciprocal, so for importance it is evaluated from the
// other end of the path, which meets the fibre at the offset −h.
type Hair struct {
	Absorption  *texture.Color // σa, per radius of the fibre
	Reflectance *texture.Color // of a mass of hair; stands for the Absorption that gives it, if that is nil

	Eta                     *texture.Float
	Longitudinal, Azimuthal *texture.Float // the roughnesses βm and βn, limited to [0.01, 1]
	Tilt                    *texture.Float // α, of the scales, in degrees
}

// hairLobes counts R, TT, TRT, and one for all longer ways through the fibre.
const hairLobes = 4

// NewHair returns the material that p describes.
func NewHair(p Hair) *Material {
	return &Material{kind: hair, needs: needsUV | needsTangents, hair: &p}
}

// shadedHair is a Hair at one point. The BSDF's reflection is σa, and its transmission that of one crossing from wo.
type shadedHair struct {
	fromO    crossing
	variance float32   // of the first longitudinal lobe
	scale    float32   // of the azimuthal lobes, in turns
	tilt     geom.Vec2 // the cosine and sine of α
	normal   geom.Vec  // the geometric one in the frame, or zero on a fibre
}

// crossing is what a fibre does with a ray from one direction.
type crossing struct {
	offset        float32 // h
	sin, cos      float32 // of θ
	azimuth       float32 // in turns, like the next
	gamma, gammaT float32 // the angles with the normal outside and inside, in the plane across the fibre
	fresnel       float32
	probabilities [hairLobes]float32
}

func (m *Material) shadeHair(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	p, h := m.hair, &b.hair
	b.traits, b.eta = multipleLobes, max(clampIndex(p.Eta.Eval(s)), 1)
	b.setFrame(tangent, true)

	betaM, betaN := geom.Clamp(p.Longitudinal.Eval(s), 0.01, 1), geom.Clamp(p.Azimuthal.Eval(s), 0.01, 1)
	deviation := betaM*(0.726+0.812*betaM) + 3.7*geom.Exp(20*geom.Log(betaM))
	h.variance = deviation * deviation
	h.scale = 0.626657 * (betaN*(0.265+1.194*betaN) + 5.372*geom.Exp(22*geom.Log(betaN))) * (geom.InvPi / 2)
	tilt := geom.Clamp(p.Tilt.Eval(s), -90, 90) / 360
	h.tilt.Y, h.tilt.X = geom.SinCos(tilt - geom.Floor(tilt))
	if p.Absorption != nil {
		evalClamped(&b.reflection, p.Absorption, s, w, 1e6)
	} else {
		evalClamped(&b.reflection, p.Reflectance, s, w, 1)
		fit := 5.969 + betaN*(-0.215+betaN*(2.532+betaN*(-10.73+betaN*(5.574+betaN*0.245))))
		for lane, colour := range &b.reflection {
			root := geom.Log(max(colour, 1e-30)) / fit
			b.reflection[lane] = root * root
		}
	}

	offset := 2*s.UV.Y - 1
	switch h.normal = b.frame.Local(s.Ng); {
	case s.Fibre:
		offset, h.normal = -b.localO.Y/acrossFibre(b.localO), geom.Vec{}
	case b.mode == Importance:
		offset = -offset
	}
	b.crossFibre(&h.fromO, &b.transmission, b.localO, geom.Clamp(offset, -1, 1))
}

// acrossFibre returns cos θ for a unit direction in the frame.
func acrossFibre(w geom.Vec) float32 { return geom.Sqrt(w.Y*w.Y + w.Z*w.Z) }

// crossFibre describes the way of a ray from the direction w, and the transmittance of the core along it.
func (b *BSDF) crossFibre(c *crossing, transmittance *spectrum.Sampled, w geom.Vec, offset float32) {
	c.offset, c.sin, c.cos, c.azimuth = offset, w.X, acrossFibre(w), geom.Atan2(w.Z, w.Y)
	cosT := refractedCosine(c.cos, b.eta)
	sinGammaT := offset * c.cos / (b.eta * cosT) // by Bravais' index
	cosGamma, cosGammaT := geom.SafeSqrt(1-offset*offset), geom.SafeSqrt(1-sinGammaT*sinGammaT)
	c.gamma, c.gammaT = geom.Atan2(offset, cosGamma), geom.Atan2(sinGammaT, cosGammaT)
	c.fresnel = fresnelDielectric(c.cos*cosGamma, b.eta)

	var sums [hairLobes]float32
	for lane, sigma := range &b.reflection {
		transmittance[lane] = geom.Exp(-sigma * 2 * cosGammaT / cosT)
		for p, a := range attenuations(c.fresnel, transmittance[lane]) {
			sums[p] += a
		}
	}
	inverse := 1 / (sums[0] + sums[1] + sums[2] + sums[3] + 1e-30)
	for p, sum := range sums {
		c.probabilities[p] = sum * inverse
	}
}

// attenuations returns Aₚ for the reflectance f of the surface and the transmittance t of the core.
func attenuations(f, t float32) [hairLobes]float32 {
	once := (1 - f) * (1 - f) * t
	return [hairLobes]float32{f, once, once * t * f, once * t * f * t * f / max(1-t*f, 1e-7)}
}

// cone returns the sine and cosine of θ as the scales tilt it for lobe p, and that lobe's variance.
func (h *shadedHair) cone(c *crossing, p int) (sin, cos, variance float32) {
	double := func(a geom.Vec2) geom.Vec2 { return geom.Vec2{X: a.X*a.X - a.Y*a.Y, Y: 2 * a.X * a.Y} }
	turn, variance := geom.Vec2{X: 1}, 4*h.variance
	switch p {
	case 0: // by −2α
		turn, variance = double(geom.Vec2{X: h.tilt.X, Y: -h.tilt.Y}), h.variance
	case 1:
		turn, variance = h.tilt, h.variance/4
	case 2:
		turn = double(double(h.tilt))
	}
	return c.sin*turn.X + c.cos*turn.Y, geom.Abs(c.cos*turn.X - c.sin*turn.Y), variance
}

// exitAzimuth returns the azimuth at which a smooth fibre would send out lobe p, in turns.
func (c *crossing) exitAzimuth(p int) float32 {
	return c.azimuth + float32(p)*(2*c.gammaT+0.5) - 2*c.gamma
}

// lobes returns Mₚ Nₚ between two directions, and the density of sampling the second from the first.
func (h *shadedHair) lobes(from, to *crossing) (lobes [hairLobes]float32, pdf float32) {
	for p := range lobes {
		sin, cos, variance := h.cone(from, p)
		lobes[p] = longitudinal(sin, cos, to.sin, to.cos, variance) * (geom.InvPi / 2)
		if p < hairLobes-1 {
			turns := to.azimuth - from.exitAzimuth(p)
			lobes[p] *= trimmedLogistic(turns-geom.Floor(turns+0.5), h.scale)
		}
		pdf += from.probabilities[p] * lobes[p]
	}
	return lobes, pdf
}

func (b *BSDF) evalHair(f *spectrum.Sampled, i geom.Vec) (pdf, reverse float32) {
	h := &b.hair
	var fromI crossing
	var transmittanceI spectrum.Sampled
	b.crossFibre(&fromI, &transmittanceI, i, -h.fromO.offset)
	lobes, pdf := h.lobes(&h.fromO, &fromI)
	back, reverse := h.lobes(&fromI, &h.fromO)

	fresnel, transmittance, scale := h.fromO.fresnel, &b.transmission, float32(1)
	if b.mode == Importance { // the scale is the ratio of the areas that the two directions see
		lobes, fresnel, transmittance, scale = back, fromI.fresnel, &transmittanceI, fromI.cos/h.fromO.cos
		if h.normal != (geom.Vec{}) {
			scale = geom.Abs(i.Dot(h.normal) / b.localO.Dot(h.normal))
		}
	}
	for lane, t := range transmittance {
		a := attenuations(fresnel, t)
		f[lane] = scale * (a[0]*lobes[0] + a[1]*lobes[1] + a[2]*lobes[2] + a[3]*lobes[3])
	}
	return pdf, reverse
}

// sampleHair takes the azimuth from what is left of uLobe once it has chosen a lobe.
func (b *BSDF) sampleHair(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	h, c := &b.hair, &b.hair.fromO
	p := 0
	for ; p < hairLobes-1 && uLobe >= c.probabilities[p]; p++ {
		uLobe -= c.probabilities[p]
	}
	uAzimuth := min(uLobe/(c.probabilities[p]+1e-30), geom.BelowOne)
	azimuth := uAzimuth
	if p < hairLobes-1 {
		azimuth = c.exitAzimuth(p) + sampleTrimmedLogistic(uAzimuth, h.scale)
	}
	sin, cos, variance := h.cone(c, p)
	sin, cos = sampleLongitudinal(sin, cos, variance, u1, u2)
	sinAzimuth, cosAzimuth := geom.SinCos(azimuth - geom.Floor(azimuth))
	return b.finishSample(out, weight, b.frame.World(geom.V(sin, cos*cosAzimuth, cos*sinAzimuth)), 1)
}
