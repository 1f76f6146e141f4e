package emission

import (
	"errors"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Learner owns a plan's EmissionGuide.
//
// Both passes give it records. The plain pass may hit a small target only once, and then
// it is the chains from that hit that show its shape.
type Learner struct {
	Plain, Chains Reservoir // since the last revision

	plan   *path.Plan
	lights *light.Set
	sites  []path.Site // where the camera's subpaths bounce
	fitted []record
	guide  guide // the plan's
}

// Before any halving, one record stands for so much variance, or for so many steps.
const recordVariance, recordSteps = 1.0 / 512, 8

// New returns a Learner that has no records. Camera subpaths have bounced at the sites.
func New(plan *path.Plan, lights *light.Set, sites []path.Site) *Learner {
	return &Learner{
		Plain: Reservoir{threshold: recordVariance, plan: plan}, Chains: Reservoir{threshold: recordSteps, plan: plan},
		plan: plan, lights: lights, sites: sites,
	}
}

// Start gives the plan its first guide, which aims the sun and the sky at the sites.
func (l *Learner) Start() {
	l.seed(512, 16)
	l.fit()
}

// seed adds some records, with so much variance in all, as a guess that the sun and the sky
// matter where camera subpaths bounce. The number of records so far decides which.
func (l *Learner) seed(seeds int, variance float32) {
	random, aimed, before := rng.Stream(len(l.fitted)), false, len(l.fitted)
	number := func() float32 { return min(float32(random.Float64()), geom.BelowOne) }
	for range min(seeds, len(l.sites)) {
		u := light.Uniforms{Choice: number(), Position: geom.Vec2{X: number(), Y: number()}, Direction: geom.Vec2{X: number(), Y: number()}}
		aimed = l.lights.AimAt(l.sites[int(random.Float64()*float64(len(l.sites)))].P, &u) || aimed
		at := path.EmissionPointOf(&u)
		l.fitted = append(l.fitted, record{at, variance / float32(seeds), l.guide.PDF(at)})
	}
	if !aimed {
		l.fitted = l.fitted[:before]
	}
}

// seedShare is the variance that each revision's seeds have, as a part of what has been found.
const seedShare = 0.1

// Revise takes in the new records, and forgets half of the old. It seeds again,
// so that the guide never loses sight of what the camera sees, however long that yields nothing.
func (l *Learner) Revise() {
	found := slices.Concat(l.Plain.drain(), l.Chains.drain())
	var variance float32
	for _, r := range found {
		variance += r.variance
	}
	l.fitted = append(everyOther(l.fitted), found...)
	l.seed(256, seedShare*variance+1e-3)
	l.fit()
}

// Reset does nothing: records that no revision has used wait for the next.
func (l *Learner) Reset() {}

func (l *Learner) fit() {
	axes := path.EmissionAxes
	if l.lights.Len() <= 1 { // the last makes no difference
		axes--
	}
	if l.guide, l.plan.EmissionGuide = fit(l.fitted, axes), nil; l.guide != nil {
		l.plan.EmissionGuide = l.guide
	}
}

// Boxes returns the number of boxes in which the guide's density is constant.
func (l *Learner) Boxes() int { return len(l.guide)/2 + 1 }

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	table := func(records []record) checkpoint.Table[checkpoint.EmissionRecord] {
		return checkpoint.Convert(records, func(r record) checkpoint.EmissionRecord {
			return checkpoint.EmissionRecord{At: r.at, Variance: r.variance, PDF: r.pdf}
		})
	}
	to.Emission = checkpoint.Emission{
		Plain:  checkpoint.Reservoir{Records: table(l.Plain.records), Halvings: l.Plain.halvings},
		Chains: checkpoint.Reservoir{Records: table(l.Chains.records), Halvings: l.Chains.halvings},
		Fitted: table(l.fitted),
	}
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	records := func(table checkpoint.Table[checkpoint.EmissionRecord]) []record {
		return checkpoint.Convert(table, func(r checkpoint.EmissionRecord) record { return record{r.At, r.Variance, r.PDF} })
	}
	saved := &from.Emission
	l.Plain.records, l.Plain.halvings = records(saved.Plain.Records), saved.Plain.Halvings
	l.Chains.records, l.Chains.halvings = records(saved.Chains.Records), saved.Chains.Halvings
	l.fitted = records(saved.Fitted)
	for _, r := range slices.Concat(l.fitted, l.Plain.records, l.Chains.records) {
		if !(min(r.variance, r.pdf) > 0 && max(r.variance, r.pdf) < math.MaxFloat32) ||
			slices.ContainsFunc(r.at[:], func(x float32) bool { return !(x >= 0 && x < 1) }) {
			return errors.New("its emission guide has a record that is out of range")
		}
	}
	l.fit()
	return nil
}
