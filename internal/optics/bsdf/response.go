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

	// Over all angles, the first bounce of the glow has the albedo glowScale,
	// and each further one has glowRatio times that of the last.
	glowScale, glowRatio float32
}

// knot is a response at one angle.
type knot struct {
	gloss, image float32 // albedos
	glow         float32 // albedo, over its cosine-weighted mean
	gain, echo   float32 // of the image: see CoatedConductor
	slant        float32 // the mean cosine of the light that reaches the base, over that under a smooth coat
}

func (k *knot) add(other *knot, weight float32) {
	k.gloss += weight * other.gloss
	k.image += weight * other.image
	k.glow += weight * other.glow
	k.gain += weight * other.gain
	k.echo += weight * other.echo
	k.slant += weight * other.slant
}

// responses maps a layer to a function that returns its response. Scenes use
// few kinds of coat, under many colours.
var responses sync.Map

func (l layer) cachedResponse() *response {
	get, _ := responses.LoadOrStore(l, sync.OnceValue(l.response))
	return get.(func() *response)()
}

// mostKept limits the ratio of one bounce to the last, so that series converge.
const mostKept = 0.999

func (l layer) response() *response {
	t := l.transport()
	all := t.escapes(&t.inner, l.bounces)
	images := make([]profile, l.bounces)
	if l.metallic {
		images = t.escapes(&t.partial, l.bounces)
	}
	glows := make([]profile, l.bounces)
	for n := range glows {
		for j := range knots {
			glows[n][j] = max(all[n][j]-images[n][j], 0)
		}
	}

	r := new(response)
	for j := range r.knots {
		r.knots[j].gloss, r.knots[j].slant = t.gloss[j], l.slant(j, &t.entry[j])
	}
	if l.metallic {
		r.fitImage(l, images)
		glows = glows[1:] // it takes two bounces to be trapped between them
	}
	r.fitGlow(glows)
	return r
}

// fitGlow fits a geometric series to the glow after each bounce. Over a Lambertian base the fit is exact.
func (r *response) fitGlow(glows []profile) {
	total := sum(glows)
	mean := total.mean()
	if mean < 1e-6 {
		for j := range r.knots {
			r.knots[j].glow = 1
		}
		return
	}
	for j := range r.knots {
		r.knots[j].glow = total[j] / mean
	}
	if n := len(glows); n > 1 {
		r.glowRatio = min(quotient(sum(glows[1:]).mean(), sum(glows[:n-1]).mean()), mostKept)
	}
	var series float32
	for range glows {
		series = 1 + r.glowRatio*series
	}
	r.glowScale = mean / series
}

// fitImage finds the echo, from the light of the later bounces, and the gain g
// with which the image has its true albedo A at every angle. That is to solve
// g·(Kg) = A for the lobe's kernel K, which the symmetric form of Sinkhorn's
// iteration does without breaking reciprocity.
func (r *response) fitImage(l layer, images []profile) {
	total := sum(images)
	var echo, gain profile
	for j := range knots {
		echo[j] = min(quotient(total[j]-images[0][j], total[j]), mostKept)
		gain[j] = geom.Sqrt(images[0][j])
	}
	kernel := l.imageKernel()
	for j := range knots {
		for i := range knots {
			kernel[j][i] /= 1 - geom.Sqrt(echo[j]*echo[i])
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
		k.image, k.gain, k.echo = total[j], gain[j], echo[j]
	}
}

// imageKernel returns the albedo of the image's lobe, without gain or echo,
// from each knot into the neighbourhood of each.
func (l layer) imageKernel() *[knots]profile {
	kernel := new([knots]profile)
	for j := range kernel {
		cosO := knotCosine(j)
		o := underCoat(tilted(cosO), l.eta)
		if o.Z == 0 {
			continue
		}
		if l.base.smooth() && l.top.smooth() {
			kernel[j][j] = 1
			continue
		}
		sampler := blurred(l.base, l.top, l.eta, cosO, o.Z, cosO, o.Z)
		for u1, u2 := range lattice {
			i := sampler.sampleReflection(o, u1, u2)
			cosI := refractedCosine(i.Z, 1/l.eta)
			if i.Z <= 0 || cosI == 0 {
				continue
			}
			h := o.Add(i)
			f := blurred(l.base, l.top, l.eta, cosO, o.Z, cosI, i.Z).masked(o, i, h).f
			deposit(kernel[j][:], geom.Sqrt(cosI), f*i.Z/(sampler.masked(o, i, h).pdf*latticeSize))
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
