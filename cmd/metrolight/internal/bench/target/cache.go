package target

import (
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// shelf is the folder of the cache that has the references of one scene at one
// size. Each file holds both halves, and is named for the budget of each.
type shelf string

const shelfFile = "%dns-%dspp.pfm"

func newShelf(cache string, fingerprint [32]byte, size image.Point, version string) shelf {
	key := sha256.Sum256(fmt.Append(nil, fingerprint, size, version))
	return shelf(filepath.Join(cache, fmt.Sprintf("%x", key[:16])))
}

// find returns the best reference that had at least some budget, or nil. One that cannot be read is passed over.
func (s shelf) find(least Budget) (halves *imageio.Image, effort Budget) {
	files, _ := os.ReadDir(string(s))
	effort = least
	for _, file := range files {
		var b Budget
		_, err := fmt.Sscanf(file.Name(), shelfFile, &b.Time, &b.SamplesPerPixel)
		if err != nil || b.Time < effort.Time || b.SamplesPerPixel < effort.SamplesPerPixel {
			continue
		}
		if picture, err := compare.Load(filepath.Join(string(s), file.Name())); err == nil {
			halves, effort = picture.Image(), b
		}
	}
	return halves, effort
}

func (s shelf) keep(halves *imageio.Image, effort Budget) error {
	path := filepath.Join(string(s), fmt.Sprintf(shelfFile, effort.Time, effort.SamplesPerPixel))
	return atomicfile.Write(path, func(w io.Writer) error { return imageio.EncodePFM(w, halves) })
}
