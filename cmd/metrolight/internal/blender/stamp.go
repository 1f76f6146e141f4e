package blender

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// mostHashed is the size of the largest file that is known by its content. Reading a film or
// a simulation at every start would take longer than the cache saves.
const mostHashed = 256 << 20

// stamp returns a text that changes when a file does, and when it appears or goes.
func stamp(path string) string {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > mostHashed) {
		return stampOfInfo(info)
	}
	return digest(path)
}

// missing is the digest of a file that does not exist.
const missing = "missing"

// digest returns a hash of a file's content.
func digest(path string) string {
	sum := sha256.New()
	switch err := copyInto(sum, path); {
	case errors.Is(err, fs.ErrNotExist):
		return missing
	case err != nil:
		return "unreadable"
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func stampOfInfo(info fs.FileInfo) string {
	return fmt.Sprintf("%d bytes at %d", info.Size(), info.ModTime().UnixNano())
}

// stamps returns the stamps of files, by path.
func stamps(paths []string) map[string]string {
	texts := make([]string, len(paths))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range paths {
		group.Go(func() error {
			texts[i] = stamp(path)
			return nil
		})
	}
	_ = group.Wait() // none fails
	found := make(map[string]string, len(paths)+1)
	for i, path := range paths {
		found[path] = texts[i]
	}
	return found
}
