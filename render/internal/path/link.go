package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// link is a whole path on its way to becoming a Contribution.
type link struct {
	Contribution
	value, odds spectrum.Sampled // as a vertex's throughput and odds, for the whole path
	hasOdds     bool
	dispersed   bool
	tries       float32 // how often the plan tries its strategy
	rivals      float64 // Σ h(nᵢ·pᵢ) / h(p) over the other strategies, were the connection clear
	tested      float32 // the probability that it is tested for shadow
}

func (k *link) begin(s Strategy, position geom.Vec2, tries float32) {
	k.Strategy, k.Position, k.tries, k.Rate = s, position, tries, tries
	k.Seen, k.Traits, k.hasOdds, k.dispersed, k.tested = s.Depth() == 0, 0, false, false, 1
}

// turn notes the density with which an end of the connection would have turned that way.
func (k *link) turn(pdf float32) {
	if pdf > glossyDensity {
		k.Traits |= glossyConnection
	}
}

// include notes that the path uses the subpath that ends at v.
func (k *link) include(t *Tracer, v *vertex) {
	k.Rate *= v.survival * v.favour
	k.Traits |= v.traits
	k.dispersed = k.dispersed || v.dispersed
	switch {
	case !t.world.Chromatic:
	case k.hasOdds:
		k.odds.Mul(&k.odds, &v.odds)
	default:
		k.odds, k.hasOdds = v.odds, true
	}
}

// weigh sets the link's Colour and Level, given the clearness of its connection.
// It returns the Level.
func (t *Tracer) weigh(clearness float32) float32 {
	k := &t.link
	own := heuristic(k.tries)
	weight := float32(own/(own+k.rivals*heuristic(clearness))) / k.Rate
	var colour spectrum.RGB
	if k.dispersed {
		colour = t.wavelengths.HeroRGB(k.value[t.wavelengths.Hero%spectrum.Lanes])
	} else {
		if colour = t.wavelengths.RGB(&k.value); k.hasOdds {
			weight /= k.odds.Mean() // the balance heuristic over heroes (Wilkie et al. 2014)
		}
	}
	k.Colour = colour.Scale(weight)
	k.Level = t.Plan.Pilot.Level(k.Position, k.Colour)
	return k.Level
}

// worthTesting weighs the link as if nothing were in its way, and decides
// whether to find out.
func (t *Tracer) worthTesting() bool {
	k, level := &t.link, t.weigh(1)
	if level == 0 {
		return false
	}
	if level < t.Plan.Faint {
		k.tested = level / t.Plan.Faint
		k.Rate, k.Level, k.Colour = k.Rate*k.tested, t.Plan.Faint, k.Colour.Scale(1/k.tested)
	}
	if t.chain != nil {
		return !t.clear || k.Level > t.Plan.Ceiling // in clear air, a shadow can only take away
	}
	return k.tested == 1 || float32(t.random.Float64()) < k.tested
}

// shadowRay is the connection of a link. Its direction has unit length, unless its way is clear.
type shadowRay struct {
	origin, dir geom.Vec
	far         float32
	medium      *medium.Medium
}

// shortOf keeps a shadow ray from reaching the surface that it aims at, whatever the rounding of its direction.
const shortOf = 1 - 1e-5

func (t *Tracer) connectPoints(from, to geom.Vec, m *medium.Medium) {
	span := to.Sub(from)
	switch {
	case m == nil && !t.world.Porous: // nothing depends on the distance
		t.connect(&shadowRay{from, span, shortOf, nil})
	case span.Len2() > 0:
		t.connect(&shadowRay{from, span.Unit(), span.Len() * shortOf, m})
	}
}

// connect delivers what gets along the link's connection.
func (t *Tracer) connect(ray *shadowRay) {
	plain := ray.medium == nil && !t.world.Porous
	if plain && t.fromCamera.anchor > 0 { // it is that of the path that is kept
		t.deliver(t.link.Level)
		return
	}
	if t.Work += shadowWork; plain {
		if !t.caster.Blocked(ray.origin, ray.dir, ray.far) {
			t.deliver(t.link.Level)
		}
	} else if clearness := t.peer(&t.link.value, ray); clearness > 0 {
		t.deliver(t.weigh(clearness))
	}
}

// deliver adds the link to what the sample has found, unless it is nothing or no number.
func (t *Tracer) deliver(level float32) {
	switch {
	case level == 0:
	case level <= math.MaxFloat32:
		t.found = append(t.found, t.link.Contribution)
	default:
		t.dropped++
	}
}
