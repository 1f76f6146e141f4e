package picture

import (
	"time"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// A forecast times a strip of the picture. It is of the full width, because EXR compresses
// a few rows at a time, and faster if they are short. It is large, because the
// milliseconds that an encoder takes to start are multiplied with the rest.
const (
	strips   = 32      // in a large picture
	minStrip = 1 << 16 // pixels
)

// byteTime is about how long a disk takes over one byte.
const byteTime = 2 * time.Nanosecond

// Forecast returns about how long Write takes for a picture of some size, or zero for a small one.
// It is for a picture that is noisy all over: one with flat parts is written sooner.
func (f *File) Forecast(width, height int) time.Duration {
	if width*height < 3*minStrip {
		return 0
	}
	rows := max(height/strips, (minStrip+width-1)/width)
	strip := &imageio.Image{Width: width, Height: rows, Channels: 3, Floats: make([]float32, 3*width*rows)}
	var random rng.Stream
	for i := range strip.Floats {
		strip.Floats[i] = 0.2 + 0.05*float32(random.Float64())
	}
	best := time.Hour
	for range 2 { // the first pays for tables
		var size byteCount
		start := time.Now()
		if f.encode(&size, strip) != nil {
			return 0
		}
		best = min(best, time.Since(start)+time.Duration(size)*byteTime)
	}
	return best * time.Duration(f.slowness*height) / time.Duration(rows)
}

// byteCount is a writer that only counts.
type byteCount int

func (c *byteCount) Write(data []byte) (int, error) {
	*c += byteCount(len(data))
	return len(data), nil
}
