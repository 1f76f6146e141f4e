package film

import (
	"crypto/rand"
	"image"
	"os"
	"time"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// ForecastSave returns about how long it takes to save a film of some size at path,
// by timing a sixteenth of one beside it. That is zero for a small film.
func ForecastSave(path string, size image.Point) time.Duration {
	const parts = 16
	if size.X*size.Y < 1<<18 {
		return 0
	}
	f := &Film{width: size.X, height: (size.Y + parts - 1) / parts}
	f.samples = newSums(f.width, f.height, 1)
	f.splats = f.samples
	var random rng.Stream
	for i := range f.samples.fine[0] {
		sum := int64(random.Uint64() >> 44) // as long as those of a short render, which has least time to spare
		f.samples.fine[0][i] = cell{sum, sum, sum, 0}
	}
	trial, start := path+"."+rand.Text(), time.Now()
	if atomicfile.Write(trial, f.Save) != nil {
		return 0
	}
	defer os.Remove(trial)
	return time.Since(start) * time.Duration(size.Y) / time.Duration(f.height)
}
