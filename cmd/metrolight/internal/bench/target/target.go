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

	// Reference returns what runs on a budget are to be measured against.
	Reference(ctx context.Context, b Budget) (*Reference, error)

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
}

func (b Budget) String() string {
	if b.Time > 0 {
		return b.Time.String()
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
	Picture *imageio.Image
}

// snapshotFractions are the fractions of a budget at which the picture so far is kept.
var snapshotFractions = []float64{1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2}

// recorder takes the snapshots of a run, and keeps the time that they cost off its clock.
type recorder struct {
	start     time.Time
	snapshots []Snapshot
}

func (r *recorder) elapsed() time.Duration { return time.Since(r.start) }

// advance notes that a fraction of the budget is spent.
func (r *recorder) advance(done float64, develop func() *imageio.Image) {
	due := func() bool {
		return len(r.snapshots) < len(snapshotFractions) && done >= snapshotFractions[len(r.snapshots)]
	}
	if !due() {
		return
	}
	elapsed := r.elapsed()
	for s := (Snapshot{elapsed.Seconds(), develop()}); due(); {
		r.snapshots = append(r.snapshots, s)
	}
	r.start = time.Now().Add(-elapsed)
}

// finish returns the snapshots, with the final picture for any fraction that was not reached.
func (r *recorder) finish(picture *imageio.Image) []Snapshot {
	for s := (Snapshot{r.elapsed().Seconds(), picture}); len(r.snapshots) <= len(snapshotFractions); {
		r.snapshots = append(r.snapshots, s)
	}
	return r.snapshots
}

func newImage(size image.Point) *imageio.Image {
	return &imageio.Image{Width: size.X, Height: size.Y, Channels: 3, Floats: make([]float32, 3*size.X*size.Y)}
}
