package render_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/metrolight/metrolight/render"
)

func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// This fails when a film gains a layer that the estimate does not know of.
func TestMemoryIsKnownBeforehand(t *testing.T) {
	for _, o := range []render.Options{
		{Width: 1000, Height: 1000, Threads: 2}, {Width: 1000, Height: 1000, Threads: 8, Integrator: render.Path},
		{Width: 300, Height: 300, Threads: 2, Integrator: render.Path, Layers: []render.Layer{render.Lights, render.Objects}},
	} {
		s := glassBall(t)
		if o.Layers != nil {
			s = twoBulbs.load(t)
		}
		ctx, stop := context.WithCancel(t.Context())
		before, taken := liveBytes(), int64(0)
		o.Progress = func(p render.Progress) {
			picture := p.Picture()
			taken = liveBytes() - before
			runtime.KeepAlive(picture)
			stop()
		}
		if picture, err := render.Render(ctx, s, o); picture == nil {
			t.Fatal(err)
		}
		// After one round the pilot is still coarse, the rounds small, and the gather points and pencils few.
		if need, err := o.Memory(s); err != nil || need < taken || need > taken+taken/2+288<<20 {
			t.Errorf("on %d threads it took %d bytes, and was to need %d: %v", o.Threads, taken, need, err)
		}
	}
}
