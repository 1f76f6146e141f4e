package preview

import (
	"fmt"
	"image"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// BenchmarkFrame times taking a frame and showing it once, at 2 samples a pixel.
func BenchmarkFrame(b *testing.B) {
	for _, size := range []image.Point{{640, 480}, {1920, 1080}, {3840, 2160}} {
		b.Run(fmt.Sprintf("%dx%d", size.X, size.Y), func(b *testing.B) {
			renderCornell(b, render.Options{Width: size.X, Height: size.Y, SamplesPerPixel: 2, Progress: func(p render.Progress) {
				for p.Done == 1 && b.Loop() {
					m, err := newFrame(p.Picture).under(Look{})
					if err == nil {
						_, err = m.show(picture.Look{})
					}
					if err != nil {
						b.Fatal(err)
					}
				}
			}})
		})
	}
}
