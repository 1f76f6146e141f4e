package render_test

import (
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

var gallery = []string{"cornell", "door", "caustic", "pool", "prism"}

// BenchmarkRender is also the workload behind cmd/metrolight/default.pgo.
func BenchmarkRender(b *testing.B) {
	for _, name := range gallery {
		b.Run(name, func(b *testing.B) { timeRender(b, builtInScene(b, name)) })
	}
	b.Run("fog", func(b *testing.B) {
		timeRender(b, set{
			depth: 8, view: `MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_s" [0.3 0.3 0.3] "rgb sigma_a" [0 0 0] MediumInterface "fog" Camera "perspective"`,
			world: `MediumInterface "fog" ` + room + lamp + `MediumInterface "" "fog" Material "interface" Translate 0 0 2 Shape "sphere"`,
		}.load(b))
	})
	for _, name := range []string{"bathroom", "classroom", "dining-room", "living-room-2", "spaceship", "staircase2"} {
		b.Run(name, func(b *testing.B) {
			s, err := scene.Load(testenv.Shared(b, "rooms/"+name+"/bench.pbrt"))
			if err != nil {
				b.Fatal(err)
			}
			timeRender(b, s)
		})
	}
}

func timeRender(b *testing.B, s *scene.Scene) {
	b.Helper()
	var rays int64
	for b.Loop() {
		rays += renderWhole(b, s, render.Options{Width: 240, Height: 150, SamplesPerPixel: 64}).Stats.Rays
	}
	b.ReportMetric(float64(rays)/1e6/b.Elapsed().Seconds(), "Mrays/s")
}

// BenchmarkTwoThreads does the same work on one thread and on two, by turns.
func BenchmarkTwoThreads(b *testing.B) {
	for _, name := range gallery {
		s := builtInScene(b, name)
		b.Run(name, func(b *testing.B) {
			var took [3]time.Duration
			for b.Loop() {
				for threads := 1; threads <= 2; threads++ {
					start := time.Now()
					renderWhole(b, s, render.Options{Width: 240, Height: 150, SamplesPerPixel: 64, Threads: threads})
					took[threads] += time.Since(start)
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[2]), "speed-up")
		})
	}
}
