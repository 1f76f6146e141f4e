package preview

import (
	"image"
	"maps"
	"sync/atomic"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// maxSide is the most pixels along a side of the picture on the page, until that is magnified.
const maxSide = 1280

// frame is the picture at one moment.
type frame struct {
	*render.Image
	number  int
	draft   bool
	size    image.Point // of the picture, which is larger than a draft
	command []string    // as in Shot

	taken  time.Time
	taking time.Duration

	denoised *frame // of the same moment, or nil if nobody was asking

	// showing is what the first look at it took. Further looks cost as much, but only while someone asks.
	showing atomic.Int64

	lit *lit // the last that was asked for; it needs Server.encoding
}

func newFrame(take func() *render.Image) *frame {
	start := time.Now()
	m := take()
	return &frame{Image: m, size: m.Bounds().Size(), taken: time.Now(), taking: time.Since(start)}
}

// finishedFrame returns a frame that can be had in only one way: denoised if m is, and else raw.
func finishedFrame(m *render.Image) *frame {
	f := &frame{Image: m, size: m.Bounds().Size()}
	if m.Denoised {
		f.denoised = f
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

// lightNames takes a nil frame too.
func (f *frame) lightNames() (names []string) {
	if f != nil {
		for _, group := range f.Lights {
			names = append(names, group.Name)
		}
	}
	return names
}

// under returns the picture under the gains of a look.
func (f *frame) under(look Look) (*lit, error) {
	gains := look.forGroups(f.lightNames()).Lights
	if f.lit == nil || !maps.Equal(f.lit.gains, gains) {
		f.lit = nil // whose memory is needed
		m, err := f.Relit(gains)
		if err != nil {
			return nil, err
		}
		f.lit = &lit{Image: m, gains: gains, showing: &f.showing}
	}
	return f.lit, nil
}

// lit is a frame under some gains.
type lit struct {
	*render.Image
	gains   render.Gains
	showing *atomic.Int64 // the frame's

	small *imageio.Image
	look  picture.Look
	png   []byte
}

func (l *lit) whole() *imageio.Image { return export.Image(l.Image) }

// show returns a PNG that fits the page.
func (l *lit) show(look picture.Look) ([]byte, error) {
	if l.png != nil && l.look == look {
		return l.png, nil
	}
	start := time.Now()
	if l.small == nil {
		l.small = picture.Shrink(l.whole(), maxSide)
	}
	png, err := encode(l.metered(look).EncodePNG, l.small)
	if err != nil {
		return nil, err
	}
	l.look, l.png = look, png
	l.showing.CompareAndSwap(0, int64(time.Since(start)))
	return png, nil
}

// metered returns a look that shows a part or a reduction of the picture as the whole would be shown.
func (l *lit) metered(look picture.Look) picture.Look {
	if look.AutoExposure {
		look.Exposure, look.AutoExposure = look.Exposure+l.AutoExposure(), false
	}
	return look
}

// part returns the colours of a rectangle that lies within the picture.
func (l *lit) part(r image.Rectangle) *imageio.Image {
	m := &imageio.Image{Width: r.Dx(), Height: r.Dy(), Channels: 3, Floats: make([]float32, 0, 3*r.Dx()*r.Dy())}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		m.Floats = append(m.Floats, l.Pix[3*(y*l.Width+r.Min.X):][:3*r.Dx()]...)
	}
	return m
}
