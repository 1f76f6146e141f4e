package preview

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// status is all that the page shows but the picture.
type status struct {
	Run       string `json:"run"`
	Version   int    `json:"version"`
	Title     string `json:"title"`
	MayChange bool   `json:"may_change"` // the request had the token
	MayStop   bool   `json:"may_stop"`
	KeepsLook bool   `json:"keeps_look"`

	Look
	Flags string `json:"flags"` // of the look

	Done    float64 `json:"done"`
	Elapsed float64 `json:"elapsed_seconds"`
	Left    float64 `json:"left_seconds"`

	frameStatus

	Viewer   json.RawMessage `json:"viewer,omitempty"`
	Stopping bool            `json:"stopping"`
	Ending   *Ending         `json:"ending"`
}

// frameStatus is as of the last frame.
type frameStatus struct {
	Frame   int           `json:"frame"` // zero before the first
	Draft   bool          `json:"draft"` // it is smaller than the picture, whose size follows
	Width   int           `json:"width"`
	Height  int           `json:"height"`
	Noise   float64       `json:"noise"` // zero if unknown
	Stats   *render.Stats `json:"stats"`
	Command string        `json:"command,omitempty"` // which makes it, with the look

	LightGroups []string `json:"light_groups"`

	Denoised    bool   `json:"denoised"`     // it can be had denoised
	NotDenoised string `json:"not_denoised"` // why not, if that was tried
}

func (s *Server) statusFor(r *http.Request, now state) status {
	trusted, p := s.access.hasToken(r), &now.progress
	now.look = now.look.forGroups(now.frame.lightNames())
	now.look.Tonemap = cmp.Or(now.look.Tonemap, picture.Clip)
	return status{
		Run: s.run, Version: now.version, Title: s.options.Title, MayChange: trusted, MayStop: trusted && s.options.Stop != nil,
		KeepsLook: s.options.KeepsLook, Look: now.look, Flags: farm.Quote(now.look.Flags()...),
		Done: p.Done, Elapsed: p.Elapsed.Seconds(), Left: p.Left.Seconds(),
		frameStatus: statusOf(now.frame, now.look), Viewer: now.viewer, Stopping: now.stopping, Ending: now.ending,
	}
}

func statusOf(f *frame, look Look) frameStatus {
	if f == nil {
		return frameStatus{}
	}
	s := frameStatus{Frame: f.number, Draft: f.draft, Width: f.size.X, Height: f.size.Y, Noise: f.Noise, Stats: &f.Stats, LightGroups: f.lightNames()}
	if f.command != nil {
		s.Command = farm.Quote(slices.Concat(f.command, look.forGroups(s.LightGroups).Flags())...)
	}
	if f.denoised != nil {
		s.Denoised, s.NotDenoised = f.denoised.Denoised, strings.Join(f.denoised.Warnings, "; ")
	}
	return s
}

// Command returns the command that makes the picture on the page, or "" if there is none.
func (s *Server) Command() string {
	now := s.now()
	return statusOf(now.frame, now.look).Command
}

func (s *Server) serveStatus(w http.ResponseWriter, r *http.Request) {
	s.noteDenoising(r)
	data, err := json.Marshal(s.statusFor(r, s.now()))
	reply(w, "application/json", data, err)
}

// serveFlags gives the flags of the look in the query, to a page that may not make it the render's.
func (s *Server) serveFlags(w http.ResponseWriter, r *http.Request) {
	s.noteDenoising(r)
	look, err := s.Look().with(r.URL.Query())
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	reply(w, "text/plain; charset=utf-8", []byte(farm.Quote(look.forGroups(s.now().frame.lightNames()).Flags()...)), nil)
}

// serveEvents sends the status at each change, as server-sent events. A page is open for as long as it listens.
func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	if r.Method == http.MethodHead {
		return
	}
	s.change(func() { s.pages++ })
	defer s.change(func() { s.pages-- })
	for {
		changed, _ := s.watch()
		data, err := json.Marshal(s.statusFor(r, s.now()))
		if err == nil {
			_, err = fmt.Fprintf(w, "data: %s\n\n", data)
		}
		if err != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
}
