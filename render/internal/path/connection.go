package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// Connection is a whole path on its way to becoming a Contribution. Other packages may only read it.
type Connection struct {
	Contribution
	Value spectrum.Sampled // as a vertex's Throughput, for the whole path
	Light light.Ray        // if S < 2

	// LightSideRate is the part of the Rate that is for the roulette and the guide of a light subpath, if S and T are both above one.
	LightSideRate float32

	lanePDFs    spectrum.Sampled // as a vertex's, for the whole path
	hasLanePDFs bool

	mis       connectionMIS
	grazing   *Vertex // the camera vertex that it leaves, if it mayGraze there
	lightRate float32 // of a light sample: how many its vertex takes, times the density of its Choice
}

// begin starts on a strategy that is tried so many times a sample.
func (k *Connection) begin(s Strategy, position geom.Vec2, tries float32) {
	k.Strategy, k.Position, k.Rate = s, position, tries
	k.Emitter, k.hasLanePDFs, k.Dispersed = s.Depth() == 0, false, false
	k.Caustic, k.Confirmed, k.Bounces, k.Panes = false, false, 0, 0
	k.LightSideRate = 1
	k.Rank, k.Choice, k.Region, k.Reuse, k.lightRate, k.grazing = 0, 0, 0, 1, 1, nil
}

// include notes that the path uses the subpath that ends at v.
func (k *Connection) include(v *Vertex, chromatic bool) {
	k.Rate *= v.Survival * v.GuidedPDF
	k.Dispersed, k.Panes = k.Dispersed || v.dispersed, k.Panes+v.panes
	switch {
	case !chromatic:
	case k.hasLanePDFs:
		k.lanePDFs.Mul(&k.lanePDFs, &v.lanePDFs)
	default:
		k.lanePDFs, k.hasLanePDFs = v.lanePDFs, true
	}
}

// leaveTail notes that the connection leaves the camera subpath at v, which would sample its direction with some density.
func (k *Connection) leaveTail(v *Vertex, pdf float32) {
	if v.Rank > 1 && k.TailDepth(v) <= MaxSharedDepth {
		k.Reuse = TailWorth(v.sharpnessWith(pdf))
	}
}

// noteGrazing notes if the connection, which leaves the camera subpath at v, mayGraze there.
func (k *Connection) noteGrazing(v *Vertex) {
	if v.mayGraze(k.mis.end.dir) {
		k.grazing = v
	}
}

// Direction returns that in which a connection with T > 1 leaves the camera subpath.
func (k *Connection) Direction() geom.Vec { return k.mis.end.dir }

// SampleCount returns how often its strategy counts as being tried, in the weights.
func (k *Connection) SampleCount() float32 { return k.mis.count }

// Factors returns what turns the Value into an estimate of the light, but for the MIS weight and roulette. The first
// allows for how often its strategy is tried at its last vertex, and the second for the choice of a hero lane as well.
func (k *Connection) Factors() (tries, whole float32) {
	tries = 1 / (k.mis.count * k.lightRate)
	if k.hasLanePDFs {
		return tries, tries / k.lanePDFs.Mean()
	}
	return tries, tries
}

// Observer follows the camera subpath of a sample, as it is traced.
type Observer interface {
	Shaded(p *Subpath)               // the tip is ready to scatter
	Scattered(p *Subpath)            // a segment has been sampled from it
	Found(p *Subpath, k *Connection) // a strategy has found light at a vertex of it, or at the end of the last segment
}

// connector joins a walker's subpaths into contributions. Each kind of strategy has a method, which
// describes its path in the connection, and leaves the rest to add or to traceShadowRay.
type connector struct {
	walker
	specular  *SpecularWalker
	hideSky   bool
	observer  Observer      // or nil
	highlight *HighlightBox // that the camera subpath is traced for, or nil

	// visible says that a shadow ray in vacuum need not be traced, for it is that of a chain's current path.
	visible bool

	found   []Contribution
	dropped int64

	// Scratch space.
	connection Connection
	sampling   lightSampling
	lamps      light.Finder
	nearby     []uint32 // gather points or pencils
}

func (c *connector) init(s *Scene, plan *Plan) {
	c.walker.init(s, plan, plan.MaxDepth)
	c.hideSky, c.specular = s.HideSky, newSpecularWalker(s, &c.walker)
}

// TakeCounts returns how many rays have been cast, and how many contributions
// have been dropped for being NaN or infinite, since the last call.
func (c *connector) TakeCounts() (rays, dropped int64) {
	rays, dropped = c.rays.intersector.Rays, c.dropped
	c.rays.intersector.Rays, c.dropped = 0, 0
	return rays, dropped
}

// weigh sets the connection's Weight, Colour and Level, given the transmittance along it.
func (c *connector) weigh(transmittance float32) {
	k := &c.connection
	k.Weight = k.mis.weight(transmittance)
	weight := k.Weight / k.Rate
	var colour spectrum.RGB
	if k.Dispersed {
		k.Reuse, colour = 1, c.world.Sensor.HeroRGB(c.wavelengths, k.Value[c.wavelengths.Hero%spectrum.Lanes])
	} else if colour = c.world.Sensor.RGB(c.wavelengths, &k.Value); k.hasLanePDFs {
		weight /= k.lanePDFs.Mean() // the balance heuristic over heroes (Wilkie et al. 2014)
	}
	k.Colour = colour.Scale(weight)
	k.Level = c.Plan.Pilot.Level(k.Position, k.Colour)
}

// shadowRoulette weighs the connection as if nothing were in its way, and decides
// whether to find out.
func (c *connector) shadowRoulette() bool {
	k, tested := &c.connection, float32(1)
	if c.weigh(1); k.Level == 0 {
		return false
	}
	if k.Level < c.Plan.ShadowRoulette {
		tested = k.Level / c.Plan.ShadowRoulette
		k.Rate, k.Level, k.Colour = k.Rate*tested, c.Plan.ShadowRoulette, k.Colour.Scale(1/tested)
	}
	if c.numbers.fromChain() {
		return !c.rays.isVacuum() || k.grazing != nil || k.Level > c.Plan.Ceiling // in clear air, a shadow can only take away
	}
	return c.numbers.survive(tested)
}

// shadowRay is the ray along a connection. Its direction has unit length, unless its way is clear.
type shadowRay struct {
	origin, dir geom.Vec
	far         float32
	medium      *medium.Medium
	direct      bool // it comes straight from the camera
}

// shortOf keeps a shadow ray from reaching the surface that it aims at, whatever the rounding of its direction.
const shortOf = 1 - 1e-5

func (c *connector) traceShadowSegment(from, to geom.Vec, m *medium.Medium) {
	span := to.Sub(from)
	switch {
	case c.rays.isClear(m): // nothing depends on the distance
		c.traceShadowRay(&shadowRay{from, span, shortOf, nil, false})
	case span.Len2() > 0:
		c.traceShadowRay(&shadowRay{from, span.Unit(), span.Len() * shortOf, m, false})
	}
}

// traceFromCamera is traceShadowSegment from a point of the lens.
func (c *connector) traceFromCamera(eye, to geom.Vec) {
	span := to.Sub(eye)
	length := span.Len()
	ray := shadowRay{dir: span.Scale(1 / length), direct: true}
	ray.origin, _, ray.medium = c.clip(eye, ray.dir)
	if ray.far = length*shortOf - ray.origin.Sub(eye).Dot(ray.dir); ray.far > 0 {
		c.traceShadowRay(&ray)
	}
}

// traceShadowRay adds the light that gets along the shadow ray.
func (c *connector) traceShadowRay(ray *shadowRay) {
	if x := c.connection.grazing; x != nil {
		c.traceGrazingRay(x, ray)
		return
	}
	unhindered := c.rays.isClear(ray.medium)
	if unhindered && c.visible {
		c.add()
		return
	}
	if c.Work += ShadowWork; unhindered {
		if c.rays.anyHit(ray) == nil {
			c.add()
		}
	} else if transmittance := c.rays.transmittance(&c.connection, ray); transmittance > 0 {
		c.weigh(transmittance)
		c.add()
	}
}

// add adds the connection to what has been found, and shows it to the observer.
func (c *connector) add() {
	k := &c.connection
	if boxes := &c.Plan.HighlightBoxes; len(boxes.List) > 0 && boxes.owner(&c.fromCamera, k) != c.highlight {
		return
	}
	if k.Strategy.S > 1 {
		p := &c.fromLight
		k.Group, k.Caustic = p.Vertices[1].group, p.beginsWithCaustic()
	} else {
		k.Group = k.Light.Light.Group
	}
	if c.addUnobserved() && c.observer != nil && k.Strategy.T > 1 {
		c.observer.Found(&c.fromCamera, k)
	}
}

// addUnobserved adds the connection, whose Group is set, to what has been found. It reports false if that is nothing, of a wrong depth or no number.
func (c *connector) addUnobserved() bool {
	switch level, depth := c.connection.Level, c.connection.Depth(); {
	case level == 0 || depth < c.Plan.MinDepth || depth > c.Plan.MaxDepth:
	case level <= math.MaxFloat32:
		c.found = append(c.found, c.connection.Contribution)
		return true
	default:
		c.dropped++
	}
	return false
}

// beginsWithCaustic reports whether a light subpath goes from a lamp or the sun to a surface by specular bounces, one at least.
func (p *Subpath) beginsWithCaustic() bool {
	k := 1
	for k < p.Last && p.Vertices[k+1].specularOnly {
		k++
	}
	return k > 1 && p.Vertices[k].Primitive != nil && !p.emitted.Light.IsOpenSky()
}
