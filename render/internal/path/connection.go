package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/render/internal/reuse"
)

// connection is a whole path on its way to becoming a Contribution.
type connection struct {
	Contribution
	value, lanePDFs spectrum.Sampled // as a vertex's throughput and lanePDFs, for the whole path
	hasLanePDFs     bool

	sampleCount     float32 // how often the plan tries its strategy
	otherStrategies float64 // Σ h(nᵢ·pᵢ) / h(p) over the other strategies, were the connection clear
	tested          float32 // the probability that it is tested for shadow
	transmittance   float32 // along it
	lightRate       float32 // of a light sample: how many its vertex takes, times the density of its Choice
	end             cameraEnd
}

// cameraEnd is how a connection meets the camera subpath.
type cameraEnd struct {
	dir          geom.Vec // in which it leaves the last vertex
	pdf, reverse float32  // with which that vertex would scatter along it, and back
	density      float32  // with which the light's side would reach that vertex, across the ray
	others       float64  // the part of otherStrategies in which the camera subpath is longer, or the light is sampled
	merges       float64  // that for merging on the light subpath, were the camera's bounces all sharp
}

func (k *connection) begin(s Strategy, position geom.Vec2, tries float32) {
	k.Strategy, k.Position, k.sampleCount, k.Rate = s, position, tries, tries
	k.Emitter, k.hasLanePDFs, k.Dispersed = s.Depth() == 0, false, false
	k.Rank, k.Choice, k.Reuse, k.tested, k.lightRate = 0, 0, 1, 1, 1
}

// endAt notes that the connection leaves the camera subpath at v.
func (k *connection) endAt(v *vertex, end cameraEnd) {
	if k.end = end; v.rank > 1 && int(v.rank)+k.Strategy.S-2 <= MaxSharedDepth {
		k.Reuse = reuse.Worth(v.sharpnessWith(end.pdf))
	}
	k.otherStrategies = end.others + v.otherStrategies(end.dir, end.density, end.reverse)
}

// include notes that the path uses the subpath that ends at v.
func (k *connection) include(t *Tracer, v *vertex) {
	k.Rate *= v.survival * v.guidedPDF
	k.Dispersed = k.Dispersed || v.dispersed
	switch {
	case !t.world.Chromatic:
	case k.hasLanePDFs:
		k.lanePDFs.Mul(&k.lanePDFs, &v.lanePDFs)
	default:
		k.lanePDFs, k.hasLanePDFs = v.lanePDFs, true
	}
}

// applyMIS sets the connection's Colour and Level, given the transmittance along it.
// It returns the Level.
func (t *Tracer) applyMIS(transmittance float32) float32 {
	k := &t.connection
	if k.transmittance = transmittance; k.Dispersed {
		k.Reuse = 1
	}
	own := misPower(k.sampleCount)
	k.Weight = float32(own / (own + k.otherStrategies*misPower(transmittance)))
	weight := k.Weight / k.Rate
	var colour spectrum.RGB
	if k.Dispersed {
		colour = t.world.Sensor.HeroRGB(t.wavelengths, k.value[t.wavelengths.Hero%spectrum.Lanes])
	} else {
		if colour = t.world.Sensor.RGB(t.wavelengths, &k.value); k.hasLanePDFs {
			weight /= k.lanePDFs.Mean() // the balance heuristic over heroes (Wilkie et al. 2014)
		}
	}
	k.Colour = colour.Scale(weight)
	k.Level = t.Plan.Pilot.Level(k.Position, k.Colour)
	return k.Level
}

// shadowRoulette weighs the connection as if nothing were in its way, and decides
// whether to find out.
func (t *Tracer) shadowRoulette() bool {
	k, level := &t.connection, t.applyMIS(1)
	if level == 0 {
		return false
	}
	if level < t.Plan.ShadowRoulette {
		k.tested = level / t.Plan.ShadowRoulette
		k.Rate, k.Level, k.Colour = k.Rate*k.tested, t.Plan.ShadowRoulette, k.Colour.Scale(1/k.tested)
	}
	if t.chain != nil {
		return !t.vacuum || k.Level > t.Plan.Ceiling // in clear air, a shadow can only take away
	}
	return k.tested == 1 || float32(t.random.Float64()) < k.tested
}

// shadowRay is the ray along a connection. Its direction has unit length, unless its way is clear.
type shadowRay struct {
	origin, dir geom.Vec
	far         float32
	medium      *medium.Medium
}

// shortOf keeps a shadow ray from reaching the surface that it aims at, whatever the rounding of its direction.
const shortOf = 1 - 1e-5

func (t *Tracer) traceShadowSegment(from, to geom.Vec, m *medium.Medium) {
	span := to.Sub(from)
	switch {
	case m == nil && !t.world.PassThrough: // nothing depends on the distance
		t.traceShadowRay(&shadowRay{from, span, shortOf, nil})
	case span.Len2() > 0:
		t.traceShadowRay(&shadowRay{from, span.Unit(), span.Len() * shortOf, m})
	}
}

// traceShadowRay adds the light that gets along the shadow ray.
func (t *Tracer) traceShadowRay(ray *shadowRay) {
	plain := ray.medium == nil && !t.world.PassThrough
	if plain && t.fromCamera.anchor > 0 { // it is that of the chain's current path
		t.addContribution(t.connection.Level)
		return
	}
	if t.Work += shadowWork; plain {
		if !t.intersector.Occluded(ray.origin, ray.dir, ray.far) {
			t.addContribution(t.connection.Level)
		}
	} else if transmittance := t.transmittance(&t.connection.value, ray); transmittance > 0 {
		t.addContribution(t.applyMIS(transmittance))
	}
}

// addContribution adds the connection to what the sample has found, and to its tail.
func (t *Tracer) addContribution(level float32) {
	if t.addUnshared(level) && t.tail.receives {
		t.recordContribution()
	}
}

// addUnshared adds the connection to what the sample has found. It reports false if that is nothing or no number.
func (t *Tracer) addUnshared(level float32) bool {
	switch {
	case level == 0:
	case level <= math.MaxFloat32:
		t.found = append(t.found, t.connection.Contribution)
		return true
	default:
		t.dropped++
	}
	return false
}
