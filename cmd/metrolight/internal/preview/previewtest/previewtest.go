// Package previewtest stands in for the page, in tests that have no browser.
package previewtest

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"
)

// patience is how long a page waits for one thing, so that waiting for what never comes fails.
const patience = 3 * time.Minute

// Status has those fields of the server's that tests look at.
type Status struct {
	Version int
	Done    float64
	Frame   int
	Draft   bool
	Width   int
	Flags   string
	Command string

	LightGroups []string `json:"light_groups"`

	Denoised    bool
	NotDenoised string `json:"not_denoised"`
	Stats       struct {
		SamplesPerPixel float64 `json:"samples_per_pixel"`
	}
	Viewer struct {
		Loading  bool
		Problem  string
		Warnings []string
	}
	Ending *struct {
		Cause, Error string
		Files        []string
	}
}

// Page listens to a server's events.
type Page struct {
	URL   string
	Close func()

	t       testing.TB
	events  *bufio.Reader
	last    Status
	version int // of the status that has the last change
}

// Open returns a page that is open until it is closed, or the test ends.
func Open(t testing.TB, url string) *Page {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url+"events", nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	p := &Page{URL: url, t: t, events: bufio.NewReader(response.Body), version: 1, Close: func() { cancel(); response.Body.Close() }}
	t.Cleanup(p.Close)
	return p
}

// Await returns the first status that knows of the page's last change, and of which something holds.
func (p *Page) Await(what string, holds func(*Status) bool) Status {
	p.t.Helper()
	defer time.AfterFunc(patience, p.Close).Stop()
	for p.last.Version < p.version || !holds(&p.last) {
		line, err := p.events.ReadString('\n')
		if data, ok := strings.CutPrefix(line, "data: "); ok && err == nil {
			p.last = Status{}
			err = json.Unmarshal([]byte(data), &p.last)
		}
		if err != nil {
			p.t.Fatalf("waiting until %s: %v; the last status is %+v", what, err, p.last)
		}
	}
	return p.last
}

// Post sends a change that the server must accept.
func (p *Page) Post(route, body string) {
	p.t.Helper()
	var err error
	if p.version, err = strconv.Atoi(p.Send(route, body, http.StatusOK)); err != nil {
		p.t.Fatal(err)
	}
}

// Send posts a change, and returns an answer that must have some status code.
func (p *Page) Send(route, body string, want int) string {
	p.t.Helper()
	response, err := http.Post(p.URL+route, "application/json", strings.NewReader(body))
	return string(bodyOf(p.t, route+" "+body, response, err, want))
}

// Get returns an answer that must have some status code.
func Get(t testing.TB, url string, want int) []byte {
	t.Helper()
	response, err := http.Get(url)
	return bodyOf(t, url, response, err, want)
}

func bodyOf(t testing.TB, request string, response *http.Response, err error, want int) []byte {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != want {
		t.Fatalf("%s: %s, %.200q, %v; want %d", request, response.Status, body, err, want)
	}
	return body
}
