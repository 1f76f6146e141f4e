// Package preview serves a page that shows a render as it converges.
//
// The render hands over a picture now and then, and never waits for a browser.
// Nothing that a browser sends can change the render.
package preview

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// Frames come no faster than leastInterval, and seldom enough that taking and
// showing them is at most one part in costShare of the time.
const (
	minInterval = time.Second
	costShare   = 50

	// While someone looks at denoised frames, making them may take one part in denoiseShare.
	// A page asks twice a second, so one that has been silent for denoiseLapse has stopped looking.
	denoiseShare = 10
	denoiseLapse = 3 * time.Second
)

// Server is the preview of one render.
type Server struct {
	title string
	look  picture.Look
	guard hostCheck
	url   string
	http  http.Server

	mu       sync.Mutex
	progress render.Progress
	frame    *frame // nil at first

	startDenoised bool      // how the page's switch is set at first
	denoiseAsked  time.Time // when a page last asked for a denoised frame

	encoding sync.Mutex // lets browsers take only one core, however many ask
}

// BytesPerPixel is the most memory that a Server takes: an old frame while the next is developed, and a download.
const BytesPerPixel = 12 + 12

// Listen starts to serve at an address that ParseAddress can read. Pictures have the given look at first.
func Listen(address, title string, look picture.Look) (*Server, error) {
	host, port, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		if opErr, ok := errors.AsType[*net.OpError](err); ok {
			err = cmp.Or(errors.Unwrap(opErr.Err), opErr.Err) // without the name of the system call
		}
		return nil, fmt.Errorf("cannot serve the preview at %s: %w", net.JoinHostPort(host, port), err)
	}
	bound := listener.Addr().(*net.TCPAddr).AddrPort()
	s := &Server{title: title, look: look, guard: newHostCheck(host, bound.Addr())}
	if bound.Addr().IsUnspecified() {
		host = "localhost"
	}
	s.url = "http://" + net.JoinHostPort(host, fmt.Sprint(bound.Port())) + "/"
	s.http.Handler, s.http.ReadHeaderTimeout = s.handler(), 10*time.Second
	go s.http.Serve(listener) //nolint:errcheck // it ends with Close, and its failure is no reason to stop a render
	return s, nil
}

// URL returns where the page is.
func (s *Server) URL() string { return s.url }

// IsPublic reports whether other machines may be able to see the page.
func (s *Server) IsPublic() bool { return s.guard.public }

// Close stops the server at once.
func (s *Server) Close() error { return s.http.Close() }

// StartDenoised says whether a page that is opened from now on shows the picture denoised at first.
func (s *Server) StartDenoised(on bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.startDenoised = on
}

// Update is to be called with the progress of a render whose options let it denoise.
func (s *Server) Update(p render.Progress) {
	_, f := s.latest()
	denoise := s.wantsDenoised() && (p.Done == 0 || f.denoisingTime() < max(p.Left, minInterval/10))
	if f == nil || f.isStale() || denoise && f.denoised == nil {
		f = newFrame(func() *render.Image { return p.Preview(false) }, f)
		if denoise {
			f.denoised = newFrame(func() *render.Image { return p.Preview(true) }, nil)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.progress, s.frame = p, f
}

func (s *Server) wantsDenoised() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.frame != nil && time.Since(s.denoiseAsked) < denoiseLapse
}

// asksForDenoised reports whether a request does, and notes it if so.
func (s *Server) asksForDenoised(r *http.Request) bool {
	if r.URL.Query().Get("denoise") != "true" {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.denoiseAsked = time.Now()
	return true
}

func (s *Server) latest() (render.Progress, *frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.progress, s.frame
}
