package preview

import (
	"context"
	"fmt"
	"image"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/metrolight/metrolight/render"
)

// Frames come no faster than minInterval, and seldom enough that taking and
// showing them is at most one part in costShare of the time.
const (
	minInterval = time.Second
	costShare   = 50

	// While someone looks at denoised frames, making them may take one part in denoiseShare. A page
	// with no token asks for them each second, so one that has been silent for denoiseLapse has stopped looking.
	denoiseShare = 10
	denoiseLapse = 3 * time.Second

	// progressInterval is the least time between two messages that bring no frame.
	progressInterval = 250 * time.Millisecond

	// A draft stays until the render has so many samples a pixel, before which it looks better than the render.
	outdoesDraft = 2
)

// Shot is what the viewer knows of a render before it has begun.
type Shot struct {
	Size    image.Point // of the picture
	Command []string    // that makes it, but for the flags of the look

	// Endless says that the render has no limit. The command of a frame then gets that frame's samples as one.
	Endless bool
}

// Feed brings the frames of one render to the page. It is for one goroutine at a time.
type Feed struct {
	server *Server
	shot   Shot

	last    *frame // that was no draft
	drafted bool
	held    time.Duration // by Follow
}

// NewFeed returns the feed of a render, whose Shot may be left zero. Earlier feeds are ignored from now on.
func (s *Server) NewFeed(shot Shot) *Feed {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.feed = &Feed{server: s, shot: shot}
	return s.feed
}

// Draft shows a small picture in the place of the one that is to come.
func (f *Feed) Draft(m *render.Image) {
	draft := finishedFrame(m)
	draft.draft, draft.size, draft.command, f.drafted = true, f.shot.Size, f.shot.Command, true
	f.publish(render.Progress{}, draft)
}

// Update is to be called with the progress of a render whose options let it denoise.
func (f *Feed) Update(p render.Progress) {
	denoise := f.server.wantsDenoised() && f.mayDenoise(p)
	if f.isDue(p) || denoise && f.last != nil && f.last.denoised == nil {
		f.take(p, denoise)
	} else {
		f.publish(p, nil)
	}
}

// Follow is Update for a render that goes on only while a page is open. It also keeps one that has reached
// its limit from returning, since it may yet be asked to denoise. It returns when ctx ends, if not before.
func (f *Feed) Follow(ctx context.Context, p render.Progress) {
	p.Elapsed -= f.held
	if p.Done < 1 {
		f.Update(p)
	} else {
		f.take(p, f.server.wantsDenoised())
	}
	start := time.Now()
	defer func() { f.held += time.Since(start) }()
	for {
		changed, open := f.server.watch()
		if open && p.Done < 1 {
			return
		}
		if p.Done == 1 && f.last.denoised == nil && f.server.wantsDenoised() {
			f.take(p, true)
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}

func (f *Feed) isDue(p render.Progress) bool {
	if f.last == nil {
		return !f.drafted || p.SamplesPerPixel >= outdoesDraft
	}
	// Someone who has just moved the camera is waiting for the picture to clear, and would pay more to see that.
	hasDoubled := p.SamplesPerPixel >= 2*f.last.Stats.SamplesPerPixel && time.Since(f.last.taken) >= progressInterval
	return f.last.isStale() || f.drafted && hasDoubled
}

// mayDenoise reports whether the render has the time left for that.
func (f *Feed) mayDenoise(p render.Progress) bool {
	if f.last == nil {
		return f.drafted
	}
	return p.Done == 0 || f.last.denoisingTime() < max(p.Left, minInterval/10)
}

func (f *Feed) take(p render.Progress, denoise bool) {
	next := newFrame(func() *render.Image { return p.Preview(false) })
	if denoise {
		next.denoised = newFrame(func() *render.Image { return p.Preview(true) })
	}
	if next.command = f.shot.Command; f.shot.Endless {
		next.command = append(slices.Clip(next.command), fmt.Sprintf("--spp=%.0f", math.Ceil(p.SamplesPerPixel)))
	}
	f.last = next
	f.publish(p, next)
}

// publish hands over the progress, and a frame unless that is nil.
func (f *Feed) publish(p render.Progress, next *frame) {
	s := f.server
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.feed != f {
		return
	}
	s.progress = render.Progress{Done: p.Done, Elapsed: p.Elapsed, Left: p.Left} // p itself would keep its render in memory
	if next != nil {
		s.show(next)
	}
	if next != nil || time.Since(s.changedAt) >= progressInterval {
		s.announce()
	}
}

// show needs the lock.
func (s *Server) show(next *frame) {
	if next.number = 1; s.frame != nil {
		next.number += s.frame.number
	}
	s.frame = next
}

func (s *Server) wantsDenoised() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.pages > 0 && s.look.Denoise || time.Since(s.denoiseAsked) < denoiseLapse
}

// noteDenoising notes a request that asks for denoised frames.
func (s *Server) noteDenoising(r *http.Request) {
	if r.URL.Query().Get("denoise") == "true" {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.denoiseAsked = time.Now()
	}
}
