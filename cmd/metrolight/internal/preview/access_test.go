package preview

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
)

func TestChangesNeedTheTokenAndTheOrigin(t *testing.T) {
	stops := 0
	s, err := Listen(DefaultAddress, Options{Stop: func() { stops++ }})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	own, right, wrong := strings.TrimSuffix(root(s), "/"), s.URL(), serve(t).access.token
	for _, c := range []struct {
		method, address, origin string
		want                    int
	}{
		{"POST", right, own, http.StatusOK},
		{"POST", right, "", http.StatusOK}, // as from curl
		{"POST", right, "http://example.test", http.StatusForbidden},
		{"POST", right, "http://127.0.0.1:1", http.StatusForbidden},
		{"POST", right, "null", http.StatusForbidden},
		{"POST", root(s), own, http.StatusForbidden},
		{"POST", own + tokenFolder + wrong + "/", own, http.StatusForbidden},
		{"POST", strings.TrimSuffix(right, "/") + "A/", own, http.StatusForbidden},
		{"GET", right, own, http.StatusMethodNotAllowed},
	} {
		stops, s.look = 0, Look{}
		for _, route := range []string{"stop", "look"} {
			request, response := httptest.NewRequest(c.method, c.address+route, strings.NewReader(`{"exposure": 2}`)), httptest.NewRecorder()
			if c.origin != "" {
				request.Header.Set("Origin", c.origin)
			}
			if s.http.Handler.ServeHTTP(response, request); response.Code != c.want {
				t.Errorf("%s %s%s from %q: got %d, want %d", c.method, c.address, route, c.origin, response.Code, c.want)
			}
		}
		if allowed := c.want == http.StatusOK; (stops == 1) != allowed || (s.Look().Exposure == 2) != allowed {
			t.Errorf("%s %s from %q: %d stops, and the look %+v", c.method, c.address, c.origin, stops, s.Look())
		}
	}
}

func TestTheTokenIsInNoAnswer(t *testing.T) {
	s := serve(t)
	for _, route := range []string{"", "status", "main.js"} {
		if strings.Contains(string(get(t, root(s)+route, http.StatusOK)), s.access.token) {
			t.Errorf("/%s gives the token away", route)
		}
	}
}

func TestAPrivateServerShowsNothingWithoutTheToken(t *testing.T) {
	s, err := Listen(DefaultAddress, Options{Private: true})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	for _, route := range []string{"", "status", "events", "frame.png", "values"} {
		get(t, root(s)+route, http.StatusForbidden)
	}
	get(t, s.URL(), http.StatusOK)
}

func TestABadLookChangesNothing(t *testing.T) {
	s := serve(t)
	page := previewtest.Open(t, s.URL())
	page.Post("look", `{"exposure": -1.5, "tonemap": "agx"}`)
	page.Post("look", `{"denoise": true}`)
	for _, body := range []string{
		"", "{", `{"exposure": 3, "tonemap": "sepia"}`, `{"exposure": 65}`, `{"exposure": "3"}`, `{"file": "a"}`, strings.Repeat(" ", maxRequest) + "{}",
	} {
		page.Send("look", body, http.StatusBadRequest)
	}
	if status := page.Await("the look is kept", func(*previewtest.Status) bool { return true }); status.Flags != "--exposure=-1.5 --tonemap=agx --denoise" ||
		strings.Join(s.Look().Flags(), " ") != status.Flags {
		t.Errorf("the flags are %s, and the look is %+v", status.Flags, s.Look())
	}
}
