package preview

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"strconv"
)

//go:embed page
var page embed.FS

// pageTypes does not depend on the system's table, as package mime does.
var pageTypes = map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript"}

// policy keeps the page from loading or running anything but its own files, pictures and status.
const policy = "default-src 'none'; img-src 'self' data: blob:; connect-src 'self'; " +
	"script-src 'self'; style-src 'self'; frame-ancestors 'none'"

// maxRequest is the most bytes in the body of a request.
const maxRequest = 1 << 14

func (s *Server) addRoutes() {
	files, _ := page.ReadDir("page")
	for _, file := range files {
		route := file.Name()
		data, err := page.ReadFile("page/" + route)
		kind := pageTypes[path.Ext(route)] + "; charset=utf-8"
		if route == "index.html" {
			route = "{$}"
		}
		s.get(route, func(w http.ResponseWriter, _ *http.Request) { reply(w, kind, data, err) })
	}
	s.get("status", s.serveStatus)
	s.get("flags", s.serveFlags)
	s.get("events", s.serveEvents)
	s.addPictureRoutes()
	s.Accept("look", s.chooseLook)
	if s.options.Stop != nil {
		s.Accept("stop", func(Request) error {
			s.change(func() { s.stopping = true })
			s.options.Stop()
			return nil
		})
	}
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if !s.access.hosts.allows(r.Host) {
		http.Error(w, fmt.Sprintf("this preview is not served as %q", r.Host), http.StatusForbidden)
		return
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	w.Header().Set("Referrer-Policy", "same-origin")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	s.mux.ServeHTTP(w, r)
}

func (s *Server) handle(method, route string, serve http.HandlerFunc) {
	s.mux.Handle(method+" /"+route, serve)
	s.mux.Handle(method+" "+tokenFolder+"{token}/"+route, serve)
}

// get adds a route that changes nothing.
func (s *Server) get(route string, serve http.HandlerFunc) {
	s.handle(http.MethodGet, route, func(w http.ResponseWriter, r *http.Request) {
		if s.options.Private && !s.access.hasToken(r) {
			http.Error(w, errNoToken.Error(), http.StatusForbidden)
			return
		}
		serve(w, r)
	})
}

// Request is the JSON that a page has sent.
type Request []byte

// Decode sets the fields that a request has, and leaves the others as they are.
func Decode[T any](r Request, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(r))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("the request cannot be read: %w", err)
	}
	return nil
}

// Accept adds a route that changes something, for requests that have the token and come from no other page.
// The page shows any error. Otherwise it is told the version of the status that has the change.
func (s *Server) Accept(route string, act func(Request) error) {
	s.handle(http.MethodPost, route, func(w http.ResponseWriter, r *http.Request) {
		if err := s.access.checkChange(r); err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
		if s.now().ending != nil {
			err = errors.New("the render has ended")
		}
		if err == nil {
			err = act(body)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		reply(w, "application/json", []byte(strconv.Itoa(s.now().version)), nil)
	})
}

func reply(w http.ResponseWriter, kind string, data []byte, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", kind)
	_, _ = w.Write(data) // a browser may go away when it likes
}
