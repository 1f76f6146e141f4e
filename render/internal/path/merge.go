package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// Merging is what one round's paths need to know of vertex merging. The zero value turns it off.
type Merging struct {
	// The sample count of merging on a surface, for MIS, is η = Nπr². N is the Tries of light
	// subpaths that each sample's gather points have, and r is their typical Radius.
	Tries, Radius float32

	// A caustic counts as sharp if the radius of its penumbra is under this.
	Penumbra float32

	// Samples is the number of camera subpaths that the round's gather points come from.
	Samples float32

	// BandBits says how near in wavelength a light subpath must be to a gather point that is seen through
	// something coloured: their sets may differ in so many low bits.
	BandBits uint8

	// Slices is how many parts the shutter's time is cut into, where shapes move. A light subpath meets the gather points of its own slice.
	Slices float32

	Points []GatherPoint
	Index  *hashgrid.Grid // of their balls

	Pencils pencil.CameraSet
}

// maxMerges bounds the gather points that one vertex is merged with. Of more it takes an even choice.
const maxMerges = 32

// mergeVertices is T = 0. A sharp caustic goes through the pencils, and to the gather points that they do not cover.
// Any other light goes to all gather points, which spread it over more pixels and so leave less noise.
func (c *connector) mergeVertices() {
	sharp := c.isSharpCaustic()
	if sharp {
		c.connectThroughPencils()
	}
	c.mergeWithGatherPoints(sharp)
}

// isSharpCaustic reports whether the light subpath has made specular bounces alone, and has a penumbra that merging would widen.
func (c *connector) isSharpCaustic() bool {
	first, y, most := c.fromLight.Vertices[1], c.fromLight.Tip(), c.Plan.Merging.Penumbra
	return y.specularOnly && first.launch.solidAngle*y.P.Sub(first.P).Len2() < geom.Pi*most*most
}

// mergeWithGatherPoints lets the tip of the light subpath stand in for each gather point whose ball
// it has landed in (Georgiev et al. 2012; Hachisuka, Pantaleoni and Jensen 2012). That blurs the
// light by the ball's radius. The tip's own BSDF is used, so a gather point need not keep one.
func (c *connector) mergeWithGatherPoints(sharp bool) {
	m, y := &c.Plan.Merging, c.fromLight.Tip()
	var tested int
	c.nearby, tested = m.Index.Holding(c.nearby[:0], y.P)
	if c.Work += connectionWork + Work(tested/testsPerWork); len(c.nearby) == 0 {
		return
	}
	first, stride := 0, (len(c.nearby)+maxMerges-1)/maxMerges
	if stride > 1 {
		first = int(c.numbers.get1D(y, laneSubset) * float32(stride))
	}
	var photon spectrum.Sampled
	c.spectralThroughput(&photon, y, float32(stride)*c.slices()/m.Samples)
	if y.Primitive == nil { // each subpath's throughput has the scattering coefficient of its own collision
		var scattering spectrum.Sampled
		y.medium.ScatteringAt(&scattering, y.P, c.wavelengths)
		for lane, sigma := range &scattering {
			photon[lane] *= scattering.Mean() / (y.mis.arrival*sigma + 1e-30)
		}
	}
	for i := first; i < len(c.nearby); i += stride {
		if x := &m.Points[c.nearby[i]]; (!sharp || !x.covered) && c.suits(x) {
			c.mergeWith(c.nearby[i], &photon)
		}
	}
}

// slices returns how many slices of time there are for merging.
func (w *walker) slices() float32 {
	if w.world.ShapesMove {
		return w.Plan.Merging.Slices
	}
	return 1
}

// slice returns that of the path in hand.
func (w *walker) slice() uint8 { return uint8(w.time * w.slices()) }

// suits reports whether the tip of the light subpath may stand in for a gather point that is near it.
func (c *connector) suits(x *GatherPoint) bool {
	y := c.fromLight.Tip()
	return x.inMedium == (y.Primitive == nil) && int(x.depth)+c.fromLight.Last <= c.Plan.MaxDepth && x.slice == c.slice() &&

		(!x.coloured || (x.set^c.wavelengths.Set)>>c.Plan.Merging.BandBits == 0) &&
		(x.inMedium && y.P.Dot(x.normal) >= x.boundary || !x.inMedium && x.normal.Dot(y.Ng.Facing(x.toCamera)) >= pencil.MinNormalCosine)
}

// mergeWith adds what a photon at the tip of the light subpath gives one of the plan's gather points.
func (c *connector) mergeWith(point uint32, photon *spectrum.Sampled) {
	c.Work += mergeWork
	m, y, k := &c.Plan.Merging, c.fromLight.Tip(), &c.connection
	x := &m.Points[point]
	var at densities
	if at.pdf, at.reverse = y.eval(&k.Value, x.toCamera); at.pdf == 0 {
		return
	}
	factor := float32(1)
	if !x.inMedium { // the density of gather points already has the cosine
		factor = 1 / (geom.Abs(x.toCamera.Dot(y.Ng)) + 1e-7)
	}
	if x.coloured {
		factor *= float32(int(spectrum.Sets) >> m.BandBits)
	}
	k.begin(Strategy{c.fromLight.Last + 1, 0}, x.position, c.Plan.LightSubpaths*y.Survival*y.GuidedPDF)
	k.Bounces, k.Panes = int16(x.depth), y.panes
	k.Value.Mul(&k.Value, photon)
	k.Value.MulScale(&k.Value, &x.throughput, factor)
	k.mis.forMerge(c.Plan, &x.mis, y, at)
	k.GatherPoint, k.Inner, k.Exclusive = point, isInner(m.Index.Ball(point), y), k.mis.isExclusive()
	if c.shadowRoulette() && !c.isWalledOff(x, m.Index.Ball(point).Centre) {
		k.Dispersed = y.dispersed // which the value has already allowed for
		c.add()
	}
}

// isWalledOff reports whether something stands between the tip of the light subpath and a gather point, so that a merge would leak.
func (c *connector) isWalledOff(x *GatherPoint, centre geom.Vec) bool {
	c.Work += ShadowWork
	y := c.fromLight.Tip()
	from, to := centre, y.P
	if !x.inMedium {
		const sag = 0.15 // of a chord, beside its length, over a surface that turns by as much as pencil.MinNormalCosine allows
		lift := sag*to.Sub(from).Len() + 2*y.Offset
		if c.world.ShapesMove { // the surface may have risen over the gather point since its time
			from = from.AddScaled(x.normal, max(to.Sub(from).Dot(x.normal), 0))
		}
		from, to = from.AddScaled(x.normal, lift), to.AddScaled(y.Ng.Facing(x.toCamera), lift)
	}
	wall := c.rays.intersector.AnyHit(from, to.Sub(from), 1)
	return isOpaque(wall) || wall != nil && wall.Pane
}

// isInner reports whether v is in the half of a ball's area, or in a medium its volume, that is nearest to its centre.
func isInner(b *hashgrid.Ball, v *Vertex) bool {
	half := float32(0.5)
	if v.Primitive == nil {
		half = 0.63 // ½ to the power of ⅔
	}
	return v.P.Sub(b.Centre).Len2() < half*b.Radius*b.Radius
}

// spectralThroughput sets s to a vertex's throughput times a factor, in a form that does not depend
// on its hero: each lane is an unbiased estimate by itself. Those of independent subpaths can be multiplied.
func (w *walker) spectralThroughput(s *spectrum.Sampled, v *Vertex, factor float32) {
	switch hero := w.wavelengths.Hero % spectrum.Lanes; {
	case v.dispersed:
		*s = spectrum.Sampled{}
		s[hero] = v.Throughput[hero] * spectrum.Lanes * factor
	case w.world.Chromatic:
		s.Scale(&v.Throughput, factor/v.lanePDFs.Mean())
	default:
		s.Scale(&v.Throughput, factor)
	}
}
