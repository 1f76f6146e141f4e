// Package watch tells when any of some files is saved, made or removed.
//
// Editors save in many ways, and most put a new file in the place of the old. So the folders are watched,
// and whatever happens there is only a reason to look at the files again. They are also looked at now and
// then unprompted, for a file system on a network says nothing of what other machines do.
package watch

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	quiet    = 100 * time.Millisecond // for so long a file must stay the same before it counts as saved
	interval = 2 * time.Second        // between looks that nothing has prompted
)

// Watcher is for one goroutine at a time.
type Watcher struct {
	files    snapshot
	notifier *fsnotify.Watcher // nil if the system has none to spare
}

// snapshot has what is known of each path, which is nil for a file that is not there.
type snapshot map[string]os.FileInfo

func (s snapshot) retaken() snapshot {
	now := make(snapshot, len(s))
	for path := range s {
		now[path], _ = os.Stat(path)
	}
	return now
}

func (s snapshot) equal(t snapshot) bool {
	return maps.EqualFunc(s, t, func(a, b os.FileInfo) bool {
		if a == nil || b == nil {
			return a == b
		}
		return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime()) && a.Mode() == b.Mode()
	})
}

// New returns a Watcher of no files.
func New() *Watcher {
	notifier, _ := fsnotify.NewWatcher()
	return &Watcher{notifier: notifier}
}

// Close frees the system's watches.
func (w *Watcher) Close() {
	if w.notifier != nil {
		w.notifier.Close()
	}
}

// Read calls a function that reads files, and watches those that it returns in the place of all others.
// A file that changes while the function runs counts as changed, since it may have been read too soon.
func (w *Watcher) Read(read func() (paths []string)) {
	before, start := w.files.retaken(), time.Now()
	w.files = snapshot{}
	for _, path := range read() {
		info, known := before[path]
		if !known {
			// The clock of a file system is coarse, and may be a little behind.
			if info, _ = os.Stat(path); info != nil && info.ModTime().After(start.Add(-quiet/4)) && info.ModTime().Before(time.Now()) {
				info = nil
			}
		}
		w.files[path] = info
	}
}

// Wait returns when the files have changed since Read, and have come to rest. It also returns at a word from wake, or when ctx ends.
func (w *Watcher) Wait(ctx context.Context, wake <-chan struct{}) {
	var events <-chan fsnotify.Event
	var errs <-chan error
	if w.notifier != nil {
		events, errs = w.notifier.Events, w.notifier.Errors
		w.watchFolders()
	}
	last, look, prompted := w.files, time.NewTimer(quiet), true
	prompt := func() {
		if !prompted { // a busy neighbour must not put the look off for ever
			look.Reset(quiet)
			prompted = true
		}
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-wake:
			return
		case <-events:
			prompt()
		case <-errs: //nolint:errcheck // whatever it is, some events may have been lost
			prompt()
		case <-look.C:
			now := w.files.retaken()
			changed := !now.equal(w.files)
			if changed && now.equal(last) {
				return
			}
			look.Reset(interval)
			if last, prompted = now, false; changed {
				prompt()
			}
		}
	}
}

// watchFolders watches the folder of each file, and of the file that it is a link to. The unprompted looks make up for any that fail.
func (w *Watcher) watchFolders() {
	folders := map[string]bool{}
	for path := range w.files {
		folders[filepath.Dir(path)] = true
		if target, err := filepath.EvalSymlinks(path); err == nil {
			folders[filepath.Dir(target)] = true
		}
	}
	for _, folder := range w.notifier.WatchList() {
		if !folders[folder] {
			_ = w.notifier.Remove(folder)
		}
	}
	for folder := range folders {
		_ = w.notifier.Add(folder)
	}
}
