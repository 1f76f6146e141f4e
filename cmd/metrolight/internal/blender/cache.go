package blender

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

const (
	cacheLimit = 4 << 30 // bytes
	recordFile = "record.json"
)

// DefaultCache returns the folder for exports in the user's cache, or "" if the user has none.
func DefaultCache() string {
	folder, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, "metrolight", "blender")
}

func isWritable(folder string) bool {
	if os.MkdirAll(folder, 0o700) != nil {
		return false
	}
	return atomicfile.Check(filepath.Join(folder, recordFile)) == nil
}

// cache has an entry, which is a folder, for each file, Blender and settings. An entry is
// read, replaced or removed only under its lock.
type cache struct {
	folder string
	limit  int64 // of all entries but those in use
}

// record is written last in an entry, and says what must hold for it to be used.
type record struct {
	Stamps map[string]string // of the .blend file and its sources, by path
	Sizes  map[string]int64  // of the export's own files
}

func (c cache) export(ctx context.Context, j *job) (*Export, error) {
	entry := filepath.Join(c.folder, j.key())
	unlock, err := awaitLock(ctx, entry)
	if err != nil {
		return nil, err
	}
	e := reuse(entry)
	if e == nil {
		if e, err = renew(ctx, entry, j); err != nil {
			os.RemoveAll(entry)
			unlock()
			return nil, err
		}
		c.trim(entry)
	}
	e.release = unlock
	return e, nil
}

var entryName = regexp.MustCompile(`^[0-9a-f]{24}$`)

// key names a job's entry. The content of the file is no part of it, so an edit replaces the old export.
func (j *job) key() string {
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %q %q", j.path, j.arguments, os.Getenv("OCIO"))
	for _, program := range j.programs {
		if info, err := os.Stat(program); err == nil {
			fmt.Fprintf(sum, "%q %s", program, stampOfInfo(info))
		}
	}
	for _, file := range sources(true) {
		fmt.Fprintf(sum, "%q %d %s", file.name, len(file.data), file.data)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:12])
}

func awaitLock(ctx context.Context, entry string) (unlock func(), err error) {
	for {
		if unlock, err := atomicfile.Lock(entry); !errors.Is(err, atomicfile.ErrLocked) {
			return unlock, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// reuse returns nil unless an entry is whole and up to date.
func reuse(entry string) *Export {
	var r record
	if readJSON(filepath.Join(entry, recordFile), &r) != nil || !maps.Equal(r.Sizes, sizes(entry)) ||
		!maps.Equal(r.Stamps, stamps(slices.Collect(maps.Keys(r.Stamps)))) {
		return nil
	}
	e, err := readExport(entry)
	if err != nil {
		return nil
	}
	_ = os.Chtimes(entry, time.Time{}, time.Now()) // so that trim keeps it longer
	return e
}

func renew(ctx context.Context, entry string, j *job) (*Export, error) {
	if err := os.RemoveAll(entry); err != nil {
		return nil, err
	}
	start, before := time.Now(), stamp(j.path)
	e, err := j.run(ctx, entry)
	if err != nil {
		return nil, err
	}
	r := record{Stamps: stamps(e.Sources), Sizes: sizes(entry)}
	r.Stamps[j.path] = before
	for _, path := range e.Sources {
		if info, err := os.Stat(path); err == nil && info.ModTime().After(start) && info.ModTime().Before(time.Now()) {
			r.Stamps[path] = "changed while Blender ran"
		}
	}
	data, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	return e, os.WriteFile(filepath.Join(entry, recordFile), data, 0o666)
}

// sizes returns those of the files of an export, by their names within its folder.
func sizes(folder string) map[string]int64 {
	found := map[string]int64{}
	_ = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error { // what cannot be read is missed
		if err == nil && !entry.IsDir() && name != recordFile {
			if info, err := entry.Info(); err == nil {
				found[name] = info.Size()
			}
		}
		return nil
	})
	return found
}

// trim removes the entries that were used longest ago, down to the limit. It spares one, and any that are locked.
func (c cache) trim(spared string) {
	children, _ := os.ReadDir(c.folder)
	var entries []fs.FileInfo
	for _, child := range children {
		if info, err := child.Info(); err == nil && entryName.MatchString(info.Name()) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, info := range entries {
		entry := filepath.Join(c.folder, info.Name())
		for _, size := range sizes(entry) {
			total += size
		}
		if total <= c.limit || entry == spared {
			continue
		}
		if unlock, err := atomicfile.Lock(entry); err == nil {
			os.RemoveAll(entry)
			unlock()
		}
	}
}
