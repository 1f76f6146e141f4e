package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
)

// Subpath is a random walk from the camera or from a light. Other packages may only read it.
type Subpath struct {
	Vertices []*Vertex // the first is the end on the camera or light, and little of it is used
	Last     int
	Segment  Segment

	side     Side
	roulette float32 // it ends when its survival falls to this

	// On the side of the light: the first segment, and its numbers.
	emitted light.Ray
	start   EmissionPoint
}

// Tip returns the last vertex.
func (p *Subpath) Tip() *Vertex { return p.Vertices[p.Last] }

// Segment is the ray that leaves a subpath's tip, or once it has been traced, the ray that led there.
// What it carries is already in the vertex at its end.
type Segment struct {
	Dir      geom.Vec
	PDF      float32 // of Dir
	Specular bool    // it leaves by a delta lobe

	origin  geom.Vec
	far     float32 // where it ends, if nothing stops it
	direct  bool    // it comes straight from the camera
	medium  *medium.Medium
	reverse float32 // the density of the way back from the vertex that it leaves
	mis     segmentMIS

	// Set by traceSegment.
	Choice        float32 // for a mix
	transmittance float32 // the chance of getting as far as it did, in the mean over lanes
	light         *light.Light
}

// ray returns the segment as the world traces it.
func (s *Segment) ray() world.Ray {
	return world.Ray{Origin: s.origin, Dir: s.Dir, FromCamera: s.direct}
}

// Vertex is a point of a subpath, on a surface or in a medium.
type Vertex struct {
	geom.Surface // in a medium, P alone, with no Offset
	Primitive    *world.Primitive
	medium       *medium.Medium // that the subpath arrived in
	Incoming     geom.Vec       // the direction in which it did

	// Throughput is the subpath's value over its density. In chromatic media,
	// lanePDFs is the density that each lane would have had as the hero, over that density.
	Throughput, lanePDFs spectrum.Sampled

	mis vertexMIS

	Survival      float32 // the probability that roulette lets a subpath get here
	RouletteScale float32 // makes Throughput a fraction of what it was at first
	GuidedPDF     float32 // the density of its numbers, by the plan's guides

	// On a camera subpath, Rank counts vertices from the first that is not a mirror's or a window's, which has rank one.
	// The sharpness is that of the bounces at ranks one and two, as far as they are before it: see TailWorth.
	Rank      int32
	sharpness float32

	InVacuum     bool // the segment that it ends met no medium, no other surface and no chance
	Connectable  bool // it scatters, and not just specularly
	dispersed    bool // only the hero lane holds, from here or earlier
	specularOnly bool // every bounce before it was specular
	sharpOnly    bool // or at least sharp: see isSharp
	afterDiffuse bool // the last bounce before it was diffuse

	// On the first vertex of a light subpath: the group of the light that emitted it, and what pencils need of that ray.
	group  light.Group
	launch launch

	panes      int16 // that its subpath has passed through, each of which counts towards the greatest depth
	chainStart int16 // the last vertex before it that did not bounce specularly, or zero

	guide    *piecewise.Square // for a diffuse bounce, or nil
	uniforms sobol.Block
	firstDim int
	inputs   []mlt.Coordinate // of a chain, that led here from the vertex before
	arrival  arrival          // set by an Evaluator alone
	BSDF     bsdf.BSDF
}

// MediumTowards returns the medium of a ray that leaves v along dir.
func (v *Vertex) MediumTowards(dir geom.Vec) *medium.Medium {
	if v.Primitive == nil {
		return v.medium
	}
	return v.Primitive.MediumBeyond(v.Ng, dir, v.medium)
}

// showsTo reports whether v may be connected to a camera in some direction.
func (v *Vertex) showsTo(toCamera geom.Vec) bool {
	if v.Primitive == nil {
		return !v.medium.Hidden
	}
	return v.Primitive.ShowsTo(v.Ng, toCamera)
}

// BounceUniforms returns the numbers with which a Tracer has sampled v's BSDF.
func (v *Vertex) BounceUniforms() (lobe float32, direction geom.Vec2) {
	return v.uniforms[laneLobe], geom.Vec2{X: v.uniforms[laneDirection], Y: v.uniforms[laneDirection+1]}
}

// Guide returns the density over the two numbers of v's diffuse bounce, or nil if that is uniform.
func (v *Vertex) Guide() *piecewise.Square { return v.guide }

// isRough reports whether v scatters some light widely.
func (v *Vertex) isRough() bool { return v.Primitive == nil || v.BSDF.IsRough() }

// eval is BSDF.Eval, for a medium too.
func (v *Vertex) eval(f *spectrum.Sampled, dir geom.Vec) (pdf, reverse float32) {
	if v.Primitive != nil {
		return v.BSDF.Eval(f, dir)
	}
	phase := v.medium.Phase.Eval(v.Incoming.Dot(dir))
	f.Fill(phase)
	return phase, phase
}

func (v *Vertex) site() Site {
	if v.Primitive == nil {
		return Site{P: v.P}
	}
	return Site{v.P, v.BSDF.Normal()}
}
