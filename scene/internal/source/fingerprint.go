package source

import (
	"crypto/sha256"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/system/recent"
)

// Digest identifies the content of a file.
type Digest = [sha256.Size]byte

// note records that a file was read.
func (f *Files) note(path string, data []byte) {
	sum := sha256.Sum256(data)
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.read == nil {
		f.read = map[string]Digest{}
	}
	f.read[path] = sum
}

// Decode reads a file, and returns what decode makes of it, unless a cache has that for the same content. The cache may be nil.
func Decode[T any](f *Files, path string, cache *recent.Cache[Digest, T], decode func(data []byte) (T, error)) (T, error) {
	data, err := f.ReadBytes(path)
	if err != nil {
		var none T
		return none, err
	}
	f.mu.Lock()
	sum := f.read[path]
	f.mu.Unlock()
	return cache.Get(sum, func() (T, error) { return decode(data) })
}

// Fingerprint returns a digest of all the files read so far, whatever their
// folders and their order. Each but root counts with its name, so that it shows
// when two of them change places.
func (f *Files) Fingerprint(root string) [sha256.Size]byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	var entries []string
	for path, sum := range f.read {
		entry := string(sum[:])
		if path != root {
			entry += strings.ToLower(canonical(filepath.Base(path)))
		}
		entries = append(entries, entry)
	}
	slices.Sort(entries)
	return sha256.Sum256([]byte(strings.Join(slices.Compact(entries), "/")))
}
