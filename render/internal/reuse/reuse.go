// Package reuse shares the light that one camera path has found with the pixels around it
// (Bekaert, Sbert and Halton, "Accelerating Path Tracing by Re-Using Paths", 2002).
//
// Call the first vertex of a path that is no mirror x, the next y, and all from y on its tail. The tail would
// have served any x nearby that sees y, and one shadow ray finds out whether it does. So a bright tail, which
// costs many rays to find, is divided among a group of such receivers, in proportion to what it gives
// each. That is multiple importance sampling over all the receivers that could have found it.
// A glimpse of the sky is shared in the same way, with y at infinity.
//
// What a tail gives a receiver is known only approximately, since the two were sampled at different
// wavelengths. So it acts as a control variate: a sample keeps its exact estimate, gives up the
// approximation of what it found itself, and gets its part of the group's. Both have the same mean,
// so the picture has no bias. For that, neither the approximation nor the choice of the group
// may depend on which receiver found the tail.
package reuse

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// Point is a vertex on a surface that reflects. Its normals are on the side that is seen.
type Point struct {
	Origin geom.Vec // of rays that leave it
	Ng, Ns geom.Vec
}

// Receiver is a vertex that the camera sees, directly or by specular bounces.
type Receiver struct {
	Point
	Weight      float32 // of its camera subpath in its pixel
	Distance    float32 // from the camera
	Sensitivity float32 // the level of a unit of radiance in its pixel
	DVCM        float32 // the partial MIS sum for connecting it to the camera
	Merges      float32 // h(η) of merging there
	Connections float32 // the MIS sample count of connecting a light subpath to it
	SpareDepth  int32   // how many more times its paths may scatter

	// Light is what its pixel gains by sharing, which may be negative.
	Light spectrum.RGB

	throughput, albedo spectrum.RGB // the albedo includes the throughput
	bsdf               int32        // its place among the batch's, or lambertian
	first, last        int32        // of its own tails
}

const lambertian = -1

// Kind says where a tail starts, and how that was found.
type Kind uint8

// The kinds.
const (
	Surface    Kind = iota // by the receiver's bounce
	SkyHit                 // likewise
	SkySampled             // by sampling the sky
)

// Tail is where some light came to a receiver from.
type Tail struct {
	Kind        Kind
	Start       Point   // of the sky, Origin alone, which is the direction towards it
	PDF         float32 // of that direction
	Wavelengths spectrum.Wavelengths
	Merges      float32 // h(η) of merging at the start, were the receiver's bounce sharp

	// Unsure says that there may be a surface on the way, which the light has passed through.
	Unsure bool

	// Reflectance is that of a Lambertian start. For any other there is a Shading.
	Reflectance spectrum.Sampled
	shading     int32

	first, last int32 // of its contributions
}

// Shading is what it takes to shade a vertex again.
type Shading struct {
	Material *bsdf.Material
	Surface  geom.Surface
	Choice   float32
}

// Contribution is light that one strategy found to arrive at the start of a tail.
type Contribution struct {
	Dir   geom.Vec // that it comes from
	Depth int32    // how often it scatters before the receiver

	// Light is its radiance over the densities of all that lies beyond, with no MIS weight and no roulette.
	Light spectrum.Sampled

	// Bounced says that the start's BSDF sampled Dir. Roulette then lets a path get as far as the light
	// with a probability of Survival times the weight of that bounce.
	Bounced  bool
	Survival float32

	// Rate is how often its own receiver tried it: the density of any such bounce, times the probabilities of roulette.
	Rate float32

	Sums Sums
}

// Sums is Σ h(nᵢ·pᵢ) / h(n·p) over a contribution's other strategies, in parts by how they depend on the receiver. Let p be
// the density with which the start of the tail samples Dir, and E the partial sum for the light subpaths that reach it.
// The whole is Constant + (Bounce + Prefix·E)/h(p) if the contribution Bounced, and Bounce·h(p) + Prefix·E otherwise.
// Sharp is added to Constant, or to Bounce, where the bounces at both the receiver and the start are sharp.
type Sums struct{ Constant, Bounce, Prefix, Sharp float32 }

// Plan says how widely light is shared.
type Plan struct {
	Spread  float32 // receivers for each unit of a contribution's level
	Ceiling float32 // of a level that is not shared

	SharpDensity float32 // above which a bounce lets a path be merged beyond it
	Lights       *light.Set
}

// A tail is worth at most maxWorth samples, and half as many at halfSharpness.
const maxWorth, halfSharpness = 8, 8

// Worth returns about how many samples a bright tail counts as, once it is shared. That
// falls with its sharpness: the sum of the densities of the bounces at x and y.
func Worth(sharpness float32) float32 {
	return max(maxWorth*halfSharpness/(halfSharpness+sharpness), 1)
}

// Batch is the receivers of some neighbouring samples.
type Batch struct {
	Receivers []Receiver

	sensor        *spectrum.Sensor
	whiteBalance  spectrum.RGB
	bsdfs         []bsdf.BSDF
	tails         []Tail
	shadings      []Shading
	contributions []Contribution
	order         []feature
	group         group
}

// Wavelengths are those at which all receivers are shaded. Their own would be correlated with the light of their tails.
var Wavelengths = spectrum.Sample(0.5 / spectrum.Lanes)

// NewBatch returns an empty Batch.
func NewBatch(sensor *spectrum.Sensor) *Batch {
	var flat spectrum.Sampled
	flat.Fill(1)
	white := sensor.RGB(Wavelengths, &flat)
	return &Batch{sensor: sensor, whiteBalance: spectrum.RGB{R: 1 / white.R, G: 1 / white.G, B: 1 / white.B}}
}

// colour returns the factors that a receiver's spectrum puts on the channels of light.
func (b *Batch) colour(s *spectrum.Sampled) spectrum.RGB {
	return b.sensor.RGB(Wavelengths, s).Mul(b.whiteBalance)
}

// Reset empties b and keeps its memory.
func (b *Batch) Reset() {
	b.Receivers, b.bsdfs, b.tails, b.shadings, b.contributions = b.Receivers[:0], b.bsdfs[:0], b.tails[:0], b.shadings[:0], b.contributions[:0]
}

// AddReceiver adds one that is seen from the direction wo, and has no tail yet. It reports false, and adds nothing, if some colour could not pass it.
func (b *Batch) AddReceiver(r *Receiver, throughput *spectrum.Sampled, s *Shading, wo geom.Vec) bool {
	n := len(b.bsdfs)
	b.bsdfs = slices.Grow(b.bsdfs, 1)
	f := &b.bsdfs[:n+1][n]
	if s.Material.Shade(f, &s.Surface, wo, Wavelengths, bsdf.Radiance, s.Choice); !Reflects(s.Material, f) {
		return false
	}
	var albedo spectrum.Sampled
	f.Albedo(&albedo)
	albedo.Mul(&albedo, throughput)
	const least = 1e-12 // a tail's light is known only from what its path carries
	for _, lane := range &albedo {
		if !(lane > least) {
			return false
		}
	}
	if r.bsdf = lambertian; !f.IsLambertian() {
		r.bsdf, b.bsdfs, r.throughput = int32(n), b.bsdfs[:n+1], b.colour(throughput)
	}
	r.albedo, r.first, r.last = b.colour(&albedo), int32(len(b.tails)), int32(len(b.tails))
	b.Receivers = append(b.Receivers, *r)
	return true
}

// Reflects reports whether a material, as it has been shaded, can be a receiver or the start of a tail.
func Reflects(m *bsdf.Material, f *bsdf.BSDF) bool {
	return f.HasDiffuseLobe() || !f.IsSpecular() && m.OnlyReflects()
}

// AddTail gives the last receiver one that has no light yet. The shading is nil if it starts in the sky or is Lambertian.
func (b *Batch) AddTail(t *Tail, s *Shading) {
	t.shading, t.first, t.last = lambertian, int32(len(b.contributions)), int32(len(b.contributions))
	if s != nil {
		t.shading, b.shadings = int32(len(b.shadings)), append(b.shadings, *s)
	}
	b.tails = append(b.tails, *t)
	b.Receivers[len(b.Receivers)-1].last++
}

// Contribute adds to the last tail.
func (b *Batch) Contribute(c *Contribution) {
	b.contributions = append(b.contributions, *c)
	b.tails[len(b.tails)-1].last++
}

// Occluder reports whether there is any surface on a ray before far.
type Occluder interface {
	Occluded(origin, dir geom.Vec, far float32) bool
}

// Cost counts the work of sharing.
type Cost struct{ Rays, Evaluations int }

// Share sets the Light of every receiver.
func (b *Batch) Share(plan *Plan, scene Occluder) Cost {
	b.cluster()
	g := &b.group
	g.Batch, g.plan, g.scene, g.cost = b, plan, scene, Cost{}
	for from := 0; from < len(b.order); from += maxGroup {
		g.gather(b.order[from:min(from+maxGroup, len(b.order))])
		for owner, r := range g.members[:g.size] {
			for i := r.first; i < r.last; i++ {
				g.share(owner, &b.tails[i])
			}
		}
	}
	return g.cost
}
