package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/guiding"
)

// vertex is a point of a subpath, on a surface or in a medium.
type vertex struct {
	geom.Surface // in a medium, P alone, with no Offset
	primitive    *world.Primitive
	medium       *medium.Medium // that the subpath arrived in
	incoming     geom.Vec       // the direction in which it did

	// throughput is the subpath's value over its density. In chromatic media,
	// lanePDFs is the density that each lane would have had as the hero, over that density.
	throughput, lanePDFs spectrum.Sampled

	measure measure
	arrival float32 // the measure's factor for the incoming direction

	dVCM, dVC float64 // the partial MIS sums: see otherStrategies

	// mergeCount is h(η) if the path could be merged here, and dVM is the partial sum for merging before: see merges.
	mergeCount, dVM float64

	survival      float32 // the probability that roulette lets a subpath get here
	guidedPDF     float32 // the density of its numbers, by the plan's guides
	rouletteScale float32 // makes throughput a fraction of what it was at first

	// On a camera subpath, rank counts vertices from the first that is not a mirror's or a window's, which has rank one.
	// The sharpness is that of the bounces at ranks one and two, as far as they are before it: see reuse.Worth.
	rank      int32
	sharpness float32

	dispersed    bool // only the hero lane holds, from here or earlier
	specularOnly bool // every bounce before it was specular
	sharpOnly    bool // or at least above sharpDensity
	afterDiffuse bool // the last bounce before it was diffuse
	inVacuum     bool // the segment that it ends met no medium, no other surface and no chance
	connectable  bool // it scatters, and not just specularly

	guide    guiding.Region
	uniforms sobol.Block
	firstDim int
	inputs   []mlt.Coordinate // of a chain, that led here from the vertex before
	bsdf     bsdf.BSDF
}

// unshared is the sharpness of a path whose tail is not shared.
const unshared = geom.Far

// misPower is h(p) = p², of the power heuristic for MIS weights (Veach and Guibas 1995).
func misPower(density float32) float64 { return float64(density) * float64(density) }

// otherStrategies returns Σ h(nᵢ·pᵢ) / h(p) over the strategies in which the other subpath
// finds v and perhaps more of this one, where p is the density of this subpath.
// The other reaches v along dir, with the given density across its ray, and would go on
// to the vertex before v with the density reverse. The strategy that stops at v
// has the term dVCM, and those that go on are summed in dVC (Georgiev 2012).
func (v *vertex) otherStrategies(dir geom.Vec, density, reverse float32) float64 {
	return misPower(density*v.measure.factor(dir)) * (v.dVCM + misPower(reverse)*v.dVC)
}

// isRough reports whether v scatters some light widely.
func (v *vertex) isRough() bool { return v.primitive == nil || v.bsdf.IsRough() }

// measure turns a density across a ray into that of a vertex. The factor is the cosine with the
// normal on a surface, and the scattering coefficient in a medium.
type measure struct {
	normal   geom.Vec
	constant float32
}

// surfaceMeasure returns that of a surface. The two subpaths meet a fibre on different sides, and so
// could not agree on a cosine there.
func surfaceMeasure(s *geom.Surface) measure {
	if s.Fibre {
		return measure{constant: 1}
	}
	return measure{s.Ng, 1e-7}
}

func (m *measure) factor(dir geom.Vec) float32 { return geom.Abs(m.normal.Dot(dir)) + m.constant }

// eval is BSDF.Eval, for a medium too.
func (v *vertex) eval(f *spectrum.Sampled, dir geom.Vec) (pdf, reverse float32) {
	if v.primitive != nil {
		return v.bsdf.Eval(f, dir)
	}
	phase := v.medium.Phase.Eval(v.incoming.Dot(dir))
	f.Fill(phase)
	return phase, phase
}

// mediumTowards returns the medium of a ray that leaves v along dir.
func (v *vertex) mediumTowards(dir geom.Vec) *medium.Medium {
	if v.primitive == nil {
		return v.medium
	}
	return v.primitive.MediumBeyond(v.Ng, dir, v.medium)
}
