package emission

import (
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/resample"
)

// Reservoir keeps a bounded number of the records of one pass, by taking fewer and heavier ones as it fills.
type Reservoir struct {
	records   []record
	halvings  uint8
	threshold float32 // what one record stands for, before any halving
	plan      *path.Plan
}

const (
	maxRecords  = 8192
	maxHalvings = 60
)

// Begin empties the tally of a task, so that it takes as many records as there is room for. It takes a uniform number.
func (r *Reservoir) Begin(t *Tally, u float64) {
	*t = Tally{r.plan, resample.NewStream(r.threshold*float32(uint64(1)<<min(r.halvings, maxHalvings)), u), t.records[:0]}
}

// Add takes in the records of a task.
func (r *Reservoir) Add(t *Tally) { r.records = append(r.records, t.records...) }

// Trim makes room, after a pass.
func (r *Reservoir) Trim() {
	for len(r.records) > maxRecords {
		r.records, r.halvings = everyOther(r.records), min(r.halvings+1, maxHalvings)
		for i := range r.records {
			r.records[i].variance *= 2
		}
	}
}

// drain empties r, and lets it take more next time if it was far from full.
func (r *Reservoir) drain() (records []record) {
	if records, r.records = r.records, nil; len(records) < maxRecords/4 && r.halvings > 0 {
		r.halvings--
	}
	return records
}

func everyOther(records []record) []record {
	for i := range len(records) / 2 {
		records[i] = records[2*i+1]
	}
	return records[:len(records)/2]
}

// Tally collects the records of one task.
type Tally struct {
	plan    *path.Plan
	stream  resample.Stream
	records []record
}

// maxLevel is what a higher level counts as, unless the ceiling is higher still.
const maxLevel = 1

func (t *Tally) add(at path.EmissionPoint, variance float32) {
	if variance > 1e-30 {
		t.records = append(t.records, record{at, min(variance, 1e20), t.plan.EmissionPDF(at)})
	}
}

// NoteSample looks at what a sample found, in which each light subpath's contributions are together.
func (t *Tally) NoteSample(d *path.SampleID, found []path.Contribution) {
	var sum float32
	for i := range found {
		c := &found[i]
		if c.Strategy.S < 2 {
			continue
		}
		if sum += t.plan.ClampedVariance(c.Level, maxLevel); i+1 < len(found) && found[i+1].Subpath == c.Subpath {
			continue
		}
		if sum = t.stream.Next(sum); sum > 0 {
			t.add(t.plan.EmissionOf(d, c.Subpath), sum)
		}
		sum = 0
	}
}

// NoteStep looks at a chain whose path has a light subpath and a level, and whose every step carries
// some weight. That stands for weight / excess contributions of the plain pass.
func (t *Tally) NoteStep(e *path.Evaluator, level, stepWeight float32) {
	if steps := t.stream.Next(1); steps > 0 {
		t.add(e.CurrentEmission(), steps*stepWeight/max(level-t.plan.Ceiling, level/2)*t.plan.ClampedVariance(level, maxLevel))
	}
}
