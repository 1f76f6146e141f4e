// Package merging runs vertex merging: it traces each round's gather points, indexes them, chooses their radius and measures
// the blur that this leaves. It also keeps the camera's pencils, which spare sharp caustics that blur. The merge itself is a strategy of package path.
package merging

import (
	"fmt"
	"image"
	"math"
	"math/bits"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Merger owns a plan's Merging.
type Merger struct {
	Tally Tally // since the last revision

	plan   *path.Plan
	window image.Point
	pixels float64
	shards float64

	footprint float32 // the typical width of a pixel at the gather points
	gathers   float32 // camera subpaths that are traced for their gather points, per sample; zero for no merging

	// exposure is the sum over rounds of light subpaths times gather subpaths, each per pixel.
	exposure float64

	// Of the last round: the radius in pixels, whether the density of gather points
	// limited it, and about how many others of one vertex's merges fell in the same pixel.
	radius  float32
	dense   bool
	overlap float32

	pencils pencilSet
	points  pointSet
	bias    bias
}

// New returns a Merger for one of some shards of a camera's window. It is off until Start.
func New(plan *path.Plan, window image.Point, shards uint64) *Merger {
	return &Merger{plan: plan, window: window, pixels: float64(window.X * window.Y), shards: float64(shards), bias: newBias(window)}
}

const (
	// The limits of gather subpaths for each sample. Revise sees neither the work of the merges that more of them
	// bring nor the smaller radius, and so asks for too many: with eight, water-caustic has a fifth more error.
	minGathers, maxGathers = 1.0 / 64, 2

	// maxStoredGathers is the most that a checkpoint of any release may have.
	maxStoredGathers = 8
)

// Start turns merging on, given how many gather points a camera subpath has, and the typical width of a pixel at them.
func (m *Merger) Start(points, footprint float32) {
	m.gathers, m.footprint = geom.Clamp(points, minGathers, 1), geom.Clamp(footprint, 1e-9, 1e9)
}

// Gathers returns how many camera subpaths a sample has for their gather points. It is zero if merging is off.
func (m *Merger) Gathers() float32 { return m.gathers }

// Radius returns that of the last round, in pixels.
func (m *Merger) Radius() float32 { return m.radius }

// Overlap returns about how many others of one vertex's merges fall in the same pixel.
func (m *Merger) Overlap() float32 { return m.overlap }

// rate returns gathers to the nearest power of two, so that all samples get the same number, or an even choice of them get one.
func (m *Merger) rate() float64 { return math.Exp2(math.Round(math.Log2(float64(m.gathers)))) }

const (
	// The radius is at most firstRadius × exposure^(−1/6) pixels. The variance of merging falls as the
	// inverse of exposure × radius², and its squared bias as radius⁴, so that is how their sum falls fastest.
	firstRadius = 2
	maxRadius   = 3

	// A shape that moves by so many pixels while the shutter is open moves by the radius in one slice of time.
	shutterPixels = 8

	// A penumbra that is wider than this part of a pixel, or of the radius, hides the blur of merging.
	sharpPenumbra = 0.5

	// A round has no more gather points than let a vertex meet about this many. More would only cost time.
	mergesPerVertex = 8
)

// These are for one round. The least keeps the threads busy, and the most bounds the memory.
const minGatherSamples, maxGatherSamples = 1 << 11, 1 << 19

// mostGathers returns about the most gather subpaths of a round, on a film of so many pixels.
func mostGathers(pixels int64) int64 {
	const perPixel = 8
	return min(perPixel*pixels, maxGatherSamples)
}

// Bytes returns about the most memory that merging takes, on a film of so many pixels.
func Bytes(pixels int64) int64 {
	const pointBytes = 440 // as a task makes it and as it is indexed
	const cellBytes = 400  // with its pencils, as they are fitted and as they are indexed
	return pointBytes*mostGathers(pixels) + cellBytes*min(pixels, maxCells)
}

// currentRadius returns that of merging, in pixels. Each shard goes by the exposure of all.
func (m *Merger) currentRadius() float64 {
	return min(firstRadius*math.Pow(m.exposure*m.shards, -1.0/6), maxRadius)
}

// Limit returns how many of some samples a round should take. With more, its gather
// points would be too many, or too dense to be worth their cost.
func (m *Merger) Limit(samples int64) int64 {
	if m.gathers == 0 {
		return samples
	}
	dense := max(mergesPerVertex*m.pixels/(math.Pi*math.Pow(m.currentRadius(), 2)), minGatherSamples)
	most := int64(min(dense, maxGatherSamples) / m.rate())
	m.dense = most < samples
	return min(samples, most)
}

// planRound chooses the radius for a round of so many samples, and tells the plan what follows from it.
func (m *Merger) planRound(samples int64) {
	gathers, subpaths := m.rate()*float64(samples), float64(samples)*float64(m.plan.LightSubpaths)
	m.exposure += subpaths / m.pixels * gathers / m.pixels
	m.radius = float32(m.currentRadius())
	m.overlap = float32(gathers/m.pixels) * min(geom.Pi*m.radius*m.radius, 1)

	// A merge yields to shared tails as a connection to the camera does, and once more for its blur, which is worth 5% on pool.
	tries := subpaths * m.rate()
	m.plan.Merging = path.Merging{
		Pencils: m.plan.Merging.Pencils,
		Tries:   float32(tuning.Square(1-m.plan.Discount) * tries), Radius: m.radius * m.footprint, Penumbra: sharpPenumbra * min(m.radius, 1) * m.footprint,
		Samples: float32(gathers), BandBits: uint8(bits.Len(uint(min(m.radius, 1) * spectrum.Sets / 2))),
		Slices: min(float32(math.Ceil(shutterPixels/float64(m.radius))), math.MaxUint8),
	}
}

// gatherNoise is the part of the variance of where gather points fall that counts. A pixel's Sobol points even out the rest.
const gatherNoise = 0.25

// Revise scales the number of gather subpaths, as package tuning does all other effort. Where gather points are so
// dense that rounds would be shortened to make up for more, the variance of single merges is none that they could lower.
func (m *Merger) Revise(survey *tuning.Survey) {
	if m.gathers == 0 {
		return
	}
	variance := gatherNoise * max(m.Tally.variance, 0)
	if !m.dense {
		variance += survey.Merges * float64(survey.Taken) / float64(survey.Samples)
	}
	m.gathers = min(max(m.gathers*survey.Gain(variance, m.Tally.work)/survey.CameraGain(), minGathers), maxGathers)
}

// Reset forgets the tally.
func (m *Merger) Reset() { m.Tally = Tally{} }

// Save writes merging's part of a checkpoint.
func (m *Merger) Save(to *checkpoint.State) {
	to.Merging = checkpoint.Merging{Gathers: m.gathers, Radius: m.radius, Dense: m.dense, Overlap: m.overlap, Exposure: m.exposure, Pencils: m.pencils.recipe}
	to.Balance.Survey.Gathering, to.Balance.Survey.GatherWork = m.Tally.variance, int64(m.Tally.work)
	m.bias.save(&to.Bias)
}

// Restore takes up what Save wrote.
func (m *Merger) Restore(from *checkpoint.State) error {
	s := &from.Merging
	m.gathers, m.radius, m.dense, m.overlap, m.exposure = s.Gathers, s.Radius, s.Dense, s.Overlap, s.Exposure
	m.pencils = pencilSet{recipe: s.Pencils}
	m.Tally = Tally{from.Balance.Survey.Gathering, path.Work(from.Balance.Survey.GatherWork)}
	if err := m.bias.restore(&from.Bias); err != nil {
		return err
	}
	return m.Check()
}

// Check is like [tuning.Tuner.Check].
func (m *Merger) Check() error {
	if m.gathers != 0 && !(m.gathers >= minGathers && m.gathers <= maxStoredGathers && m.exposure >= 0 && m.exposure < 1e18) {
		return fmt.Errorf("its plan has %v gather subpaths a sample, at an exposure of %v", m.gathers, m.exposure)
	}
	if !m.pencils.isSound(m.pixels) {
		return fmt.Errorf("its pencils have cells of %v pixels, and a tolerance of %v", m.pencils.recipe.Side, m.pencils.recipe.Tolerance)
	}
	return nil
}
