package reuse

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/path"
)

// point is a vertex on a surface that reflects. Its normals are on the side that is seen.
type point struct {
	origin geom.Vec // of rays that leave it
	ng, ns geom.Vec
}

// receiver is a vertex that the camera sees, directly or by specular bounces.
type receiver struct {
	point
	weight      float32 // of its camera subpath in its pixel
	distance    float32 // from the camera
	sensitivity float32 // the level of a unit of radiance in its pixel
	spareDepth  int32   // how many more times its paths may scatter
	mis         path.ReceiverMIS

	gain spectrum.RGB // of its pixel by sharing, which may be negative

	throughput, albedo spectrum.RGB      // the albedo includes the throughput
	diffuse            float32           // the chance that its bounce is diffuse
	bsdf               int32             // its place among the batch's, or lambertian
	guide              *piecewise.Square // of a Lambertian one, or nil
	first, last        int32             // of its own tails
}

const lambertian = -1

// kind says where a tail starts, and how that was found.
type kind uint8

const (
	onSurface  kind = iota // by the receiver's bounce
	skyHit                 // likewise
	skySampled             // by sampling the sky
)

// tail is where some light came to a receiver from.
type tail struct {
	kind        kind
	start       point   // of the sky, the origin alone, which is the direction towards it
	pdf         float32 // of that direction
	wavelengths spectrum.Wavelengths

	// unsure says that there may be a surface on the way, which the light has passed through.
	unsure bool

	// reflectance is that of a Lambertian start. For any other there is a shading.
	reflectance spectrum.Sampled
	shading     int32

	first, last int32 // of its contributions
}

// shading is what it takes to shade a vertex again.
type shading struct {
	material *bsdf.Material
	surface  geom.Surface
	choice   float32
}

// contribution is light that one strategy found to arrive at the start of a tail.
type contribution struct {
	dir   geom.Vec // that it comes from
	depth int32    // how often it scatters before the receiver
	group light.Group

	// light is its radiance over the densities of all that lies beyond, with no MIS weight and no roulette.
	light spectrum.Sampled

	// bounced says that the start's BSDF sampled dir. Roulette then lets a path get as far as the light
	// with a probability of survival times the weight of that bounce.
	bounced  bool
	survival float32

	// guided is how many times as often guides, and the roulette of a light subpath, make any receiver try it.
	guided float32

	// rate is how often its own receiver tried it: the density of any such bounce, times the probabilities of roulette.
	rate float32

	sums path.TailSums
}

// store is the receivers of some neighbouring samples, and their tails.
type store struct {
	sensor       *spectrum.Sensor
	whiteBalance spectrum.RGB

	receivers     []receiver
	bsdfs         []bsdf.BSDF
	tails         []tail
	shadings      []shading
	contributions []contribution

	// If gains are itemised, each group of lights has a slot, and each receiver has a gain for every slot.
	slotOf []uint8
	slots  int
	gains  []spectrum.RGB
}

// fixedWavelengths are those at which all receivers are shaded. Their own would be correlated with the light of their tails.
var fixedWavelengths = spectrum.Sample(0.5 / spectrum.Lanes)

func newStore(sensor *spectrum.Sensor) store {
	var flat spectrum.Sampled
	flat.Fill(1)
	white := sensor.RGB(fixedWavelengths, &flat)
	return store{sensor: sensor, whiteBalance: spectrum.RGB{R: 1 / white.R, G: 1 / white.G, B: 1 / white.B}}
}

// colour returns the factors that a receiver's spectrum puts on the channels of light.
func (s *store) colour(of *spectrum.Sampled) spectrum.RGB {
	return s.sensor.RGB(fixedWavelengths, of).Mul(s.whiteBalance)
}

// itemise adds to a receiver's gain in the slot of a group of lights.
func (s *store) itemise(receiver int32, from light.Group, gain spectrum.RGB) {
	sum := &s.gains[int(receiver)*s.slots+int(s.slotOf[from])]
	*sum = sum.Add(gain)
}

// reset empties s and keeps its memory.
func (s *store) reset() {
	s.receivers, s.bsdfs, s.tails, s.shadings, s.contributions = s.receivers[:0], s.bsdfs[:0], s.tails[:0], s.shadings[:0], s.contributions[:0]
}

// addReceiver adds one at a vertex, with no tail yet. It reports false, and adds nothing, if some colour could not pass it.
func (s *store) addReceiver(r *receiver, throughput *spectrum.Sampled, v *path.Vertex, choice float32) bool {
	n, material := len(s.bsdfs), v.Primitive.Material
	s.bsdfs = slices.Grow(s.bsdfs, 1)
	f := &s.bsdfs[:n+1][n]
	if material.Shade(f, &v.Surface, v.Incoming.Neg(), fixedWavelengths, bsdf.Radiance, choice); !path.Reflects(material, f) {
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
	if r.diffuse = f.DiffuseChance(); f.IsLambertian() {
		r.bsdf, r.guide = lambertian, v.Guide()
	} else {
		r.bsdf, s.bsdfs, r.throughput = int32(n), s.bsdfs[:n+1], s.colour(throughput)
	}
	r.albedo, r.first, r.last = s.colour(&albedo), int32(len(s.tails)), int32(len(s.tails))
	s.receivers = append(s.receivers, *r)
	return true
}

// addTail gives the last receiver one that has no light yet. The shading is nil if it starts in the sky or is Lambertian.
func (s *store) addTail(t *tail, start *shading) {
	t.shading, t.first, t.last = lambertian, int32(len(s.contributions)), int32(len(s.contributions))
	if start != nil {
		t.shading, s.shadings = int32(len(s.shadings)), append(s.shadings, *start)
	}
	s.tails = append(s.tails, *t)
	s.receivers[len(s.receivers)-1].last++
}

// contribute adds to the last tail.
func (s *store) contribute(c *contribution) {
	s.contributions = append(s.contributions, *c)
	s.tails[len(s.tails)-1].last++
}
