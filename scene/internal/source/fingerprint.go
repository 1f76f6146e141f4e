package source

import (
	"crypto/sha256"
	"path/filepath"
	"slices"
	"strings"
)

type digest = [sha256.Size]byte

// note records that a file was read.
func (f *Files) note(path string, data []byte) {
	sum := sha256.Sum256(data)
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.read == nil {
		f.read = map[string]digest{}
	}
	f.read[path] = sum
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
