package preview

import (
	"bytes"
	"sync/atomic"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// maxSide is the most pixels along a side of the picture on the page.
const maxSide = 1280

// frame is the picture at one moment.
type frame struct {
	*render.Image
	number int
	taken  time.Time
	taking time.Duration

	denoised *frame // of the same moment, or nil if nobody was asking

	// showing is what the first look at it took. Further exposures cost as much, but only while someone asks.
	showing atomic.Int64

	// These need Server.encoding.
	small *imageio.Image
	look  picture.Look
	png   []byte
}

func newFrame(take func() *render.Image, previous *frame) *frame {
	start := time.Now()
	f := &frame{Image: take(), number: 1, taken: time.Now()}
	f.taking = f.taken.Sub(start)
	if previous != nil {
		f.number += previous.number
	}
	return f
}

func (f *frame) isStale() bool {
	interval := max(minInterval, costShare*(f.taking+time.Duration(f.showing.Load())))
	if f.denoised != nil {
		interval = max(interval, denoiseShare*f.denoised.taking)
	}
	return time.Since(f.taken) >= interval
}

// denoisingTime returns about how long a denoised frame takes. It is not begun if the render has less left.
func (f *frame) denoisingTime() time.Duration {
	const overDeveloping = 100
	if f.denoised != nil {
		return f.denoised.taking
	}
	return overDeveloping * f.taking
}

func (f *frame) whole() *imageio.Image { return export.Image(f.Image) }

// show returns a PNG that fits the page.
func (f *frame) show(look picture.Look) ([]byte, error) {
	if f.png != nil && f.look == look {
		return f.png, nil
	}
	start := time.Now()
	if f.small == nil {
		f.small = picture.Shrink(f.whole(), maxSide)
	}
	var png bytes.Buffer
	if err := look.EncodePNG(&png, f.small); err != nil {
		return nil, err
	}
	f.look, f.png = look, png.Bytes()
	f.showing.CompareAndSwap(0, int64(time.Since(start)))
	return f.png, nil
}
