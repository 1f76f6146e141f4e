package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/guide"
)

// vertex is a point of a subpath, on a surface or in a medium.
type vertex struct {
	geom.Surface // in a medium, P alone, with no Gap
	part         *world.Part
	medium       *medium.Medium // that the subpath arrived in
	arrival      geom.Vec       // the direction in which it did

	// throughput is the subpath's value over its density. In chromatic media,
	// odds is the density that each lane would have had as the hero, over that density.
	throughput, odds spectrum.Sampled

	// presence turns a density across a ray into that of this vertex: it is the
	// cosine on a surface, and the scattering coefficient in a medium.
	presence float32

	near, far float64 // see rivals

	survival float32 // the probability that roulette lets a subpath get here
	favour   float32 // the density of its numbers, by the plan's Focus or Guide
	gauge    float32 // makes throughput a fraction of what it was at first

	dispersed   bool   // only the hero lane holds, from here or earlier
	mirrored    bool   // every bounce before it was specular
	traits      Traits // of the bounces before it
	diffused    bool   // the last bounce before it was diffuse
	bare        bool   // the segment that it ends met no medium, no other surface and no chance
	connectable bool   // it scatters, and not just specularly

	guide    guide.Region
	numbers  sobol.Block
	firstDim int
	inputs   []mlt.Coordinate // of a chain, that led here from the vertex before
	bsdf     bsdf.BSDF
}

// heuristic is the function by which a strategy's density becomes its weight.
func heuristic(density float32) float64 { return float64(density) * float64(density) }

// rivals returns Σ h(nᵢ·pᵢ) / h(p) over the strategies in which the other subpath
// finds v and perhaps more of this one, where p is the density of this subpath.
// The other reaches v with the given density across its ray, and would go on
// to the vertex before v with the density reverse. The strategy that stops at v
// has the term near, and those that go on are summed in far.
func (v *vertex) rivals(density, reverse float32) float64 {
	return heuristic(density*v.presence) * (v.near + heuristic(reverse)*v.far)
}

// touch sets the presence of a vertex on a surface.
func (v *vertex) touch() { v.presence = geom.Abs(v.Ng.Dot(v.arrival)) + 1e-7 }

// eval is BSDF.Eval, for a medium too.
func (v *vertex) eval(f *spectrum.Sampled, dir geom.Vec) (pdf, reverse float32) {
	if v.part != nil {
		return v.bsdf.Eval(f, dir)
	}
	phase := v.medium.Phase.Eval(v.arrival.Dot(dir))
	f.Fill(phase)
	return phase, phase
}

// mediumTowards returns the medium of a ray that leaves v along dir.
func (v *vertex) mediumTowards(dir geom.Vec) *medium.Medium {
	if v.part == nil {
		return v.medium
	}
	return v.part.Beyond(v.Ng, dir, v.medium)
}
