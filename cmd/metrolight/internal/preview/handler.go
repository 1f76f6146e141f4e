package preview

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

//go:embed page.html
var page string

// policy keeps the page from loading anything but its own pictures and status.
const policy = "default-src 'none'; img-src 'self' data:; connect-src 'self'; " +
	"script-src 'unsafe-inline'; style-src 'unsafe-inline'; frame-ancestors 'none'"

func (s *Server) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = io.WriteString(w, page)
	})
	mux.HandleFunc("GET /status", s.serveStatus)
	mux.Handle("GET /frame.png", s.pictures("image/png", "", (*frame).show))
	mux.Handle("GET /picture.png", s.pictures("image/png", s.title+".png", func(f *frame, look picture.Look) ([]byte, error) {
		return encode(look.EncodePNG, f)
	}))
	mux.Handle("GET /picture.exr", s.pictures("image/x-exr", s.title+".exr", func(f *frame, _ picture.Look) ([]byte, error) {
		return encode(imageio.EncodeEXR, f)
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !s.guard.allows(r.Host) {
			http.Error(w, fmt.Sprintf("this preview is not served as %q", r.Host), http.StatusForbidden)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		mux.ServeHTTP(w, r)
	})
}

// status is what the page asks for, twice a second. From Frame on, it is as of the last frame.
type status struct {
	Title    string  `json:"title"`
	Exposure float64 `json:"exposure"`
	Denoise  bool    `json:"denoise"` // how the switch is set at first
	Done     float64 `json:"done"`
	Elapsed  float64 `json:"elapsed_seconds"`
	Left     float64 `json:"left_seconds"`

	Frame  int           `json:"frame"` // zero before the first
	Width  int           `json:"width"`
	Height int           `json:"height"`
	Noise  float64       `json:"noise"` // zero if unknown
	Stats  *render.Stats `json:"stats"`

	Denoised    bool   `json:"denoised"`     // the frame can be had denoised
	NotDenoised string `json:"not_denoised"` // why not, if that was tried
}

func (s *Server) serveStatus(w http.ResponseWriter, r *http.Request) {
	s.asksForDenoised(r)
	p, f := s.latest()
	now := status{Title: s.title, Exposure: s.look.Exposure, Done: p.Done, Elapsed: p.Elapsed.Seconds(), Left: p.Left.Seconds()}
	if f != nil {
		now.Frame, now.Width, now.Height, now.Noise, now.Stats = f.number, f.Width, f.Height, f.Noise, &f.Stats
		if f.denoised != nil {
			now.Denoised, now.NotDenoised = f.denoised.Denoised, strings.Join(f.denoised.Warnings, "; ")
		}
	}
	s.mu.Lock()
	now.Denoise = s.startDenoised
	s.mu.Unlock()
	data, err := json.Marshal(now)
	reply(w, "application/json", data, err)
}

// pictures serves the last frame, at the exposure in the query, and denoised if that has denoise=true.
// With a name, it is a download.
func (s *Server) pictures(kind, name string, produce func(*frame, picture.Look) ([]byte, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		look, err := s.lookFor(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		s.encoding.Lock()
		_, f := s.latest()
		if s.asksForDenoised(r) && f != nil {
			if f = f.denoised; f != nil && !f.Denoised {
				f = nil
			}
		}
		if f == nil || r.Context().Err() != nil {
			s.encoding.Unlock()
			http.Error(w, "there is no picture yet", http.StatusServiceUnavailable)
			return
		}
		data, err := produce(f, look)
		s.encoding.Unlock()
		if name != "" {
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
		}
		reply(w, kind, data, err)
	}
}

func (s *Server) lookFor(r *http.Request) (look picture.Look, err error) {
	look = s.look
	if text := r.URL.Query().Get("exposure"); text != "" {
		if look.Exposure, err = strconv.ParseFloat(text, 64); err != nil {
			return look, fmt.Errorf("the exposure %q is not a number", text)
		}
	}
	return look, look.Check()
}

func encode(format func(io.Writer, *imageio.Image) error, f *frame) ([]byte, error) {
	var data bytes.Buffer
	err := format(&data, f.whole())
	return data.Bytes(), err
}

func reply(w http.ResponseWriter, kind string, data []byte, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", kind)
	_, _ = w.Write(data) // a browser may go away when it likes
}
