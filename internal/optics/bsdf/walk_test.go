package bsdf

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// stack is the layered model itself: a dielectric above a base, with a
// medium between them. It shares nothing with the closed forms but
// the bare materials, which have their own tests.
type stack struct {
	coated    *Material // the closed form
	top, base *Material
	coat      Coat
	direct    float32 // the weight of pbrt-v4's evaluation, against its sampling, in what the closed form aims at
}

func diffuseStack(reflectance float32, c Coat) stack {
	return stack{
		NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(reflectance), Coat: c}),
		glass(c.Eta, c.Roughness), NewDiffuse(Diffuse{Reflectance: grey(reflectance)}), c, 0.5,
	}
}

func metalStack(eta, k float32, r Roughness, c Coat) stack {
	return stack{
		NewCoatedConductor(CoatedConductor{Metal: Metal{Eta: grey(eta), K: grey(k)}, Roughness: r, Coat: c}),
		glass(c.Eta, c.Roughness),
		NewConductor(Conductor{Metal: Metal{Eta: grey(eta / c.Eta), K: grey(k / c.Eta)}, Roughness: r}), c, 0,
	}
}

// exit is the end of a walk.
type exit struct {
	wi     geom.Vec
	weight float32

	// pbrt-v4 samples a coat by this same walk, but evaluates it by joining the
	// walk to wi in two ways, whose weights need not add up to one. This is their sum.
	overlap float32
}

// walk follows light from wo, of one wavelength, until it leaves or is lost.
func (s *stack) walk(wo geom.Vec, r *rand.Rand) exit {
	depth := s.coat.MaxDepth
	if depth == 0 {
		depth = 10
	}
	var b BSDF
	var last event
	weight := float32(1)
	height := s.coat.Thickness
	for step := 0; step <= depth; step++ {
		if step > 0 && s.coat.Albedo != nil {
			if height -= wo.Z * float32(r.ExpFloat64()); height > 0 && height < s.coat.Thickness {
				weight *= s.coat.Albedo.Eval(&flat, wavelengths, new(spectrum.Sampled))[0]
				wo, last.Specular = rejectionSamplePhase(wo, s.coat.Asymmetry, r), true
				continue
			}
			height = geom.Clamp(height, 0, s.coat.Thickness)
		}
		next := s.top
		if step > 0 && wo.Z > 0 {
			next = s.base
		}
		next.Shade(&b, &flat, wo, wavelengths, Radiance, 0)
		e, ok := draw(&b, r)
		if !ok {
			break
		}
		weight *= e.weight[0]
		if next == s.top && e.Wi.Z > 0 {
			if step == 0 || e.Specular || last.Specular {
				return exit{e.Wi, weight, 1}
			}
			return exit{e.Wi, weight, s.overlap(&last, &e)}
		}
		if s.coat.Albedo == nil {
			weight *= geom.Exp(-s.coat.Thickness / geom.Abs(e.Wi.Z))
		}
		wo, last = e.Wi.Neg(), e
	}
	return exit{}
}

// rejectionSamplePhase turns a direction by the Henyey–Greenstein phase function.
func rejectionSamplePhase(w geom.Vec, g float32, r *rand.Rand) geom.Vec {
	for {
		turned := anyDirection(r)
		if x := (1 - geom.Abs(g)) / geom.Sqrt(1+g*g-2*g*turned.Dot(w)); r.Float32() < x*x*x {
			return turned
		}
	}
}

// overlap adds the power-heuristic weights of the two ways, for a bounce on the
// base and the way out. The first compares densities of the ray inside, as it
// should, but the second compares one of those with the density of the ray outside.
func (s *stack) overlap(bounce, out *event) float32 {
	h := out.Wi.AddScaled(bounce.Wi, -s.coat.Eta).Unit()
	passes := 1 - fresnelDielectric(geom.Abs(h.Dot(out.Wi)), s.coat.Eta)
	power := func(a, b float32) float32 { return a * a / (a*a + b*b) }
	return power(out.Reverse/passes, bounce.PDF) + power(bounce.PDF, out.PDF/passes)
}

// pattern is scattered energy by direction: by quarters of the cosine-weighted
// range of elevation, and by azimuth from the mirror direction.
type pattern [4][5]float64

func (p *pattern) add(wo, wi geom.Vec, weight float32) {
	forward := -(wo.X*wi.X + wo.Y*wi.Y) / geom.Sqrt((1-wo.Z*wo.Z)*(1-wi.Z*wi.Z)+1e-12)
	sector := 0
	for _, edge := range []float32{0.985, 0.9, 0.5, -0.3} {
		if forward < edge {
			sector++
		}
	}
	p[min(int(4*wi.Z*wi.Z), 3)][sector] += float64(weight)
}

func (p *pattern) total() float64 { return p.distance(&pattern{}) }

// distance returns the sum of the differences between cells.
func (p *pattern) distance(q *pattern) float64 {
	var total float64
	for i := range p {
		for j := range p[i] {
			total += max(p[i][j]-q[i][j], q[i][j]-p[i][j])
		}
	}
	return total
}

// simulate returns the pattern of n walks from wo, and the standard error of its total.
func (s *stack) simulate(wo geom.Vec, n int) (p pattern, standardError float64) {
	r := newRandom()
	var square float64
	for range n {
		if e := s.walk(wo, r); e.weight > 0 {
			weight := e.weight * geom.Lerp(s.direct, 1, e.overlap)
			p.add(wo, e.wi, weight/float32(n))
			square += float64(weight*weight) / float64(n)
		}
	}
	return p, math.Sqrt(max(square-p.total()*p.total(), 0) / float64(n))
}

// closedForm returns the pattern of the coated material.
func (s *stack) closedForm(wo geom.Vec, n int) (p pattern) {
	eachSample(shade(s.coated, &flat, wo, Radiance), n, func(e *event) { p.add(wo, e.Wi, e.weight[0]/float32(n)) })
	return p
}
