package picture

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

const (
	maxProbes     = 1 << 14 // pixels that noise is measured at
	probesPerTask = 256

	// A snapshot is made whenever the samples have grown by 2^¼, so the oldest that is
	// kept has at most half as many as the newest.
	snapshotGrowth = 1.1892
	maxSnapshots   = 5
)

// noiseEstimator measures noise by how much the picture has lately changed.
//
// Let A be the picture from n samples, and B that from the m that follow. The
// picture has then changed by (B − A)·m/(n + m). If A and B are independent, n/m
// times the square of that is an estimate of the picture's variance. For n = m
// it is so even if tuning has made B the better of the two. The halves come whole,
// with their stratification and their correlated chains.
//
// That holds only if both halves have found the same light. If B is brighter as a whole,
// the picture still lacks n/m times its change in brightness, and that is added as an error.
type noiseEstimator struct {
	snapshots []snapshot

	variance float64 // at the newest snapshot,
	measured bool    // if anyone has asked
}

// snapshot is some pixels of the picture, as they were after so many samples.
type snapshot struct {
	samples float64
	pixels  []float32
}

func (p *Picture) probes() int { return min(p.Size().X*p.Size().Y, maxProbes) }

// takeSnapshot makes a snapshot, if one is due.
func (p *Picture) takeSnapshot() {
	g, samples := &p.noise, float64(p.allSamples())
	if n := len(g.snapshots); samples < float64(p.Pixels()) || n > 0 && samples < snapshotGrowth*g.snapshots[n-1].samples {
		return
	}
	size, probes := p.Size(), p.probes()
	m := snapshot{samples, make([]float32, 3*probes)}
	parallel.ForRuns(probes, probesPerTask, p.Threads, func(_, first, last int) {
		for i := first; i < last; i++ {
			// One pixel from each equal run, at a place that no column keeps up with.
			from, to := i*size.X*size.Y/probes, (i+1)*size.X*size.Y/probes
			_, place := math.Modf(float64(i) * math.Phi)
			at := from + int(place*float64(to-from))
			c := p.pixel(at%size.X, at/size.X)
			m.pixels[3*i], m.pixels[3*i+1], m.pixels[3*i+2] = c.R, c.G, c.B
		}
	})
	*g = noiseEstimator{snapshots: append(slices.Clone(g.snapshots[max(len(g.snapshots)+1-maxSnapshots, 0):]), m)}
}

// RelativeVariance returns an estimate of the part of the picture's relative MSE, as package compare has
// that, which a change of seed would show. It is zero for a black picture, and unknown at first.
func (p *Picture) RelativeVariance() (variance float64, known bool) {
	g := &p.noise
	if len(g.snapshots) < 2 || g.snapshots[len(g.snapshots)-1].samples < 1.5*g.snapshots[0].samples {
		return 0, false
	}
	if !g.measured {
		g.variance, g.measured = g.measure(), true
	}
	return g.variance * g.snapshots[len(g.snapshots)-1].samples / float64(p.allSamples()), true
}

// measure returns the most that the change since any earlier snapshot says. A firefly, or a
// kind of light that has just been found, shows most clearly against a recent one.
func (g *noiseEstimator) measure() (variance float64) {
	now := &g.snapshots[len(g.snapshots)-1]
	for _, then := range g.snapshots[:len(g.snapshots)-1] {
		if change := then.squaredChange(now); !math.IsNaN(change) {
			ratio := then.samples / (now.samples - then.samples)
			drift := ratio * then.darkerThan(now)
			variance = max(variance, ratio*change+drift*drift)
		}
	}
	return variance
}

// squaredChange returns the relative MSE between two snapshots, or NaN if there is none.
//
// It is relative to the later, but to no less than the part that the earlier samples have in that. Path
// reuse can take a pixel lower for a while, and an error over next to nothing would swamp all the others.
func (m *snapshot) squaredChange(later *snapshot) float64 {
	changed, reference := make([]float32, len(m.pixels)), make([]float32, len(m.pixels))
	for i, before := range m.pixels {
		reference[i] = max(later.pixels[i], before*float32(m.samples/later.samples))
		changed[i] = reference[i] + before - later.pixels[i]
	}
	a, errA := asPicture(changed)
	b, errB := asPicture(reference)
	if errA != nil || errB != nil {
		return math.NaN()
	}
	difference, err := compare.Measure(a, b)
	if err != nil {
		return math.NaN()
	}
	return difference.RelativeMSE
}

// darkerThan returns the mean relative difference of two snapshots, in which no few pixels can count for much.
func (m *snapshot) darkerThan(later *snapshot) float64 {
	var sum float64
	for i, before := range m.pixels {
		if size := max(geom.Abs(before), geom.Abs(later.pixels[i])); size > 0 {
			sum += float64((later.pixels[i] - before) / size)
		}
	}
	return sum / float64(len(m.pixels))
}

func asPicture(pixels []float32) (compare.Picture, error) {
	return compare.NewPicture("", &imageio.Image{Width: len(pixels) / 3, Height: 1, Channels: 3, Floats: pixels})
}
