// Package preview serves the page that shows a picture as it converges, for a long render and for the viewer.
//
// A render hands over a picture now and then through a [Feed], and never waits for a browser to take it.
// Whoever can reach the server may look. Only a request with the token of its [Server.URL] changes anything.
package preview

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/metrolight/metrolight/render"
)

// Options say what a Server shows.
type Options struct {
	Title string
	Look  Look // at first

	// KeepsLook says that the files are written with that look, whatever a page chooses.
	KeepsLook bool

	// Stop, if set, gives the page a button that calls it.
	Stop func()

	// Private makes even looking need the token.
	Private bool
}

// Server serves the page.
type Server struct {
	options Options
	access  access
	url     string
	run     string // tells a page this server from the next at the same address
	mux     *http.ServeMux
	http    http.Server

	mu sync.Mutex
	state
	feed         *Feed         // the only one that is listened to
	pages        int           // how many are open
	denoiseAsked time.Time     // when a request last asked for a denoised frame
	changed      chan struct{} // is closed and replaced at each change
	changedAt    time.Time

	encoding      sync.Mutex   // lets browsers take only one core, however many ask
	asked, served atomic.Int64 // how many requests for pictures have come, and how many of them are over
}

// state is what a page is told.
type state struct {
	version  int // counts the changes
	look     Look
	progress render.Progress
	frame    *frame // nil at first
	viewer   json.RawMessage
	stopping bool
	ending   *Ending
}

// Bytes returns the most memory that a Server takes for a picture with so many pixels and light groups:
// an old frame while the next is developed, and a download. A frame with groups is relit too.
func Bytes(pixels, lightGroups int) int64 {
	const colourBytes = 12
	layers := 2 * (1 + lightGroups)
	if lightGroups > 0 {
		layers += 1 + lightGroups
	}
	return int64(pixels) * colourBytes * int64(layers)
}

// Listen starts to serve at an address that ParseAddress can read.
func Listen(address string, o Options) (*Server, error) {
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
	s := &Server{
		options: o, access: access{hosts: newHostCheck(host, bound.Addr()), token: rand.Text()}, run: rand.Text(),
		mux: http.NewServeMux(), state: state{look: o.Look}, changed: make(chan struct{}),
	}
	if bound.Addr().IsUnspecified() {
		host = "localhost"
	}
	s.url = "http://" + net.JoinHostPort(host, fmt.Sprint(bound.Port())) + tokenFolder + s.access.token + "/"
	s.addRoutes()
	s.http.Handler, s.http.ReadHeaderTimeout = http.HandlerFunc(s.serve), 10*time.Second
	go s.http.Serve(listener) //nolint:errcheck // it ends with Close, and its failure is no reason to stop a render
	return s, nil
}

// URL returns where the page is, with the token.
func (s *Server) URL() string { return s.url }

// IsPublic reports whether other machines may be able to reach the server.
func (s *Server) IsPublic() bool { return s.access.hosts.public }

// Close stops the server at once.
func (s *Server) Close() error { return s.http.Close() }

// Look returns the look that was last chosen.
func (s *Server) Look() Look { return s.now().look }

// Window returns the part of its film that the picture on the page shows, and the size of that film. Both are empty at first.
func (s *Server) Window() (window image.Rectangle, film image.Point) {
	if f := s.now().frame; f != nil {
		return f.Bounds().Add(f.Origin), f.FilmSize
	}
	return window, film
}

// Describe gives the page the viewer's controls, and what they are set to.
func (s *Server) Describe(viewer json.RawMessage) { s.change(func() { s.viewer = viewer }) }

func (s *Server) now() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// change makes an edit under the lock, and wakes all who wait for one.
func (s *Server) change(edit func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	edit()
	s.announce()
}

// announce needs the lock.
func (s *Server) announce() {
	close(s.changed)
	s.version, s.changed, s.changedAt = s.version+1, make(chan struct{}), time.Now()
}

// watch returns a channel that the next change closes, and whether any page is open now.
func (s *Server) watch() (changed <-chan struct{}, open bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.changed, s.pages > 0
}
