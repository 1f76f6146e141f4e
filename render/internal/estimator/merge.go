package estimator

import (
	"io"

	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/render/internal/film"
)

// NewSum returns an Estimator that has no scene, and can only Merge and Develop.
func NewSum(s Settings) *Estimator {
	e := &Estimator{Settings: s, layout: film.NewLayout(&s.Film, camera.HasSurround(&s.Camera))}
	e.pixels, e.film = newPixelOrder(e.layout.Window.Size(), 0, Shard{}), film.New(e.layout, 1, 1)
	return e
}

// Merge adds the work of a saved Estimator. A film is a sum over samples, chains
// included, so each counts by the samples that it took. The tuning is the last one's.
func (e *Estimator) Merge(r io.Reader, version int) error {
	var saved State
	if err := e.load(r, version, &saved, new(noiseEstimator)); err != nil {
		return err
	}
	e.overlap += min(saved.Samples, e.state.Samples-e.overlap)
	saved.addTotals(&e.state.Totals)
	e.state = saved
	return e.state.checkTotals()
}

func (t *Totals) addTotals(u *Totals) {
	t.Rounds += u.Rounds
	t.Samples += u.Samples
	t.Subpaths += u.Subpaths
	t.Mutations += u.Mutations
	t.Rays += u.Rays
	t.Dropped += u.Dropped
	t.FailedStarts += u.FailedStarts
	t.PlainWork += u.PlainWork
	t.ChainWork += u.ChainWork

	t.Light.add(u.Light)
	t.Autocorrelation += u.Autocorrelation
	t.addAcceptance(u.Acceptance)
}
