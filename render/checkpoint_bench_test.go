//go:build unix

package render_test

import (
	"context"
	"fmt"
	"image"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for a wrong argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkCheckpoint times what an interval costs, one save and one PNG, at 4 samples a pixel.
func BenchmarkCheckpoint(b *testing.B) {
	for _, size := range []image.Point{{640, 480}, {1920, 1080}, {3840, 2160}} {
		b.Run(fmt.Sprintf("%dx%d", size.X, size.Y), func(b *testing.B) {
			s, o := builtInScene(b, "cornell"), kept(b, render.Options{SamplesPerPixel: 4, Width: size.X, Height: size.Y})
			png, err := picture.NewFile(o.Checkpoint.Path+".png", picture.Look{})
			if err != nil {
				b.Fatal(err)
			}
			renderWhole(b, s, o)
			for b.Loop() {
				// Cancelled after its first round, the render saves and develops.
				var start time.Time
				var before time.Duration
				ctx, cancel := context.WithCancel(b.Context())
				o.SamplesPerPixel, o.Progress = 1<<20, func(render.Progress) {
					cancel()
					start, before = time.Now(), processorTime()
				}
				m, err := render.Render(ctx, s, o)
				if m == nil {
					b.Fatal(err)
				}
				if err := png.Write(&imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix}); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(time.Since(start).Seconds(), "s/save")
				b.ReportMetric((processorTime() - before).Seconds(), "cpu-s/save")
			}
			b.ReportMetric(float64(len(contentOf(b, o.Checkpoint.Path)))/1e6, "MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}
