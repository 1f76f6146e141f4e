package bsdf

import (
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// knots is the number of angles in a response. They are even in √cos θ, for
// it is towards the horizon that things change fast.
const knots = 32

// knotCosine returns cos θ at knot j.
func knotCosine(j int) float32 {
	return max(float32(j*j)/((knots-1)*(knots-1)), horizon)
}

// response says how a layer shares out light among its lobes, if its base
// absorbs nothing. Colour comes in later, by the number of bounces.
type response struct {
	knots [knots]knot

	// Over all angles, the first bounce of the diffuse lobe has the albedo diffuseScale,
	// and each further one has diffuseRatio times that of the last.
	diffuseScale, diffuseRatio float32

	haze *hazeTable // nil if the layer does not scatter
}

// knot is a response at one angle.
type knot struct {
	top, base         float32 // albedos
	diffuse           float32 // albedo, over its cosine-weighted mean
	gain, returnRatio float32 // of the base lobe: see CoatedConductor
	meanCosine        float32 // the mean cosine of the light that reaches the base, over that under a smooth coat
}

func (k *knot) add(other *knot, weight float32) {
	k.top += weight * other.top
	k.base += weight * other.base
	k.diffuse += weight * other.diffuse
	k.gain += weight * other.gain
	k.returnRatio += weight * other.returnRatio
	k.meanCosine += weight * other.meanCosine
}

// responses maps a layer to a function that returns its response. Scenes use
// few kinds of coat, under many colours.
var responses sync.Map

func (l layer) cachedResponse() *response {
	get, _ := responses.LoadOrStore(l, sync.OnceValue(l.response))
	return get.(func() *response)()
}

// maxBounceRatio limits the ratio of one bounce to the last, so that series converge.
const maxBounceRatio = 0.999

func (l layer) response() *response {
	t := l.transport()
	all := t.exitance(&t.inner, l.bounces)
	bases := make([]profile, l.bounces)
	if l.metallic {
		bases = t.exitance(&t.partial, l.bounces)
	}
	diffuses := make([]profile, l.bounces)
	for n := range diffuses {
		for j := range knots {
			diffuses[n][j] = max(all[n][j]-bases[n][j], 0)
		}
	}

	r := new(response)
	for j := range r.knots {
		r.knots[j].top, r.knots[j].meanCosine = t.top[j], l.meanCosine(j, &t.entry[j])
	}
	if l.metallic {
		r.fitBase(l, bases)
		diffuses = diffuses[1:] // it takes two bounces to be trapped between them
	}
	if r.fitDiffuse(diffuses); l.albedo > 0 {
		r.addHaze(l, t.top)
	}
	return r
}

// fitDiffuse fits a geometric series to the diffuse lobe after each bounce. Over a Lambertian base the fit is exact.
func (r *response) fitDiffuse(diffuses []profile) {
	total := sum(diffuses)
	mean := total.mean()
	if mean < 1e-6 {
		for j := range r.knots {
			r.knots[j].diffuse = 1
		}
		return
	}
	for j := range r.knots {
		r.knots[j].diffuse = total[j] / mean
	}
	if n := len(diffuses); n > 1 {
		r.diffuseRatio = min(quotient(sum(diffuses[1:]).mean(), sum(diffuses[:n-1]).mean()), maxBounceRatio)
	}
	var series float32
	for range diffuses {
		series = 1 + r.diffuseRatio*series
	}
	r.diffuseScale = mean / series
}

// fitBase finds the return ratio, from the light of the later bounces, and the gain g
// with which the base lobe has its true albedo A at every angle. That is to solve
// g·(Kg) = A for the lobe's kernel K, which the symmetric form of Sinkhorn's
// iteration does without breaking reciprocity.
func (r *response) fitBase(l layer, bases []profile) {
	total := sum(bases)
	var returnRatio, gain profile
	for j := range knots {
		returnRatio[j] = min(quotient(total[j]-bases[0][j], total[j]), maxBounceRatio)
		gain[j] = geom.Sqrt(bases[0][j])
	}
	kernel := l.baseKernel()
	for j := range knots {
		for i := range knots {
			kernel[j][i] /= 1 - geom.Sqrt(returnRatio[j]*returnRatio[i])
		}
	}
	const rounds = 24
	for range rounds {
		last := gain
		for j := range knots {
			gain[j] = geom.Sqrt(quotient(last[j]*total[j], dot(kernel[j][:], last[:])))
		}
	}
	for j := range r.knots {
		k := &r.knots[j]
		k.base, k.gain, k.returnRatio = total[j], gain[j], returnRatio[j]
	}
}

// baseKernel returns the albedo of the base lobe, without gain or return ratio,
// from each knot into the neighbourhood of each.
func (l layer) baseKernel() *[knots]profile {
	kernel := new([knots]profile)
	for j := range kernel {
		cosO := knotCosine(j)
		o := refractIntoCoat(tilted(cosO), l.eta)
		if o.Z == 0 {
			continue
		}
		if l.base.smooth() && l.top.smooth() {
			kernel[j][j] = 1
			continue
		}
		sampler := effectiveRoughness(l.base, l.top, l.eta, cosO, o.Z, cosO, o.Z)
		for u1, u2 := range lattice {
			i := sampler.sampleReflection(o, u1, u2)
			cosI := refractedCosine(i.Z, 1/l.eta)
			if i.Z <= 0 || cosI == 0 {
				continue
			}
			h := o.Add(i)
			f := effectiveRoughness(l.base, l.top, l.eta, cosO, o.Z, cosI, i.Z).torranceSparrow(o, i, h).f
			deposit(kernel[j][:], geom.Sqrt(cosI), f*i.Z/(sampler.torranceSparrow(o, i, h).pdf*latticeSize))
		}
	}
	return kernel
}

// profile is a function of angle, given at the knots.
type profile [knots]float32

func sum(profiles []profile) profile {
	var total profile
	for n := range profiles {
		for j := range total {
			total[j] += profiles[n][j]
		}
	}
	return total
}

// mean returns the cosine-weighted mean over the hemisphere, ∫ p 4x³ dx with x = √cos θ.
func (p profile) mean() float32 {
	const steps = 256
	var total float32
	for n := range steps {
		x := (float32(n) + 0.5) / steps
		j, t := locate(x, knots)
		total += geom.Lerp(t, p[j], p[j+1]) * 4 * x * x * x
	}
	return total / steps
}

// quotient returns a/b, or zero if b is next to nothing.
func quotient(a, b float32) float32 {
	if b < 1e-12 {
		return 0
	}
	return a / b
}
