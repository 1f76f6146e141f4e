package preview

import (
	"bytes"
	"sync/atomic"
	"time"

	"github.com/metrolight/metrolight/internal/imageio"
	"github.com/metrolight/metrolight/internal/picture"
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
	return time.Since(f.taken) >= max(leastInterval, costShare*(f.taking+time.Duration(f.showing.Load())))
}

func (f *frame) whole() *imageio.Image {
	return &imageio.Image{Width: f.Width, Height: f.Height, Channels: 3, Floats: f.Pix}
}

// show returns a PNG that fits the page.
func (f *frame) show(look picture.Look) ([]byte, error) {
	if f.png != nil && f.look == look {
		return f.png, nil
	}
	start := time.Now()
	if f.small == nil {
		f.small = shrink(f.whole(), (max(f.Width, f.Height)+maxSide-1)/maxSide)
	}
	var png bytes.Buffer
	if err := look.EncodePNG(&png, f.small); err != nil {
		return nil, err
	}
	f.look, f.png = look, png.Bytes()
	f.showing.CompareAndSwap(0, int64(time.Since(start)))
	return f.png, nil
}

// shrink returns the means of squares of pixels. Those at the edges may be cut short.
func shrink(m *imageio.Image, side int) *imageio.Image {
	if side == 1 {
		return m
	}
	small := &imageio.Image{Width: (m.Width + side - 1) / side, Height: (m.Height + side - 1) / side, Channels: 3}
	small.Floats = make([]float32, 3*small.Width*small.Height)
	for y := range m.Height {
		rows := min(side, m.Height-y/side*side)
		in, out := m.Floats[3*y*m.Width:][:3*m.Width], small.Floats[3*(y/side)*small.Width:]
		for ; len(in) > 0; out = out[3:] {
			columns := min(side, len(in)/3)
			weight := 1 / float32(rows*columns)
			for range columns {
				out[0], out[1], out[2], in = out[0]+weight*in[0], out[1]+weight*in[1], out[2]+weight*in[2], in[3:]
			}
		}
	}
	return small
}
