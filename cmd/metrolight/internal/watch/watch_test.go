package watch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func write(path, text string) error { return os.WriteFile(path, []byte(text), 0o644) }

// watching returns a folder that has the file a, and a Watcher of one path in it.
func watching(t *testing.T, name string, whileReading func(dir string) error) (string, *Watcher) {
	t.Helper()
	dir, w := t.TempDir(), New()
	t.Cleanup(w.Close)
	a, earlier := filepath.Join(dir, "a"), time.Now().Add(-time.Hour)
	if err := errors.Join(write(a, "old"), os.Chtimes(a, earlier, earlier)); err != nil {
		t.Fatal(err)
	}
	w.Read(func() []string {
		if err := whileReading(dir); err != nil {
			t.Fatal(err)
		}
		return []string{filepath.Join(dir, name)}
	})
	return dir, w
}

func nothing(string) error { return nil }

// notices reports whether Wait returns of itself within some time.
func notices(t *testing.T, w *Watcher, within time.Duration) bool {
	ctx, cancel := context.WithTimeout(t.Context(), within)
	defer cancel()
	w.Wait(ctx, nil)
	return ctx.Err() == nil
}

func TestEveryWayOfSavingIsNoticed(t *testing.T) {
	for name, c := range map[string]struct {
		watched string
		save    func(dir string) error
	}{
		"in place": {"a", func(dir string) error { return write(dir+"/a", "new") }},
		"replaced": {"a", func(dir string) error { return errors.Join(write(dir+"/b", "new"), os.Rename(dir+"/b", dir+"/a")) }},
		"removed":  {"a", func(dir string) error { return os.Remove(dir + "/a") }},
		"made in a new folder": {"parts/c", func(dir string) error {
			return errors.Join(os.Mkdir(dir+"/parts", 0o755), write(dir+"/parts/c", "new"))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, w := watching(t, c.watched, nothing)
			saved := make(chan error, 1)
			time.AfterFunc(3*quiet, func() { saved <- c.save(dir) })
			if noticed, err := notices(t, w, time.Minute), <-saved; !noticed || err != nil {
				t.Errorf("it was not noticed, or gave the error %v", err)
			}
		})
	}
}

func TestASaveDuringTheReadingCounts(t *testing.T) {
	t.Parallel()
	_, w := watching(t, "a", func(dir string) error {
		return errors.Join(write(dir+"/a", "new"), os.Chtimes(dir+"/a", time.Now(), time.Now()))
	})
	if !notices(t, w, time.Minute) {
		t.Error("it was not noticed")
	}
}

func TestNeighboursDoNotCount(t *testing.T) {
	t.Parallel()
	dir, w := watching(t, "a", nothing)
	saved := make(chan error, 1)
	time.AfterFunc(quiet, func() { saved <- write(dir+"/.a.swp", "new") })
	if noticed, err := notices(t, w, 6*quiet), <-saved; noticed || err != nil {
		t.Errorf("another file was taken for the one that is watched, or gave the error %v", err)
	}
}
