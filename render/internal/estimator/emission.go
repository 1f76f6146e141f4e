package estimator

import (
	"errors"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
)

// emissionLearner gathers the records that a plan's EmissionGuide is fitted to.
//
// Both passes give some. The plain pass may hit a small target only once, and then
// it is the chains from that hit that show its shape.
type emissionLearner struct {
	Plain, Chains reservoir                          // since the last revision
	Fitted        checkpoint.Packed[emission.Record] // to these
}

// reservoir keeps a bounded number of records, by taking fewer and heavier ones as it fills.
type reservoir struct {
	Records  checkpoint.Packed[emission.Record] `json:"Finds"`
	Halvings uint8
}

const (
	maxRecords  = 8192 // in a reservoir
	maxHalvings = 60

	// Before any halving, one record stands for so much variance, or for so many steps.
	recordVariance, recordSteps = 1.0 / 512, 8
)

// resampler returns one that takes as many records as there is room for, given a uniform number.
func (r *reservoir) resampler(threshold float32, u float64) resampler {
	return newResampler(threshold*float32(uint64(1)<<min(r.Halvings, maxHalvings)), u)
}

// add takes in the records of one task.
func (r *reservoir) add(records []emission.Record) { r.Records = append(r.Records, records...) }

// trim makes room, after a pass.
func (r *reservoir) trim() {
	for len(r.Records) > maxRecords {
		r.Records, r.Halvings = everyOther(r.Records), min(r.Halvings+1, maxHalvings)
		for i := range r.Records {
			r.Records[i].Variance *= 2
		}
	}
}

// drain empties r, and lets it take more next time if it was far from full.
func (r *reservoir) drain() (records []emission.Record) {
	if records, r.Records = r.Records, nil; len(records) < maxRecords/4 && r.Halvings > 0 {
		r.Halvings--
	}
	return records
}

func everyOther(records []emission.Record) []emission.Record {
	for i := range len(records) / 2 {
		records[i] = records[2*i+1]
	}
	return records[:len(records)/2]
}

// seed adds some records, with so much variance in all, as a guess that the sun and the sky
// matter where camera subpaths bounce. The number of records so far decides which.
func (f *emissionLearner) seed(lights *light.Set, sites []guiding.Site, seeds int, variance float32, guide emission.Guide) {
	random, aimed, before := rng.Stream(len(f.Fitted)), false, len(f.Fitted)
	number := func() float32 { return min(float32(random.Float64()), geom.BelowOne) }
	for range min(seeds, len(sites)) {
		u := light.Uniforms{Choice: number(), Position: geom.Vec2{X: number(), Y: number()}, Direction: geom.Vec2{X: number(), Y: number()}}
		aimed = lights.AimAt(sites[int(random.Float64()*float64(len(sites)))].Position(), &u) || aimed
		at := path.EmissionPoint(&u)
		f.Fitted = append(f.Fitted, emission.Record{At: at, Variance: variance / float32(seeds), PDF: guide.PDF(&at)})
	}
	if !aimed {
		f.Fitted = f.Fitted[:before]
	}
}

// seedShare is the variance that each revision's seeds have, as a part of what has been found.
const seedShare = 0.1

// updateEmission takes in the new records, and forgets half of the old. It seeds again,
// so that the guide never loses sight of what the camera sees, however long that yields nothing.
func (e *Estimator) updateEmission() {
	f := &e.state.Emission
	found := slices.Concat(f.Plain.drain(), f.Chains.drain())
	var variance float32
	for _, record := range found {
		variance += record.Variance
	}
	f.Fitted = append(everyOther(f.Fitted), found...)
	f.seed(e.lights, e.sites, 256, seedShare*variance+1e-3, e.state.Plan.EmissionGuide)
}

func (f *emissionLearner) check() error {
	for _, record := range slices.Concat(f.Fitted, f.Plain.Records, f.Chains.Records) {
		if !(min(record.Variance, record.PDF) > 0 && max(record.Variance, record.PDF) < math.MaxFloat32) ||
			slices.ContainsFunc(record.At[:], func(x float32) bool { return !(x >= 0 && x < 1) }) {
			return errors.New("a record is out of range")
		}
	}
	return nil
}

// maxEmissionLevel is to the emission guide what maxLevel is to a survey.
const maxEmissionLevel = 1

// clampedVariance is the variance that a contribution counts as. One that is above both the ceiling and most counts
// as if it were at the higher, since chains make up for its rarity and luck should not steer what is learnt.
func clampedVariance(level, most float32, plan *path.Plan) float32 {
	level = min(level, max(plan.Ceiling, most))
	return level * level
}

// emissionRecorder collects the records of one task.
type emissionRecorder struct {
	resampler resampler
	records   []emission.Record
}

func (f *emissionRecorder) add(at emission.Point, yield float32, plan *path.Plan) {
	if yield > 1e-30 {
		f.records = append(f.records, emission.Record{At: at, Variance: min(yield, 1e20), PDF: plan.EmissionGuide.PDF(&at)})
	}
}

// recordSample looks at what a sample found, in which each light subpath's contributions are together.
func (f *emissionRecorder) recordSample(t *path.Tracer, d *path.SampleID, found []path.Contribution) {
	var sum float32
	for i := range found {
		c := &found[i]
		if c.Strategy.S < 2 {
			continue
		}
		if sum += clampedVariance(c.Level, maxEmissionLevel, &t.Plan); i+1 < len(found) && found[i+1].Subpath == c.Subpath {
			continue
		}
		if sum = f.resampler.resample(sum); sum > 0 {
			f.add(t.EmissionOf(d, c.Subpath), sum, &t.Plan)
		}
		sum = 0
	}
}

// recordStep looks at a chain that has a light subpath, and whose every step carries
// some weight. That stands for weight / excess contributions of the plain pass.
func (f *emissionRecorder) recordStep(t *path.Tracer, level, stepWeight float32) {
	if steps := f.resampler.resample(1); steps > 0 {
		f.add(t.CurrentEmission(), steps*stepWeight/max(level-t.Plan.Ceiling, level/2)*clampedVariance(level, maxEmissionLevel, &t.Plan), &t.Plan)
	}
}
