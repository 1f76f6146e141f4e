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

	// areaFactor turns a density across a ray into that of this vertex: it is the
	// cosine on a surface, and the scattering coefficient in a medium.
	areaFactor float32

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
// The other reaches v with the given density across its ray, and would go on
// to the vertex before v with the density reverse. The strategy that stops at v
// has the term dVCM, and those that go on are summed in dVC (Georgiev 2012).
func (v *vertex) otherStrategies(density, reverse float32) float64 {
	return misPower(density*v.areaFactor) * (v.dVCM + misPower(reverse)*v.dVC)
}

// isRough reports whether v scatters some light widely.
func (v *vertex) isRough() bool { return v.primitive == nil || v.bsdf.IsRough() }

// setAreaFactor sets the areaFactor of a vertex on a surface.
func (v *vertex) setAreaFactor() { v.areaFactor = geom.Abs(v.Ng.Dot(v.incoming)) + 1e-7 }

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
