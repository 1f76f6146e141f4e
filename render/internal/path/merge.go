package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

const (
	// maxMerges bounds the gather points that one vertex is merged with. Of more it takes an even choice.
	maxMerges = 32

	// minNormalCosine keeps the light on one face of an edge from leaking to the other.
	minNormalCosine = 0.5

	// exclusiveRatio is the most that the other strategies weigh, beside a merge that is Exclusive.
	exclusiveRatio = 1e-3
)

// mergeVertices is T = 0: the tip of the light subpath stands in for each gather point whose ball
// it has landed in (Georgiev et al. 2012; Hachisuka, Pantaleoni and Jensen 2012). That blurs the
// light by the ball's radius. The tip's own BSDF is used, so a gather point need not keep one.
func (t *Tracer) mergeVertices() {
	m, y, k := &t.Plan.Merging, t.fromLight.tip(), &t.connection
	var tested int
	t.nearby, tested = m.Points.grid.Holding(t.nearby[:0], y.P)
	if t.Work += connectionWork + Work(tested/testsPerWork); len(t.nearby) == 0 {
		return
	}
	first, stride := 0, (len(t.nearby)+maxMerges-1)/maxMerges
	if stride > 1 {
		first = int(t.get1D(y, laneSubset) * float32(stride))
	}
	var photon spectrum.Sampled
	t.spectralThroughput(&photon, y, float32(stride)/m.Samples)
	if y.primitive == nil { // each subpath's throughput has the scattering coefficient of its own collision
		var scattering spectrum.Sampled
		y.medium.ScatteringAt(&scattering, y.P, t.wavelengths)
		for lane, sigma := range &scattering {
			photon[lane] *= scattering.Mean() / (y.arrival*sigma + 1e-30)
		}
	}

	for i := first; i < len(t.nearby); i += stride {
		x := &m.Points.points[t.nearby[i]]
		if x.inMedium != (y.primitive == nil) || int(x.depth)+t.fromLight.last > t.Plan.MaxDepth ||
			x.coloured && (x.set^t.wavelengths.Set)>>m.BandBits != 0 {
			continue
		}
		if !x.inMedium && x.normal.Dot(y.Ng.Facing(x.toCamera)) < minNormalCosine {
			continue
		}
		t.Work += mergeWork
		pdf, reverse := y.eval(&k.value, x.toCamera)
		if pdf == 0 {
			continue
		}
		factor := float32(1)
		if !x.inMedium { // the density of gather points already has the cosine
			factor = 1 / (geom.Abs(x.toCamera.Dot(y.Ng)) + 1e-7)
		}
		if x.coloured {
			factor *= float32(int(spectrum.Sets) >> m.BandBits)
		}
		k.begin(Strategy{t.fromLight.last + 1, 0}, x.position, t.Plan.LightSubpaths)
		k.Rate, k.GatherPoint = k.Rate*y.survival*y.guidedPDF, t.nearby[i]
		k.value.Mul(&k.value, &photon)
		k.value.MulScale(&k.value, &x.throughput, factor)
		k.sampleCount = m.countAt(y)
		k.otherStrategies = x.dVCM + misPower(pdf)*x.dVC + y.dVCM + misPower(reverse)*y.dVC + y.earlierMerges(reverse)
		k.Inner, k.Exclusive = isInner(&m.Points.balls[t.nearby[i]], y), k.otherStrategies < exclusiveRatio*misPower(k.sampleCount)
		level := t.applyMIS(1)
		k.Dispersed = y.dispersed // which the value has already allowed for
		t.addContribution(level)
	}
}

// isInner reports whether v is in the half of a ball's area, or in a medium its volume, that is nearest to its centre.
func isInner(b *hashgrid.Ball, v *vertex) bool {
	half := float32(0.5)
	if v.primitive == nil {
		half = 0.63 // ½ to the power of ⅔
	}
	return v.P.Sub(b.Centre).Len2() < half*b.Radius*b.Radius
}

// countAt returns the sample count of merging at a vertex, or zero if it is not rough.
func (m *Merging) countAt(v *vertex) float32 {
	switch {
	case v.primitive == nil:
		return m.VolumeCount
	case v.bsdf.IsRough():
		return m.Count
	}
	return 0
}

// A path can be merged at a rough vertex if the camera reaches it by sharp bounces, one at
// least, and the light by any bounces, one at least. A camera subpath knows that of its own
// vertices, and sums those strategies in dVC with the rest. On a light subpath it depends
// on bounces that are still to come, so they are kept apart in dVM, and dropped at a wide one.

// earlierMerges returns the light subpath's share of merging before v, given the density with which a camera subpath would go on there.
func (v *vertex) earlierMerges(reverse float32) float64 {
	if reverse > sharpDensity {
		return misPower(reverse) * v.dVM
	}
	return 0
}

// merges is otherStrategies for merging, at v or before it on a light subpath.
func (v *vertex) merges(dir geom.Vec, density, reverse float32) float64 {
	return misPower(density*v.measure.factor(dir)) * (v.mergeCount + v.earlierMerges(reverse))
}

// ChooseMerge returns the number with which a chain chooses among the contributions of a merge.
func (t *Tracer) ChooseMerge() float32 { return t.get1D(t.fromLight.tip(), laneGatherPoint) }
