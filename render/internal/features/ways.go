package features

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
)

const (
	maxBounces = 8 // off mirrors and through glass

	// A sample follows at most maxLesserWays lesser ways, each with a throughput of at least faintest.
	maxLesserWays = 4
	faintest      = 0.01

	// A lobe whose density reaches this, per steradian, shows a picture as a mirror does.
	mirrorDensity = 300
)

// way is a ray on its way to a rough surface.
//
// Glass both reflects and transmits, and a choice between the two at random would be as noisy as
// the picture. So a sample takes both, each with its share of the light. The main way goes on
// with the greater share, and the other is a lesser way, which is followed afterwards.
type way struct {
	origin, dir geom.Vec
	medium      *medium.Medium
	throughput  spectrum.Sampled
	share       float32 // a factor on the throughput, from the surfaces at which it has branched
	bounces     int
	blurred     bool // it has been through a lobe that is not quite smooth
}

// followAll follows the main way on from its first hit, and then the lesser ways.
func (t *tracer) followAll(hit *world.Primitive) {
	t.waits = 0
	t.seen.Albedo = t.follow(hit, true)
	for i := 0; i < t.waits; i++ {
		t.way = t.waiting[i]
		albedo := t.follow(t.advance(scattered), false)
		t.seen.Reflected += t.share * albedo.Mean()
	}
}

// follow takes the way on from a hit to a rough surface. It collects the light that it meets, and returns the albedo.
func (t *tracer) follow(hit *world.Primitive, main bool) spectrum.RGB {
	coatIsFollowed := false
	for ; ; hit = t.advance(scattered) {
		if light := t.takeEmission(); t.blurred {
			t.seen.Direct = t.seen.Direct.Add(light)
		} else {
			t.seen.Emission = t.seen.Emission.Add(light)
		}
		if hit == nil {
			return t.takeAlbedo()
		}
		if t.shade(hit); main {
			t.seen.Normal = t.bsdf.BumpedNormal().Scale(t.transmittance)
		}
		if t.bounces >= min(maxBounces, t.MaxDepth) || t.bsdf.SamplesDiffuse(0) {
			break
		}
		if !t.followMirror(hit) {
			coatIsFollowed = main && t.branchAtCoat(hit)
			break
		}
	}
	var albedo spectrum.Sampled
	t.bsdf.Albedo(&albedo)
	albedo.Mul(&albedo, &t.throughput)
	t.albedo.AddScaled(&albedo, 1)
	colour := t.takeAlbedo()
	if main {
		t.seen.Occlusion = t.sampleOcclusion()
	}
	if t.bounces < t.MaxDepth {
		t.seen.Direct = t.seen.Direct.Add(t.sampleLight(hit)).Add(t.sampleGloss(hit, coatIsFollowed))
	}
	t.albedo = spectrum.Sampled{} // a glossy ray may have met fog
	return colour
}

func (t *tracer) takeEmission() (c spectrum.RGB) {
	if t.emission != (spectrum.Sampled{}) {
		c, t.emission = t.colour(&t.emission).Scale(t.share), spectrum.Sampled{}
	}
	return c
}

func (t *tracer) takeAlbedo() (c spectrum.RGB) {
	t.albedo.Mul(&t.albedo, daylight.At(t.palette.Wavelengths))
	c, t.albedo = t.colour(&t.albedo), spectrum.Sampled{}
	return c
}

func (t *tracer) shade(p *world.Primitive) {
	choice := t.choice
	if p.Material.IsSubsurface() { // most of its light comes from beneath
		choice = geom.BelowOne
	}
	p.Material.Shade(&t.bsdf, &t.surface, t.dir.Neg(), t.palette.Wavelengths, bsdf.Radiance, choice)
}

// followMirror turns the way along the surface's main lobe, if that is sharp, and reports whether it is.
// If the surface is glass, the lobe on its other side becomes a lesser way.
func (t *tracer) followMirror(p *world.Primitive) bool {
	var main lobe
	if t.bsdf.SamplesDiffuse(0.99) || !t.middleOf(&main, 0.5) || !main.Specular && main.PDF < mirrorDensity {
		return false
	}
	var share float32
	if t.bsdf.HasLobes() {
		var other lobe
		across := func(u float32) bool { return t.middleOf(&other, u) && t.reflects(&other) != t.reflects(&main) }
		for _, end := range [...]float32{0, geom.BelowOne} {
			if across(end) {
				share = extent(across, end, 0.5)
				t.branch(p, end, share)
				break
			}
		}
	}
	if !t.scatter(&t.way, p, 0.5, 1-share) { // this facet sends it into the surface, but the middle one does not
		t.take(&t.way, p, &main, 1-share)
	}
	return true
}

// branchAtCoat makes a lesser way of what a smooth coat on a rough surface reflects, and reports whether there is one.
func (t *tracer) branchAtCoat(p *world.Primitive) bool {
	var l lobe
	smooth := func(u float32) bool { return !t.bsdf.SamplesDiffuse(u) && t.middleOf(&l, u) && l.Specular }
	return smooth(0) && !smooth(geom.BelowOne) && t.branch(p, 0, extent(smooth, 0, geom.BelowOne))
}

// extent returns how far from the start a predicate goes on holding, which it does not at the end.
// The numbers that choose a lobe are an interval, so this is the lobe's probability.
func extent(holds func(u float32) bool, start, end float32) float32 {
	inside := start
	for range 10 {
		if middle := (inside + end) / 2; holds(middle) {
			inside = middle
		} else {
			end = middle
		}
	}
	return geom.Abs((inside+end)/2 - start)
}

// branch leaves a lesser way along the lobe that a number chooses, and reports whether it did.
func (t *tracer) branch(p *world.Primitive, uLobe, share float32) bool {
	if t.waits == maxLesserWays {
		return false
	}
	w := &t.waiting[t.waits]
	if *w = t.way; !t.scatter(w, p, uLobe, share) || w.share*w.throughput.Mean() < faintest {
		return false
	}
	t.waits++
	return true
}

// lobe is a sample of one of the BSDF's lobes.
type lobe struct {
	bsdf.Scatter
	weight spectrum.Sampled
}

func (t *tracer) middleOf(l *lobe, uLobe float32) bool {
	return t.bsdf.Sample(&l.Scatter, &l.weight, uLobe, 0.5, 0.5)
}

func (t *tracer) reflects(l *lobe) bool { return l.Wi.Dot(t.bsdf.Normal()) > 0 }

// scatter turns a way along a sample of the lobe that a number chooses, which has some share of its light.
func (t *tracer) scatter(w *way, p *world.Primitive, uLobe, share float32) bool {
	// Each bounce shifts the numbers by a point of a lattice, so that two facets are not tilted alike.
	var l lobe
	shift := float32(w.bounces)
	u, v := t.u[1][laneFacet]+0.7548777*shift, t.u[1][laneFacet+1]+0.5698403*shift
	if !t.bsdf.Sample(&l.Scatter, &l.weight, uLobe, u-geom.Floor(u), v-geom.Floor(v)) {
		return false
	}
	t.take(w, p, &l, share)
	return true
}

func (t *tracer) take(w *way, p *world.Primitive, l *lobe, share float32) {
	w.throughput.MulScale(&w.throughput, &l.weight, l.Eta*l.Eta)
	w.share, w.blurred = w.share*share, w.blurred || !l.Specular
	t.turn(w, p, l.Wi)
}

func (t *tracer) turn(w *way, p *world.Primitive, dir geom.Vec) {
	w.origin, w.dir, w.medium = t.surface.RayOrigin(dir), dir, p.MediumBeyond(t.surface.Ng, dir, w.medium)
	w.bounces++
}
