// Package target has the things that a benchmark is run on: scenes, and
// functions whose answer is known. Each gives a picture, however it is sampled.
package target

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

// Target is a picture to be estimated.
type Target interface {
	// Info describes the target.
	Info() Info

	// Reference returns what runs are to be measured against. If it has to be
	// estimated, each of its two halves gets the budget.
	Reference(ctx context.Context, b Budget) (*Reference, error)

	// Calibrate returns the budget that Run needs, for a sampler to spend b.
	Calibrate(ctx context.Context, s Sampler, b Budget) (Budget, error)

	// Run makes one estimate. If ctx is cancelled there is none.
	Run(ctx context.Context, s Sampler, b Budget, seed uint64) (*Run, error)
}

// Info describes a Target.
type Info struct {
	Name    string `json:"name"` // as the user gave it
	About   string `json:"about"`
	IsScene bool   `json:"is_scene"`
}

// Sampler is a way to estimate a picture. With a Mutation, chains carry all the
// light. Without one, a scene gets the Integrator, and a function gets independent samples.
type Sampler struct {
	Mutation   mlt.Mutation
	Integrator render.Integrator
}

// Budget limits a run. One of its fields is set.
type Budget struct {
	Time            time.Duration
	SamplesPerPixel int
	Work            int // for each pixel: evaluations of a function, or rays in a scene
}

// Times returns a multiple of the budget.
func (b Budget) Times(n int) Budget {
	return Budget{b.Time * time.Duration(n), b.SamplesPerPixel * n, b.Work * n}
}

// WorkUnit says what Work counts on the target.
func (i Info) WorkUnit() string {
	if i.IsScene {
		return "rays a pixel"
	}
	return "evaluations a pixel"
}

// Describe says what the budget is on a target.
func (b Budget) Describe(on Info) string {
	switch {
	case b.Time > 0:
		return b.Time.String()
	case b.Work > 0:
		return fmt.Sprint(b.Work, " ", on.WorkUnit())
	}
	return fmt.Sprintf("%d spp", b.SamplesPerPixel)
}

// Run is one estimate, and what it took.
type Run struct {
	// Snapshots has the picture soon after each of snapshotFractions, and then at the end.
	Snapshots []Snapshot

	Mutations       int64
	Autocorrelation float64     // in steps
	ByDepth         []mlt.Stats // nil for a function
	ByKind          mlt.Stats
}

// Snapshot is the picture after some seconds of a run.
type Snapshot struct {
	Seconds float64
	Work    float64 // as a Budget counts it
	Picture *imageio.Image
}

// snapshotFractions are the fractions of a budget at which the picture so far is kept.
// A picture comes only at the end of a round, so the first is well under a hundredth, for curves of two decades.
var snapshotFractions = []float64{1.0 / 256, 1.0 / 128, 1.0 / 64, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2}

// recorder takes the snapshots of a run, and keeps the time that they cost off its clock.
type recorder struct {
	start     time.Time
	snapshots []Snapshot
}

func (r *recorder) elapsed() time.Duration { return time.Since(r.start) }

// advance notes that a fraction of the budget is spent.
func (r *recorder) advance(done float64, develop func() Snapshot) {
	due := func() bool {
		return len(r.snapshots) < len(snapshotFractions) && done >= snapshotFractions[len(r.snapshots)]
	}
	if !due() {
		return
	}
	elapsed := r.elapsed()
	s := develop()
	for s.Seconds = elapsed.Seconds(); due(); {
		r.snapshots = append(r.snapshots, s)
	}
	r.start = time.Now().Add(-elapsed)
}

// finish returns the snapshots, with the final picture for any fraction that was not reached.
func (r *recorder) finish(s Snapshot) []Snapshot {
	for s.Seconds = r.elapsed().Seconds(); len(r.snapshots) <= len(snapshotFractions); {
		r.snapshots = append(r.snapshots, s)
	}
	return r.snapshots
}

func newImage(size image.Point) *imageio.Image {
	return &imageio.Image{Width: size.X, Height: size.Y, Channels: 3, Floats: make([]float32, 3*size.X*size.Y)}
}
