package report

import (
	"errors"
	"image"
	"image/png"
	"io"

	"golang.org/x/image/draw"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// writePictures writes each picture of a gallery: linear, as it is shown, and cropped.
func (f Folder) writePictures(g gallery) (err error) {
	write := func(name string, encode func(io.Writer) error) { err = errors.Join(err, f.write(name, encode)) }
	for _, item := range g.Items {
		write(item.Files.EXR(), func(w io.Writer) error { return imageio.EncodeEXR(w, item.linear) })
		write(item.Files.PNG(), func(w io.Writer) error { return png.Encode(w, item.Picture) })
		for i, crop := range item.Crops {
			write(item.Files.Crop(i), func(w io.Writer) error { return png.Encode(w, enlarge(crop)) })
		}
	}
	return err
}

// enlarge repeats each pixel of a small picture a whole number of times, so that a viewer does not blur its noise.
func enlarge(m *image.RGBA) *image.RGBA {
	const leastSide = 256 // of the longer
	size := m.Rect.Size()
	large := image.NewRGBA(image.Rectangle{Max: size.Mul(1 + (leastSide-1)/max(size.X, size.Y))})
	draw.NearestNeighbor.Scale(large, large.Rect, m, m.Rect, draw.Src, nil)
	return large
}
