package estimator

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/path"
)

// merging is what one round leaves for the next of vertex merging.
type merging struct {
	Gathers float32 // camera subpaths that are traced for their gather points, per sample; zero for no merging
	Radius  float32 // of the last round, in pixels

	// Dense says that the density of gather points limited the last round, and Overlap
	// is about how many others of one vertex's merges then fell in the same pixel.
	Dense   bool
	Overlap float32

	// Exposure is the sum over rounds of light subpaths times gather subpaths, each per pixel.
	Exposure float64
}

const (
	// The radius is at most firstRadius × Exposure^(−1/6) pixels. The variance of merging falls as the
	// inverse of Exposure × radius², and its squared bias as radius⁴, so that is how their sum falls fastest.
	firstRadius = 2
	maxRadius   = 3

	// A round has no more gather points than let a vertex meet about this many. More would only cost time.
	mergesPerVertex = 8

	// MIS counts each merge so many times, because light subpaths are stratified and guided, and its densities know of neither.
	mergeWeight = 2

	// In a medium a merge counts for this part of that. Connections do well there, and merging is left with what they cannot find.
	volumeMergeWeight = 0.01
)

// These are for one round. The least keeps the threads busy, and the most bounds the memory.
const minGatherSamples, maxGatherSamples = 1 << 11, 1 << 19

// gatherer holds a round's gather points.
type gatherer struct {
	footprint float32 // the typical width of a pixel at them
	points    path.GatherPoints
	parts     []gatherPart
	levels    []int64 // by point, what has been merged with it; in fixed point, so that order does not matter
}

// gatherPart is the result of one task.
type gatherPart struct {
	points path.GatherPoints
	work   path.Work
}

const (
	levelOne = 1 << 16

	// maxMergeLevel is to the gather points what maxLevel is to a survey.
	maxMergeLevel = 64
)

// gatherNoise is the part of their variance that counts. A pixel's Sobol points even out the rest.
const gatherNoise = 0.25

// probeGatherPoints turns merging on, and measures its typical footprint with samples that do not depend on the seed.
func (e *Estimator) probeGatherPoints() {
	const samples = 4096
	size, t := e.layout.Window.Size(), e.workers[0].tracer
	var widths []float32
	for i := range uint64(samples) {
		var at sobol.Block
		sobol.At(2, i).Block(&at, 0)
		id := path.SampleID{X: int(at[0] * float32(size.X)), Y: int(at[1] * float32(size.Y)), Camera: sobol.At(3, i)}
		t.Footprints(&id, func(width float32) { widths = append(widths, width) })
	}
	t.TakeCounts()
	e.state.Merging.Gathers = geom.Clamp(float32(len(widths))/samples, minGathers, 1)
	if len(widths) == 0 { // the glass may be too small for the probe, and is then taken to be as near as the rest
		widths = append(widths, e.probeFootprint())
	}
	slices.Sort(widths)
	e.gatherer.footprint = geom.Clamp(widths[len(widths)/2], 1e-9, 1e9)
}

// rate returns Gathers to the nearest power of two, so that all samples get the same number, or an even choice of them get one.
func (m *merging) rate() float64 { return math.Exp2(math.Round(math.Log2(float64(m.Gathers)))) }

// gatherPass traces the round's gather points, and tells the plan of them. They are in the pixels
// of the round's samples, so that the film can divide their light by the weights of those.
func (e *Estimator) gatherPass(r *round) {
	s, g, rate := &e.state, &e.gatherer, e.state.Merging.rate()
	e.planMerging(r, rate)
	s.Bias.Samples[s.Rounds%2] += r.samples

	perTask := int64(batchSize / min(rate, 1))
	tasks, seed := int((r.samples+perTask-1)/perTask), e.seedFor(forGathers)
	for len(g.parts) < tasks {
		g.parts = append(g.parts, gatherPart{})
	}
	e.each(tasks, func(w *worker, task int) {
		part := gatherPart{points: g.parts[task].points} // a local, so that threads share no cache line
		part.points.Reset()
		w.tracer.Work = 0
		for i := int64(task) * perTask; i < min(int64(task+1)*perTask, r.samples); i++ {
			pixel, pass := e.pixels.at(r.first + uint64(i))
			sequence := rng.Hash(seed, uint64(pixel))
			from := float64(pass)*rate + rng.Unit(sequence)
			for k := uint64(from); k < uint64(from+rate); k++ {
				id := path.SampleID{X: int(pixel % e.pixels.width), Y: int(pixel / e.pixels.width), Camera: sobol.At(sequence, e.Shard.point(k))}
				w.tracer.Gather(&part.points, &id)
			}
		}
		part.work = w.tracer.Work + gatherPointWork*path.Work(part.points.Len())
		g.parts[task] = part
	})

	g.points.Reset()
	for i := range g.parts[:tasks] {
		g.points.Append(&g.parts[i].points)
		s.PlainWork, s.Balance.Survey.GatherWork = s.PlainWork+g.parts[i].work, s.Balance.Survey.GatherWork+g.parts[i].work
	}
	g.points.Index()
	g.levels = append(g.levels[:0], make([]int64, g.points.Len())...)
}

// gatherPointWork is what it costs to store and index one.
const gatherPointWork = 6

// radius returns that of merging, in pixels, at some exposure. Each shard goes by the exposure of all.
func (e *Estimator) radius(exposure float64) float64 {
	return min(firstRadius*math.Pow(exposure*float64(e.Shard.count()), -1.0/6), maxRadius)
}

// planMerging chooses the radius for a round with some gather subpaths a sample. It shortens
// the round if its gather points would be too many, or too dense to be worth their cost.
func (e *Estimator) planMerging(r *round, rate float64) {
	m, pixels := &e.state.Merging, float64(e.Pixels())
	dense := max(mergesPerVertex*pixels/(math.Pi*math.Pow(e.radius(m.Exposure), 2)), minGatherSamples)
	most := int64(min(dense, maxGatherSamples) / rate)
	r.samples, m.Dense = min(r.samples, most), most < r.samples

	gathers, subpaths := rate*float64(r.samples), float64(r.samples)*float64(e.state.Plan.LightSubpaths)
	m.Exposure += subpaths / pixels * gathers / pixels
	m.Radius = float32(e.radius(m.Exposure))
	m.Overlap = float32(gathers/pixels) * min(geom.Pi*m.Radius*m.Radius, 1)

	radius := m.Radius * e.gatherer.footprint
	weight := mergeWeight * square(1-e.state.Plan.Discount) // merging yields to shared tails twice over, since it also blurs
	count := float32(weight*subpaths*rate) * geom.Pi * radius * radius
	const cube = path.VolumeRadius * path.VolumeRadius * path.VolumeRadius
	e.state.Plan.Merging = path.Merging{
		Count: count, VolumeCount: volumeMergeWeight * count * 4 / 3 * radius * cube,
		Radius: m.Radius, Footprint: e.gatherer.footprint, Samples: float32(gathers),
		BandBits: uint8(bits.Len(uint(min(m.Radius, 1) * spectrum.Sets / 2))),
		Points:   &e.gatherer.points,
	}
}

// noteMerges counts those of a sample. Their own variance is taken off the batch's, which leaves that of the gather points.
func (e *Estimator) noteMerges(b *batch, found []path.Contribution) {
	s := &e.state
	for i := range found {
		c := &found[i]
		if !c.Strategy.IsMerge() {
			continue
		}
		level := min(c.Level, maxMergeLevel)
		atomic.AddInt64(&e.gatherer.levels[c.GatherPoint], int64(level*levelOne))
		b.Gathering -= square(level)
		b.light.Merged += float64(c.Colour.Luminance())
		s.Bias.note(e.layout.Window.Size(), s.Rounds, c, level)
		if c.Exclusive && s.Inherited != nil {
			s.Inherited.note(c.Position, min(c.Level, maxLevel))
		}
	}
}

// gatherVariance returns the variance that more gather points would lower. Where they are so dense that
// rounds would be shortened to make up for them, that of single merges is no part of it.
func (m *merging) gatherVariance(s *survey) float64 {
	variance := gatherNoise * max(s.Gathering, 0)
	if !m.Dense {
		variance += s.Merges * float64(s.Taken) / float64(s.Samples)
	}
	return variance
}

// moment returns the sum of the squares of the levels that the round's gather points have received.
func (g *gatherer) moment() (sum float64) {
	for _, level := range g.levels {
		sum += square(float32(level) / levelOne)
	}
	return sum
}
