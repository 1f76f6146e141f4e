package preview

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/metrolight/metrolight/render"
)

// slowLink takes some time to pass an answer on.
type slowLink struct {
	http.ResponseWriter
	delay time.Duration
}

func (l slowLink) Write(data []byte) (int, error) {
	time.Sleep(l.delay)
	return l.ResponseWriter.Write(data)
}

func TestTheEndWaitsForAPageOnlyWhileItFetches(t *testing.T) {
	for _, c := range []struct {
		name           string
		pages          int
		download, want time.Duration
	}{
		{"no page", 0, 0, 0},
		{"a page that is asleep", 1, 0, farewell},
		{"a slow download", 1, 5 * farewell / 2, 4 * farewell},
		{"a stalled download", 1, time.Hour, longestFarewell},
	} {
		synctest.Test(t, func(t *testing.T) { // whose clock is not the machine's
			s := &Server{mux: http.NewServeMux(), changed: make(chan struct{}), pages: c.pages}
			s.addRoutes()
			if c.download > 0 {
				time.AfterFunc(time.Second, func() {
					s.mux.ServeHTTP(slowLink{httptest.NewRecorder(), c.download}, httptest.NewRequest(http.MethodGet, "/picture.png", nil))
				})
			}
			start := time.Now()
			s.End(Ending{Cause: Finished, Picture: &render.Image{Width: 1, Height: 1, Pix: make([]float32, 3)}})
			if took := time.Since(start); took != c.want {
				t.Errorf("with %s it waited for %v, want %v", c.name, took, c.want)
			}
			time.Sleep(c.download + time.Second)
		})
	}
}
