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

// referenceCache is the folder of the cache that has the references of one scene at one
// size. Each file holds both halves, and is named for the budget of each. Renders with merging have a folder of their own.
// One with no name keeps nothing.
type referenceCache string

const cacheFile = "%dns-%dspp.pfm"

func newReferenceCache(cache string, fingerprint [32]byte, size image.Point, version string) referenceCache {
	if cache == "" {
		return ""
	}
	key := sha256.Sum256(fmt.Append(nil, fingerprint, size, version))
	return referenceCache(filepath.Join(cache, fmt.Sprintf("%x", key[:16])))
}

// find returns the best reference that had at least some budget, or nil. One that cannot be read is passed over.
func (s referenceCache) find(least Budget) (halves *imageio.Image, effort Budget) {
	files, _ := os.ReadDir(string(s))
	effort = least
	for _, file := range files {
		var b Budget
		_, err := fmt.Sscanf(file.Name(), cacheFile, &b.Time, &b.SamplesPerPixel)
		if err != nil || b.Time < effort.Time || b.SamplesPerPixel < effort.SamplesPerPixel {
			continue
		}
		if picture, err := compare.Load(filepath.Join(string(s), file.Name())); err == nil {
			halves, effort = picture.Image(), b
		}
	}
	return halves, effort
}

func (s referenceCache) store(halves *imageio.Image, effort Budget) error {
	if s == "" {
		return nil
	}
	path := filepath.Join(string(s), fmt.Sprintf(cacheFile, effort.Time, effort.SamplesPerPixel))
	return atomicfile.Write(path, func(w io.Writer) error { return imageio.EncodePFM(w, halves) })
}
