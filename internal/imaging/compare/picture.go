package compare

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// A Picture is an image that is fit to be compared: linear sRGB, and finite.
type Picture struct {
	name   string
	linear *imageio.Image
}

// NewPicture converts an image to linear sRGB. Errors call it by the given name.
func NewPicture(name string, m *imageio.Image) (Picture, error) {
	m = m.Linear()
	notFinite := func(x float32) bool { return math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) }
	first, count := 0, 0
	for i := m.Width*m.Height - 1; i >= 0; i-- {
		if slices.ContainsFunc(m.Floats[3*i:3*i+3], notFinite) {
			first, count = i, count+1
		}
	}
	if count > 0 {
		return Picture{}, fmt.Errorf("%s: NaN or infinity in %d of %d pixels, first %v at x=%d, y=%d from the top left",
			name, count, m.Width*m.Height, m.Floats[3*first:3*first+3], first%m.Width, first/m.Width)
	}
	return Picture{name, m}, nil
}

// Load reads a picture in any format that package imageio decodes.
func Load(path string) (Picture, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return Picture{}, fmt.Errorf("%s: not a regular file", path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return Picture{}, err
	}
	m, err := imageio.Decode(path, data)
	if err != nil {
		return Picture{}, fmt.Errorf("%s: %w", path, err)
	}
	return NewPicture(path, m)
}

// Image returns the picture's three linear channels, which must not be changed.
func (p Picture) Image() *imageio.Image { return p.linear }

// grey returns the mean of the channels of pixel i.
func (p Picture) grey(i int) float64 {
	rgb := p.linear.Floats[3*i : 3*i+3]
	return (float64(rgb[0]) + float64(rgb[1]) + float64(rgb[2])) / 3
}
