package preview

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func serve(t testing.TB) *Server {
	t.Helper()
	s, err := Listen(DefaultAddress, "a <b>room</b>", picture.Look{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func renderCornell(t testing.TB, o render.Options) *render.Image {
	t.Helper()
	scene, err := catalogue.Load("cornell", scene.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := render.Render(t.Context(), scene, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// watch runs a small render, and makes every round a frame, however long frames take on this machine.
func watch(t testing.TB, s *Server, samples int) *render.Image {
	return renderCornell(t, render.Options{Width: 40, Height: 30, SamplesPerPixel: samples, MayDenoise: true, Progress: func(p render.Progress) {
		if _, f := s.latest(); f != nil {
			if f.taken, f.taking = (time.Time{}), 0; f.denoised != nil {
				f.denoised.taking = 0
			}
		}
		s.Update(p)
	}})
}

func get(t *testing.T, url string, wantStatus int) []byte {
	t.Helper()
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != wantStatus {
		t.Fatalf("%s: %s, %v; want %d", url, response.Status, err, wantStatus)
	}
	return body
}

func TestDenoisesWhileItIsAskedTo(t *testing.T) {
	s := serve(t)
	watch(t, s, 4)
	get(t, s.URL()+"picture.exr?denoise=true", http.StatusServiceUnavailable)
	s.mu.Lock()
	s.denoiseAsked = s.denoiseAsked.Add(time.Hour) // as if the page went on asking
	s.mu.Unlock()
	watch(t, s, 8)
	if _, f := s.latest(); f.Denoised || f.denoised == nil || !f.denoised.Denoised {
		t.Fatal("the last frame is not there both raw and denoised")
	}
	if slices.Equal(get(t, s.URL()+"frame.png?denoise=true", http.StatusOK), get(t, s.URL()+"frame.png", http.StatusOK)) {
		t.Error("the denoised frame is the raw one")
	}
}

func TestServesTheRender(t *testing.T) {
	s := serve(t)
	if !strings.HasPrefix(s.URL(), "http://127.0.0.1:") || s.IsPublic() {
		t.Errorf("by default it is at %s", s.URL())
	}
	get(t, s.URL()+"frame.png", http.StatusServiceUnavailable)
	m := watch(t, s, 20)

	var now status
	if err := json.Unmarshal(get(t, s.URL()+"status", http.StatusOK), &now); err != nil {
		t.Fatal(err)
	}
	if now.Done != 1 || now.Frame < 2 || now.Noise != m.Noise || now.Stats.Mutations != m.Stats.Mutations {
		t.Errorf("the status is %+v", now)
	}
	exr, err := imageio.Decode("", get(t, s.URL()+"picture.exr", http.StatusOK))
	if err != nil || !slices.Equal(exr.Floats, m.Pix) {
		t.Errorf("the download is not the picture: %v", err)
	}
	for _, query := range []string{"exposure=bright", "exposure=NaN", "exposure=1000"} {
		get(t, s.URL()+"frame.png?"+query, http.StatusBadRequest)
	}
	get(t, s.URL()+"go.mod", http.StatusNotFound)
}

func TestIsReadOnlyAndChecksTheHost(t *testing.T) {
	handler := serve(t).handler()
	for _, c := range []struct {
		method, host string
		want         int
	}{
		{"GET", "localhost:9000", http.StatusOK},
		{"GET", "[::1]", http.StatusOK},
		{"GET", "example.test", http.StatusForbidden},
		{"GET", "localhost.example.test:80", http.StatusForbidden},
		{"GET", "192.0.2.1", http.StatusForbidden},
		{"GET", "", http.StatusForbidden},
		{"POST", "localhost", http.StatusMethodNotAllowed},
		{"DELETE", "localhost", http.StatusMethodNotAllowed},
	} {
		request, response := httptest.NewRequest(c.method, "/status", nil), httptest.NewRecorder()
		request.Host = c.host
		if handler.ServeHTTP(response, request); response.Code != c.want {
			t.Errorf("%s as %q: got %d, want %d", c.method, c.host, response.Code, c.want)
		}
	}
	public := newHostCheck("node7", netip.MustParseAddr("192.0.2.1"))
	if !public.allows("192.0.2.1:80") || !public.allows("Node7:80") || public.allows("example.test") {
		t.Error("a public server should answer to its addresses and its own names alone")
	}
}

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]string{
		"8080": "127.0.0.1 8080", ":0": "127.0.0.1 0", "[::1]:80": "::1 80", "node7:1": "node7 1",
		"": " ", "cornell": " ", "localhost:65536": " ", `C:\scene.pbrt`: " ",
	} {
		if host, port, err := ParseAddress(text); host+" "+port != want || (err != nil) != (want == " ") {
			t.Errorf("%q: got %q, %q, %v", text, host, port, err)
		}
	}
}

func TestCostlyFramesComeSeldom(t *testing.T) {
	f := &frame{taken: time.Now().Add(-time.Minute), taking: time.Second}
	if !f.isStale() {
		t.Error("a second in a minute is under 2%")
	}
	if f.showing.Store(int64(time.Second)); f.isStale() {
		t.Error("two seconds in a minute are over 2%")
	}
}
