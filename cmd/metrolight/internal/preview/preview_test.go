package preview

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"image/png"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func serve(t testing.TB) *Server {
	t.Helper()
	s, err := Listen(DefaultAddress, Options{Title: "a <b>room</b>"})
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
	feed := s.NewFeed(Shot{})
	return renderCornell(t, render.Options{Width: 40, Height: 30, SamplesPerPixel: samples, MayDenoise: true, Progress: func(p render.Progress) {
		if f := feed.last; f != nil {
			if f.taken, f.taking = (time.Time{}), 0; f.denoised != nil {
				f.denoised.taking = 0
			}
		}
		feed.Update(p)
	}})
}

var get = previewtest.Get

// root returns the address without the token, as the released routes have it.
func root(s *Server) string {
	address, _, _ := strings.Cut(s.URL(), tokenFolder)
	return address + "/"
}

func TestDenoisesWhileItIsAskedTo(t *testing.T) {
	s := serve(t)
	watch(t, s, 4)
	get(t, root(s)+"picture.exr?denoise=true", http.StatusServiceUnavailable)
	s.mu.Lock()
	s.denoiseAsked = s.denoiseAsked.Add(time.Hour) // as if the page went on asking
	s.mu.Unlock()
	watch(t, s, 8)
	if f := s.now().frame; f.Denoised || f.denoised == nil || !f.denoised.Denoised {
		t.Fatal("the last frame is not there both raw and denoised")
	}
	if slices.Equal(get(t, root(s)+"frame.png?denoise=true", http.StatusOK), get(t, root(s)+"frame.png", http.StatusOK)) {
		t.Error("the denoised frame is the raw one")
	}
}

func TestServesTheRender(t *testing.T) {
	s := serve(t)
	if !strings.HasPrefix(s.URL(), "http://127.0.0.1:") || s.IsPublic() {
		t.Errorf("by default it is at %s", s.URL())
	}
	get(t, root(s)+"frame.png", http.StatusServiceUnavailable)
	m := watch(t, s, 20)

	var now status
	if err := json.Unmarshal(get(t, root(s)+"status", http.StatusOK), &now); err != nil {
		t.Fatal(err)
	}
	if now.Done != 1 || now.Frame < 2 || now.Noise != m.Noise || now.Stats.Mutations != m.Stats.Mutations {
		t.Errorf("the status is %+v", now)
	}
	exr, err := imageio.Decode("", get(t, root(s)+"picture.exr", http.StatusOK))
	if err != nil || !slices.Equal(exr.Floats, m.Pix) {
		t.Errorf("the download is not the picture: %v", err)
	}
	for _, query := range []string{"exposure=bright", "exposure=NaN", "exposure=1000", "tonemap=sepia"} {
		get(t, root(s)+"frame.png?"+query, http.StatusBadRequest)
	}
	for _, path := range []string{root(s) + "go.mod", s.URL() + "preview.go", root(s) + "page/main.js"} {
		get(t, path, http.StatusNotFound)
	}
}

func TestStatusKeepsItsReleasedFields(t *testing.T) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(get(t, root(serve(t))+"status", http.StatusOK), &fields); err != nil {
		t.Fatal(err)
	}
	for name := range strings.FieldsSeq("title exposure denoise done elapsed_seconds left_seconds frame width height noise stats denoised not_denoised") {
		if fields[name] == nil {
			t.Errorf("there is no %s", name)
		}
	}
}

func TestAPartHasThePixelsOfTheWhole(t *testing.T) {
	s := serve(t)
	m := watch(t, s, 2)
	const part, look = "x=7&y=20&width=3&height=2", "auto_exposure=true&tonemap=agx"
	values := make([]float32, 3*3*2)
	if _, err := binary.Decode(get(t, root(s)+"values?"+part, http.StatusOK), binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	if want := slices.Concat(m.Pix[3*(20*40+7):][:9], m.Pix[3*(21*40+7):][:9]); !slices.Equal(values, want) {
		t.Errorf("the values are %v, want %v", values, want)
	}
	piece, errPiece := png.Decode(bytes.NewReader(get(t, root(s)+"part.png?"+part+"&"+look, http.StatusOK)))
	whole, errWhole := png.Decode(bytes.NewReader(get(t, root(s)+"picture.png?"+look, http.StatusOK)))
	if errPiece != nil || errWhole != nil || piece.At(2, 1) != whole.At(9, 21) {
		t.Errorf("a part is not exposed as the whole is: %v, %v", errPiece, errWhole)
	}
	for _, query := range []string{"", "x=-1&y=0&width=2&height=2", "x=39&y=0&width=2&height=2", "x=0&y=0&width=0&height=2", "x=9223372036854775807&y=0&width=2&height=2"} {
		get(t, root(s)+"values?"+query, http.StatusBadRequest)
	}
}

func TestAnEarlierFeedIsIgnored(t *testing.T) {
	s, m := serve(t), &render.Image{Width: 1, Height: 1, Pix: make([]float32, 3)}
	earlier := s.NewFeed(Shot{Command: []string{"earlier"}})
	s.NewFeed(Shot{Command: []string{"later", "it's"}}).Draft(m)
	if earlier.Draft(m); s.Command() != `later 'it'\''s'` {
		t.Errorf("the command is %s", s.Command())
	}
	get(t, root(s)+"frame.png?denoise=true", http.StatusOK)
	get(t, root(s)+"picture.png", http.StatusServiceUnavailable)
}

func TestChecksTheHostAndTheMethod(t *testing.T) {
	handler := serve(t).http.Handler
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
