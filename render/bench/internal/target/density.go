package target

import (
	"fmt"
	"image"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/mlt"
)

// openDensity returns the function that is constant over each pixel of a picture, and as high as it is bright.
func openDensity(path string) (Target, error) {
	loaded, err := compare.Load(path)
	if err != nil {
		return nil, err
	}
	size, pixels := shrink(loaded.Image())
	if !slices.ContainsFunc(pixels, func(c spectrum.RGB) bool { return c.Mean() > 0 }) {
		return nil, fmt.Errorf("%s: a black picture is no density", path)
	}
	return &function{
		name: path, about: "a picture used as a density", size: size,
		f: func(u *mlt.Sample, s *splat) float64 {
			s.x, s.y = u.At(0), u.At(1)
			c := pixels[pixelAt(size, s.x, s.y)]
			s.colour = c.Scale(1 / c.Mean())
			return float64(c.Mean())
		},
		exact: func(x, y interval) spectrum.RGB {
			return pixels[pixelAt(size, (x.from+x.to)/2, (y.from+y.to)/2)].Scale(1 / float32(len(pixels)))
		},
	}, nil
}

// pixelAt returns the index of the pixel that has a point of the unit square.
func pixelAt(size image.Point, x, y float64) int {
	return min(int(y*float64(size.Y)), size.Y-1)*size.X + min(int(x*float64(size.X)), size.X-1)
}

// shrink returns the pixels of a picture that is averaged down to LongerSide, with negative values as zero.
func shrink(m *imageio.Image) (size image.Point, pixels []spectrum.RGB) {
	m = picture.Shrink(m, LongerSide)
	for c := range slices.Chunk(m.Floats, 3) {
		pixels = append(pixels, spectrum.RGB{R: max(c[0], 0), G: max(c[1], 0), B: max(c[2], 0)})
	}
	return image.Pt(m.Width, m.Height), pixels
}
