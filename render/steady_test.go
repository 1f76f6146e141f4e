package render

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

func TestASteadyFrameEndsWithASweep(t *testing.T) {
	s, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	// The first round does not depend on the time. It ends within the second sweep, and the render must go on to its end at least.
	const side, sweep = 84, 86 * 86 / 9 // the filter reaches a pixel beyond each edge
	for _, limit := range []time.Duration{time.Nanosecond, 100 * time.Millisecond} {
		steady := new(Steady)
		m, err := Render(t.Context(), s, Options{Width: side, Height: side, Time: limit, Steady: steady, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if samples := m.Stats.Samples; samples < 2*sweep || samples%(86*86)%sweep != 0 || steady.samples != samples {
			t.Errorf("in %v it took %d samples, and noted %d, where a sweep has %d", limit, samples, steady.samples, sweep)
		}
	}
}

// The clock is simulated, as of a machine that takes so many samples and mutations a pixel in a second.
// That grows by half from one frame to the next, so the frames cannot keep to one number of sweeps.
func TestBrightnessHoldsFromFrameToFrame(t *testing.T) {
	testenv.Slow(t)
	s, err := scene.LoadFS(scenes.FS, "sunlit.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		steady := new(Steady)
		frame := func(pace float64) (sum float64, samples int64) {
			done := 0.0
			m, err := Render(t.Context(), s, Options{Time: 2 * time.Second, Steady: steady, Progress: func(p Progress) {
				time.Sleep(time.Duration((p.SamplesPerPixel - done) / pace * float64(time.Second)))
				done = p.SamplesPerPixel
			}})
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(m.Stats.Seconds-2) > 0.7 {
				t.Errorf("a frame of 2 s took %.2f", m.Stats.Seconds)
			}
			for _, value := range m.Pix {
				sum += float64(value)
			}
			return sum, m.Stats.Samples
		}
		before, fewer := frame(1.2)
		after, more := frame(1.8)
		t.Logf("a frame of %d samples is %.4f times as bright as one of %d", more, after/before, fewer)
		if more <= fewer || math.Abs(after/before-1) > 0.01 {
			t.Error("want more samples, and a change of at most 1%")
		}
	})
}

func TestSteadyFramesKeepTheirSweepsThroughSmallChangesOfPace(t *testing.T) {
	const pixels = 900 // so a sweep has 100 samples
	for affordable, want := range map[int64]int64{549: 549, 550: 600, 620: 600, 749: 600, 750: 750} {
		if got := (&Steady{samples: 600}).prefer(affordable, pixels); got != want {
			t.Errorf("with time for %d samples after a frame of 600, it aims for %d, want %d", affordable, got, want)
		}
	}
}
