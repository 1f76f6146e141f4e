package viewer

import (
	"bytes"
	"context"
	"image"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

type status = previewtest.Status

func listen(t testing.TB) *preview.Server {
	t.Helper()
	server, err := preview.Listen(preview.DefaultAddress, preview.Options{Private: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	return server
}

// view runs a viewer until the test ends. It returns its page, and the count of its loads.
func view(t testing.TB, name string, o render.Options) (*previewtest.Page, *atomic.Int64) {
	t.Helper()
	server, loads := listen(t), new(atomic.Int64)
	v := New(server, Config{Command: []string{name}, Options: o, Report: func(err error) { t.Error(err) }, Load: func(o scene.Options) Loaded {
		loads.Add(1)
		s, err := catalogue.Load(name, o)
		return Loaded{Scene: s, Err: err}
	}})
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- v.Run(ctx) }()
	t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return previewtest.Open(t, server.URL()), loads
}

func commandHas(page *previewtest.Page, word string) status {
	return page.Await("the command has "+word, func(s *status) bool { return strings.Contains(s.Command, word) })
}

func TestTheCameraMovesWithoutALoad(t *testing.T) {
	page, loads := view(t, "cornell", render.Options{Width: 16, SamplesPerPixel: 1, Threads: 1})
	commandHas(page, "cornell")

	// The back wall is at z = 1, above the short block.
	page.Post("focus", `{"x": 0.6, "y": 0.4}`)
	if s := commandHas(page, "--focus"); !strings.Contains(s.Command, "--f-stop=2.8 --focus=0.33") || !strings.HasSuffix(s.Command, ",1") {
		t.Errorf("after a click on the back wall, the command is %s", s.Command)
	}
	page.Post("move", `{"ahead": 2}`) // by twice the distance to that wall, which is the pivot now
	if s := commandHas(page, "--look-from"); !strings.Contains(s.Command, "--look-from=0,1,5.9 ") || strings.Contains(s.Command, "--focus") {
		t.Errorf("beyond the wall, the command is %s", s.Command)
	}
	for route, body := range map[string]string{"focus": `{"x": 0.5, "y": 0.5}`, "move": `{"zoom": -2000}`, "controls": `{"fov": 180}`} {
		page.Send(route, body, http.StatusBadRequest)
	}
	page.Post("reset", "")
	page.Await("the camera is back", func(s *status) bool { return s.Command == "cornell" })
	page.Post("move", `{"zoom": 0.1}`)
	commandHas(page, "--look-at=0,1,0")
	page.Post("focus", `{"x": 0.6, "y": 0.4}`)
	if s := commandHas(page, "--focus"); !strings.Contains(s.Command, "--look-at=0,1,1 ") {
		t.Errorf("the pivot has not gone to the back wall: %s", s.Command)
	}
	if loads.Load() != 1 {
		t.Errorf("the scene was loaded %d times", loads.Load())
	}
}

// Nothing follows the draft here, so it cannot be missed on a slow machine.
func TestTheFirstFrameIsSmallAndDenoised(t *testing.T) {
	server := listen(t)
	s, err := catalogue.Load("cornell", scene.Options{})
	if err != nil {
		t.Fatal(err)
	}
	v := New(server, Config{Options: render.Options{Width: 2000, Height: 1000}})
	v.update(func() { v.adopt(Loaded{Scene: s}, v.wanted.staging) })
	take, err := v.newTake(1)
	if err != nil {
		t.Fatal(err)
	}
	newDrafter().first(t.Context(), take)
	now := previewtest.Open(t, server.URL()).Await("it has a status", func(*status) bool { return true })
	size, _, err := image.DecodeConfig(bytes.NewReader(previewtest.Get(t, server.URL()+"frame.png", http.StatusOK)))
	if err != nil || !now.Draft || !now.Denoised || now.Width != 2000 || size.Width != 89 || size.Height != 45 {
		t.Errorf("the frame has %dx%d pixels and the status %+v: %v", size.Width, size.Height, now, err)
	}
}

func TestARequestCannotNameAFile(t *testing.T) {
	page, loads := view(t, "cornell", render.Options{Width: 4, SamplesPerPixel: 1, Threads: 1})
	commandHas(page, "cornell")
	for _, body := range []string{
		`{"sky": "viewer.go"}`, `{"sky": "image"}`, `{"sky_image": "viewer.go"}`, `{"sun": "viewer.go"}`,
		`{"sky_strength": 0}`, `{"ground": true, "ground_colour": [2, 2, 2]}`, `{"sun": "added", "sun_elevation": 91}`,
	} {
		page.Send("controls", body, http.StatusBadRequest)
	}
	page.Post("controls", `{"fov": 30}`)
	if s := commandHas(page, "--fov"); s.Command != "cornell --fov=30" || loads.Load() != 1 {
		t.Errorf("after %d loads, the command is %s", loads.Load(), s.Command)
	}
}

func TestItRendersOnlyWhileAPageIsOpen(t *testing.T) {
	testenv.Slow(t)
	page, _ := view(t, "cornell", render.Options{Width: 16, Threads: 1})
	before := commandHas(page, "--spp=")
	page.Close()

	// A render that went on would bring a frame every few seconds at most, for as long as anyone cared to wait.
	for last, tries := []byte(nil), 0; ; tries++ {
		now := previewtest.Get(t, page.URL+"status", http.StatusOK)
		if slices.Equal(now, last) {
			break
		}
		if last = now; tries == 20 {
			t.Fatal("it renders on with no page open")
		}
		time.Sleep(1500 * time.Millisecond)
	}
	page = previewtest.Open(t, page.URL)
	paused := page.Await("it has a status", func(*status) bool { return true })
	after := page.Await("it goes on", func(s *status) bool { return s.Frame > paused.Frame })
	if after.Draft || after.Stats.SamplesPerPixel <= before.Stats.SamplesPerPixel {
		t.Errorf("it has not carried on from %+v, but has come to %+v", before, after)
	}
}

func TestDraftsSettleOnTheirTime(t *testing.T) {
	const setUp = 20 * time.Millisecond
	for _, perPixel := range []time.Duration{500, 5000, 30000} {
		d, took := newDrafter(), time.Duration(0)
		for range 25 {
			took = setUp + time.Duration(d.pixels)*perPixel
			d.learn(took)
		}
		if (took - draftTime).Abs() > draftTime/20 {
			t.Errorf("at %v a pixel, a draft takes %v", perPixel, took)
		}
	}
}

// BenchmarkFirstFrame times what a user waits for: from the request that moves the camera, while the render
// of the last view has all the cores, until the PNG of the new view has arrived.
func BenchmarkFirstFrame(b *testing.B) {
	for _, name := range []string{"door", "sunlit", "living-room-2", "bathroom", "classroom"} {
		b.Run(name, func(b *testing.B) {
			if !slices.ContainsFunc(catalogue.BuiltIn(), func(e catalogue.Entry) bool { return e.Name == name }) {
				name = testenv.Shared(b, filepath.Join("rooms", name, "bench.pbrt"))
			}
			page, loads := view(b, name, render.Options{Width: 960})
			last, slowest, png := commandHas(page, name), time.Duration(0), []byte(nil)
			for b.Loop() {
				b.StopTimer()
				time.Sleep(time.Second) // by when the render has begun
				b.StartTimer()
				start := time.Now()
				page.Post("move", `{"turn": 1}`)
				view, _, _ := strings.Cut(last.Command, " --spp")
				last = page.Await("the view is new", func(s *status) bool { return !strings.HasPrefix(s.Command+" --spp", view+" --spp") })
				png = previewtest.Get(b, page.URL+"frame.png", http.StatusOK)
				slowest = max(slowest, time.Since(start))
			}
			size, _, err := image.DecodeConfig(bytes.NewReader(png))
			if err != nil || !last.Denoised || loads.Load() != 1 {
				b.Errorf("after %d loads the frame is %+v, %v", loads.Load(), last, err)
			}
			b.ReportMetric(float64(slowest.Milliseconds()), "slowest-ms")
			b.ReportMetric(float64(size.Width), "pixels-wide")
			b.ReportMetric(float64(loads.Load()), "loads")
		})
	}
}
