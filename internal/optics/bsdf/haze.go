package bsdf

import (
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Haze is the light that scatters at least once inside a coat. It has forgotten
// where it came from, so it joins the diffuse lobe. Over all angles its albedo is
//
//	Σ c(n, m) aⁿ ρᵐ
//
// for the albedos a of the medium and ρ of the base, where c(n, m) is the share
// of the light that leaves after n ≥ 1 scatterings in the medium and m bounces on the base.

// hazeKnots is the number of albedos, of the medium and of the base, at which haze is tabulated.
const hazeKnots = 17

// hazeTable holds the albedo of the haze over a, by 1 − √(1 − a) and by ρ.
type hazeTable [hazeKnots][hazeKnots]float32

// at returns the albedo of the haze.
func (h *hazeTable) at(medium, base float32) float32 {
	i, s := locate(1-geom.SafeSqrt(1-medium), hazeKnots)
	j, t := locate(base, hazeKnots)
	return medium * geom.Lerp(s, geom.Lerp(t, h[i][j], h[i][j+1]), geom.Lerp(t, h[i+1][j], h[i+1][j+1]))
}

// haze tabulates the haze of l, by random walks that are always the same.
func (l layer) haze() *hazeTable {
	const walks = 1 << 15
	shares := make([][]float32, 2*l.bounces+1) // c(n, m)
	for n := range shares {
		shares[n] = make([]float32, l.bounces+1)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range walks {
		l.walk(shares, tilted(geom.Sqrt((float32(i)+0.5)/walks)), 1.0/walks, random)
	}

	h := new(hazeTable)
	for j := range hazeKnots {
		var byScatterings []float32
		for _, byBounces := range shares[1:] {
			byScatterings = append(byScatterings, polynomial(byBounces, float32(j)/(hazeKnots-1)))
		}
		for i := range hazeKnots {
			x := 1 - float32(i)/(hazeKnots-1)
			h[i][j] = polynomial(byScatterings, 1-x*x)
		}
	}
	return h
}

// walk follows light from the direction o through a layer that absorbs nothing, and adds what leaves to shares.
// It has one step for each scattering and each meeting with an interface, as pbrt-v4's has.
func (l layer) walk(shares [][]float32, o geom.Vec, weight float32, random *rand.Rand) {
	s := l.top.split(o, l.eta, random.Float32(), random.Float32())
	dir, height := s.refracted, l.depth
	weight *= l.top.beam(o, dir.Neg(), 1-s.reflectance).weight * latticeSize
	for step, n, m := 0, 0, 0; step < 2*l.bounces && weight > 1e-10; step++ {
		u1, u2 := random.Float32(), random.Float32()
		switch height += dir.Z * float32(random.ExpFloat64()); {
		case height > 0 && height < l.depth:
			dir, n = geom.SampleHenyeyGreenstein(dir, l.asymmetry, u1, u2), n+1
		case dir.Z > 0:
			// The top is met from below, so all is turned upside down for it.
			o = geom.V(-dir.X, -dir.Y, dir.Z)
			s = l.top.split(o, 1/l.eta, u1, u2)
			shares[n][m] += weight * l.top.beam(o, s.refracted.Neg(), 1-s.reflectance).weight * latticeSize
			weight *= l.top.beam(o, s.reflected, s.reflectance).weight * latticeSize
			dir, height = geom.V(s.reflected.X, s.reflected.Y, -s.reflected.Z), l.depth
		case l.metallic:
			o = dir.Neg()
			dir, height, m = l.base.sampleReflection(o, u1, u2), 0, m+1
			weight *= l.base.beam(o, dir, 1).weight * latticeSize
		default:
			dir, height, m = geom.SampleCosine(u1, u2), 0, m+1
		}
	}
}

// polynomial returns Σ cₙ xⁿ.
func polynomial(c []float32, x float32) float32 {
	var total float32
	for n := len(c) - 1; n >= 0; n-- {
		total = total*x + c[n]
	}
	return total
}

// addHaze gives r the haze of l, and the diffuse lobe a shape between that of the
// base and that of the haze, by their shares over a grey base.
func (r *response) addHaze(l layer, top profile) {
	const grey = 0.5
	r.haze = l.haze()
	var intercepted profile
	for j := range knots {
		if cos := refractedCosine(knotCosine(j), l.eta); cos > 0 {
			intercepted[j] = (1 - top[j]) * (1 - geom.Exp(-l.depth/cos))
		}
	}
	mean := intercepted.mean()
	if mean < 1e-6 {
		return
	}
	haze, base := r.haze.at(l.albedo, grey), r.diffuseScale*grey/(1-r.diffuseRatio*grey)
	if l.metallic {
		base *= grey
	}
	for j := range r.knots {
		r.knots[j].diffuse = geom.Lerp(quotient(haze, haze+base), r.knots[j].diffuse, intercepted[j]/mean)
	}
}

// addHaze adds the haze to the colour of b's diffuse lobe, given the reflectance of the base.
func (c *coat) addHaze(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, base *spectrum.Sampled) {
	var medium spectrum.Sampled
	c.albedo.eval(&medium, s, w)
	for _, p := range b.coat.parts[:b.coat.count] {
		for lane := range medium {
			b.reflection[lane] += p.weight * p.haze.at(medium[lane], base[lane])
		}
	}
	b.coat.diffuseAlbedo = b.reflection.Mean()
}
