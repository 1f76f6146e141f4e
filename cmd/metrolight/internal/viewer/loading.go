package viewer

import (
	"context"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/watch"
)

// keepLoading loads the scene again whenever one of its files is saved, or its staging is changed.
func (v *Viewer) keepLoading(ctx context.Context) error {
	watcher := watch.New()
	defer watcher.Close()
	for ; ctx.Err() == nil; watcher.Wait(ctx, v.restage) {
		var wanted staging
		v.update(func() { wanted, v.loading = v.wanted.staging, true })
		var next Loaded
		watcher.Read(func() []string {
			if next = v.config.Load(wanted.options(v.config.Staging)); next.Err != nil {
				// It may have failed before it came to the file that will mend it. Only this goroutine sets v.loaded.
				return slices.Concat(next.Files, v.loaded.Files)
			}
			return next.Files
		})
		switch {
		case ctx.Err() != nil:
			return nil
		case next.Fatal:
			return next.Err
		case next.Err != nil:
			v.config.Report(next.Err)
		}
		v.update(func() { v.adopt(next, wanted) })
	}
	return nil
}

// adopt takes the result of a load. After a failure, the last good scene goes on rendering. It needs the lock.
func (v *Viewer) adopt(next Loaded, staged staging) {
	if v.loading, v.loadProblem = staged != v.wanted.staging, next.Err; next.Err != nil {
		return
	}
	if old := v.loaded; old.Scene != nil && old.Scene.Fingerprint() == next.Scene.Fingerprint() && old.Transparent == next.Transparent && v.staged == staged {
		next.Scene = old.Scene // it was saved with no change, and the samples so far are kept
	} else {
		v.restart.raise()
	}
	v.loaded, v.staged = next, staged
}
