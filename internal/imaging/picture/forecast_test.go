package picture

import (
	"image"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// The encoder has the costs of PNG's: 3 ms to start, and then 100 ns and two bytes a pixel.
func TestForecastIsCloseAndNeverShort(t *testing.T) {
	encoding := func(pixels int) time.Duration { return 3*time.Millisecond + time.Duration(pixels)*100 }
	for _, size := range []image.Point{{1920, 1080}, {3840, 2160}, {100, 60_000}, {60_000, 100}} {
		synctest.Test(t, func(t *testing.T) {
			f := &File{slowness: 1, encode: func(w io.Writer, m *imageio.Image) error {
				if m.Width != size.X {
					t.Errorf("%v: rows of %d pixels were timed", size, m.Width)
				}
				time.Sleep(encoding(m.Width * m.Height))
				_, err := w.Write(make([]byte, 2*m.Width*m.Height))
				return err
			}}
			start, pixels := time.Now(), size.X*size.Y
			got, want := f.Forecast(size.X, size.Y), encoding(pixels)+time.Duration(2*pixels)*byteTime
			if cost := time.Since(start); got < want || got > want+100*time.Millisecond || cost > want/10 {
				t.Errorf("%v: it took %v to forecast %v, want %v", size, cost, got, want)
			}
		})
	}
}
