package preview

import (
	"time"

	"github.com/metrolight/metrolight/render"
)

// After the end, a page that is open is waited for while it fetches the last picture, which may be large and have far to go.
const (
	farewell        = 15 * time.Second // for one that asks for nothing, as a tab does that its browser has put to sleep
	longestFarewell = 2 * time.Minute
)

// Cause says why there will be no more frames.
type Cause string

// The causes.
const (
	Finished Cause = "finished" // the render has reached its limit
	Stopped  Cause = "stopped"  // by the page's button, or by a signal
	Failed   Cause = "failed"
)

// Ending is the last thing that a page is told.
type Ending struct {
	Cause    Cause    `json:"cause"`
	Error    string   `json:"error"`
	Warnings []string `json:"warnings"`
	Files    []string `json:"files"` // that were written

	// Picture, if set, takes the place of the last frame, and Look is that of its files.
	Picture *render.Image `json:"-"`
	Look    Look          `json:"-"`
}

// End tells the pages that are open how it has ended. It returns when they have taken the last picture and
// hung up, or when they have had long enough.
func (s *Server) End(e Ending) {
	s.change(func() {
		s.ending, s.feed = &e, nil
		if e.Cause == Finished {
			s.progress.Done, s.progress.Left = 1, 0
		}
		if e.Picture != nil {
			s.look = e.Look
			s.show(finishedFrame(e.Picture))
		}
	})
	s.awaitHangUp()
}

func (s *Server) awaitHangUp() {
	timeout, look, served := time.After(longestFarewell), time.Tick(farewell), s.served.Load()
	for changed, open := s.watch(); open; changed, open = s.watch() {
		select {
		case <-changed:
		case <-look:
			if s.asked.Load() == served { // no picture has been on its way since the last look
				return
			}
			served = s.served.Load()
		case <-timeout:
			return
		}
	}
}
