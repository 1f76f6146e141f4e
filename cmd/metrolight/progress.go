package main

import (
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/metrolight/metrolight/render"
)

// renderProgress is how far a render has come. It is safe for concurrent use.
type renderProgress struct {
	title string

	mu             sync.Mutex
	latest         render.Progress
	updated, saved time.Time
}

func (r *renderProgress) update(p render.Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest, r.updated = p, time.Now()
}

func (r *renderProgress) noteSave() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.saved = time.Now()
}

// describe is a describer.
func (r *renderProgress) describe(time.Duration) (text string, done float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := &r.latest
	if r.updated.IsZero() {
		return r.title + ": starting", 0
	}
	text = fmt.Sprintf("%s: %s samples", r.title, formatSamples(p.SamplesPerPixel))
	if p.Noise > 0 {
		text += fmt.Sprintf(", noise %.2g", p.Noise)
	}
	if !r.saved.IsZero() {
		text += fmt.Sprintf(", saved %v ago", time.Since(r.saved).Round(time.Second))
	}
	if p.Done > 0 {
		text += fmt.Sprintf(", %v left", max(p.Left-time.Since(r.updated), 0).Round(time.Second))
	}
	return text, p.Done
}

// formatSamples gives four digits or more, and no exponent.
func formatSamples(x float64) string {
	if x >= 1000 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return fmt.Sprintf("%.4g", x)
}

// formatTime gives tenths of a second for a short time, and hours and minutes for a long one.
func formatTime(d time.Duration) string {
	if d < 10*time.Minute {
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return d.Round(time.Second).String()
}
