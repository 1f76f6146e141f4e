package source

import (
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// Image returns the picture in a file, or what can be read of it if it is damaged. Each
// path is decoded once, so callers share the result and must not change it.
func (f *Files) Image(path string) (*imageio.Image, error) {
	return f.images.Get(path, func() (*imageio.Image, error) { return f.decodeImage(path) })
}

func (f *Files) decodeImage(path string) (*imageio.Image, error) {
	image, err := Decode(f, path, f.Images, func(data []byte) (*imageio.Image, error) {
		image, err := imageio.Salvage(path, data)
		if err != nil {
			return nil, fileError(path, err)
		}
		return image, nil
	})
	if err != nil {
		return nil, err
	}
	if image.Damage != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.damaged = append(f.damaged, Warning{Pos{File: path}, DescribeDamage(image)})
	}
	return image, nil
}

// DescribeDamage returns the warning for an image that has Damage.
func DescribeDamage(image *imageio.Image) string {
	return image.Damage.Error() + "; using what can be read of it"
}

// Warnings tells of the damaged images that have been read, in the order of their paths.
func (f *Files) Warnings() []Warning {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.SortedFunc(slices.Values(f.damaged), func(a, b Warning) int { return strings.Compare(a.Pos.File, b.Pos.File) })
}
