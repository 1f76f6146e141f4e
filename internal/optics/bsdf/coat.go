package bsdf

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Coat is a dielectric layer over both sides of an opaque base.
//
// pbrt-v4 follows light through the layer by a random walk. Here the outcome
// of that walk is a sum of reciprocal lobes in closed form:
//
//   - the top lobe, which the coat's interface with the air reflects;
//   - the diffuse lobe, which multiple scattering has spread in all directions;
//   - over a metal, the base lobe, which still leaves near the mirror direction.
//
// Their energies, by angle, are worked out when the material is made, for an
// isotropic coat. Anisotropy shapes the lobes, but does not change those energies.
type Coat struct {
	Eta       float32 // index of refraction; for a spectrum, its mean
	Roughness Roughness

	// Thickness is in mean free paths: a crossing at the angle θ leaves
	// exp(−Thickness/cos θ). pbrt's default is 0.01.
	Thickness float32

	// Albedo is the share of that loss which is scattered, not absorbed; nil for none.
	Albedo    *texture.Color
	Asymmetry float32 // g of the Henyey–Greenstein phase function

	// MaxDepth is the most reflections and exits that light is followed for
	// once it is inside. Zero stands for pbrt's default of 10.
	MaxDepth int

	Budget *CoatBudget // shared by the coats of a scene; nil for none
}

func (p *Coat) scatters() bool {
	if p.Albedo == nil || p.Thickness == 0 {
		return false
	}
	table, constant := p.Albedo.Constant()
	return !constant || table.Max() > 0
}

// coat is a Coat made ready for shading.
type coat struct {
	eta       float32
	roughness roughness
	bounces   int     // the most times that light meets the base
	albedo    *albedo // of the medium; nil if it does not scatter
	needs     needs

	// There is a response for each pair of a width of the coat and one of the
	// base. A texture is covered by a grid of widths, and a constant by its own.
	responses [][]*response
}

// gridSize is the length of a grid of widths α, which is uniform in √α from 0 to 1.
const gridSize = 9

// newCoat lays p over a metal of the given roughness, or if that is nil over a Lambertian base.
func newCoat(p Coat, base *roughness) coat {
	const defaultDepth, maxDepth = 10, 512
	if p.MaxDepth <= 0 {
		p.MaxDepth = defaultDepth
	}
	c := coat{eta: clampIndex(p.Eta), bounces: (min(p.MaxDepth, maxDepth) + 1) / 2}
	if c.eta == 1 {
		p.Roughness = Roughness{}
	}
	c.roughness = newRoughness(p.Roughness)

	l := layer{eta: c.eta, depth: geom.Abs(p.Thickness), bounces: c.bounces, metallic: base != nil}
	if p.scatters() {
		// The typical albedo only shapes the diffuse lobe, so it is rounded up, and coats share their responses.
		const steps, mostAsymmetry = 8, 0.999
		l.albedo = geom.Clamp(geom.Floor(steps*p.Albedo.MeanLuminance())+1, 1, steps) / steps
		l.asymmetry, c.albedo = geom.Clamp(p.Asymmetry, -mostAsymmetry, mostAsymmetry), new(newAlbedo(p.Albedo))
	}
	c.needs = c.roughness.needs | colourNeeds(p.Albedo)
	topWidths, baseWidths := c.roughness.widths(), []float32{0}
	if l.metallic {
		baseWidths = base.widths()
	}
	if c.responses = p.Budget.spend(l, topWidths, baseWidths); c.responses == nil {
		c.responses = l.responses(topWidths, baseWidths)
	}
	return c
}

// responses returns the response of l for each pair of a width of its top and one of its base.
func (l layer) responses(topWidths, baseWidths []float32) [][]*response {
	rows := make([][]*response, len(topWidths))
	for i, top := range topWidths {
		for _, base := range baseWidths {
			l.top, l.base = ggx{top, top}, ggx{base, base}
			rows[i] = append(rows[i], l.cachedResponse())
		}
	}
	return rows
}

// widths returns the widths at which responses are needed.
func (r *roughness) widths() []float32 {
	if r.textured() {
		return alphaGrid()
	}
	return []float32{r.fixed.width()}
}

func alphaGrid() []float32 {
	widths := make([]float32, gridSize)
	for i := range widths {
		widths[i] = float32(i*i) / ((gridSize - 1) * (gridSize - 1))
	}
	return widths
}

// gridPosition returns the place of a width on a grid of n: an index, and the fraction of the way to the next.
func gridPosition(width float32, n int) (int, float32) {
	if n == 1 {
		return 0, 0
	}
	return locate(geom.Sqrt(width), n)
}

// locate returns the place of x among n points spaced evenly over [0, 1]: an
// index below n − 1, and the fraction of the way to the next.
func locate(x float32, n int) (int, float32) {
	x = geom.Clamp(x, 0, 1) * float32(n-1)
	i := max(min(int(x), n-2), 0) // in range even for a NaN
	return i, x - float32(i)
}

// shadedCoat is a coat at one point.
type shadedCoat struct {
	distribution ggx
	count        int // of the responses that are blended
	parts        [4]blendPart

	atO           knot              // the response at wo
	probabilities lobeProbabilities // of the lobes, as seen from wo
	diffuseAlbedo float32           // the mean of the BSDF's reflection, which is the colour of the diffuse lobe
	tint          float32           // the mean reflectance of a metal base
	proxy         ggx               // by which the base lobe is sampled
}

type blendPart struct {
	*response
	weight float32
}

// lobeProbabilities holds the probabilities with which lobes are sampled.
type lobeProbabilities struct{ top, base, diffuse float32 }

// shade sets up b's coat over a base with the given distribution.
func (c *coat) shade(b *BSDF, s *geom.Surface, base ggx) {
	b.traits, b.eta = multipleLobes, c.eta
	b.coat.distribution, b.coat.count = c.roughness.eval(s), 0
	row, t := gridPosition(b.coat.distribution.width(), len(c.responses))
	b.coat.blend(c.responses[row], base, 1-t)
	if t > 0 {
		b.coat.blend(c.responses[row+1], base, t)
	}
	b.coat.at(&b.coat.atO, b.cosO)
}

// blend takes in the one or two responses of a row that lie nearest to base.
func (c *shadedCoat) blend(row []*response, base ggx, weight float32) {
	column, t := gridPosition(base.width(), len(row))
	c.parts[c.count] = blendPart{row[column], weight * (1 - t)}
	c.count++
	if t > 0 {
		c.parts[c.count] = blendPart{row[column+1], weight * t}
		c.count++
	}
}

// at sets k to the response for a direction with the cosine cos.
func (c *shadedCoat) at(k *knot, cos float32) {
	j, t := locate(geom.Sqrt(cos), knots)
	*k = knot{}
	for _, p := range c.parts[:c.count] {
		k.add(&p.knots[j], p.weight*(1-t))
		k.add(&p.knots[j+1], p.weight*t)
	}
}

// sumBounces sets out to first·s·(1 + qρ + (qρ)² + …), to the given number of
// terms: the light that leaves after more and more bounces on a base of
// reflectance ρ. The scale s and the ratio q are the response's.
func (c *shadedCoat) sumBounces(out, first, reflectance *spectrum.Sampled, terms int) {
	var scale, ratio float32
	for _, p := range c.parts[:c.count] {
		scale += p.weight * p.diffuseScale
		ratio += p.weight * p.diffuseRatio
	}
	var x spectrum.Sampled
	x.Scale(reflectance, ratio)
	power := x // xⁿ, by squaring
	for bit := bits.Len(uint(terms)) - 2; bit >= 0; bit-- {
		power.Mul(&power, &power)
		if terms>>bit&1 != 0 {
			power.Mul(&power, &x)
		}
	}
	for lane := range out {
		out[lane] = scale * first[lane] * (1 - power[lane]) / (1 - x[lane])
	}
	c.diffuseAlbedo = out.Mean()
}

// newLobeProbabilities chooses lobes in proportion to the given albedos.
func newLobeProbabilities(top, base, scattered float32) lobeProbabilities {
	const floor = 1e-6 // no lobe that might reflect is left out
	inverse := 1 / (top + base + scattered + 2*floor)
	return lobeProbabilities{(top + floor) * inverse, base * inverse, (scattered + floor) * inverse}
}

// evalTopAndDiffuse evaluates the two lobes that all coats have, for a direction i
// with the response atI and the lobe probabilities back. It sets f as Eval does.
func (b *BSDF) evalTopAndDiffuse(f *spectrum.Sampled, i geom.Vec, cosine float32, atI *knot, back lobeProbabilities) (pdf, reverse float32) {
	c := &b.coat
	var l lobe
	if !c.distribution.smooth() {
		h := b.localO.Add(i)
		l = c.distribution.torranceSparrow(b.localO, i, h)
		l.f *= fresnelDielectric(halfCosine(h), b.eta)
	}
	top, scattered := l.f*cosine, c.atO.diffuse*atI.diffuse*geom.InvPi*cosine
	for lane, colour := range &b.reflection {
		f[lane] = top + scattered*colour
	}
	return c.probabilities.top*l.pdf + c.probabilities.diffuse*i.Z*geom.InvPi,
		back.top*l.reverse + back.diffuse*b.cosO*geom.InvPi
}

// sampleTop samples the top of the coat.
func (b *BSDF) sampleTop(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	c := &b.coat
	if c.distribution.smooth() {
		weight.Fill(b.mirrorReflection(out) * fresnelDielectric(b.cosO, b.eta) / c.probabilities.top)
		return true
	}
	return b.finishReflection(out, weight, c.distribution.sampleReflection(b.localO, u1, u2))
}
