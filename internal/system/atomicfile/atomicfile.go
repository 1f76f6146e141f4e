// Package atomicfile writes files so that a reader sees either the old
// contents or the whole of the new, whatever happens to the writer.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Write creates or replaces the file at path with what fill writes. The data
// goes, buffered, to a temporary file in the same folder, which is synced and
// then renamed. Missing folders are made, a link to a file is followed, and a
// file that is replaced keeps its permissions. A failure leaves nothing behind.
// A checkpoint is not replaced.
func Write(path string, fill func(io.Writer) error) error {
	if err := refuseCheckpoint(path); err != nil {
		return err
	}
	return write(path, fill)
}

func write(path string, fill func(io.Writer) error) error {
	d, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	defer d.discard()
	return describe(path, d.commit(fill))
}

// Check reports why Write could not create or replace the file at path, or nil
// if it could. It leaves the file and its folders as they were.
func Check(path string) error {
	if err := refuseCheckpoint(path); err != nil {
		return err
	}
	return check(path)
}

func check(path string) error {
	d, err := begin(path)
	if err == nil {
		d.discard()
	}
	return describe(path, err)
}

// describe names the file that was asked for in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// A draft is a temporary file on its way to becoming the target.
type draft struct {
	target string
	old    fs.FileInfo // of the file being replaced, or nil
	file   *os.File
	made   []string // paths to remove on failure, oldest first
}

func begin(path string) (*draft, error) {
	target, old, err := inspect(path)
	if err != nil {
		return nil, err
	}
	d := &draft{target: target, old: old}
	if err := d.create(); err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

// inspect follows links to the file that path stands for, and checks that a
// regular file may take its place. old is nil if there is nothing there yet.
func inspect(path string) (target string, old fs.FileInfo, err error) {
	if _, name := filepath.Split(path); name == "" || name == "." || name == ".." {
		return "", nil, errors.New("the path has no file name")
	}
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a folder")
	case !old.Mode().IsRegular():
		return "", nil, errors.New("it is not a regular file")
	case old.Mode()&0o222 == 0:
		return "", nil, errors.New("it is read-only")
	}
	target, err = filepath.EvalSymlinks(path)
	return target, old, err
}

func (d *draft) create() (err error) {
	// Dir and Join would drop "x/..", which the system resolves through x.
	folder, _ := filepath.Split(d.target)
	if err := d.makeFolder(folder); err != nil {
		return err
	}
	// A name that the file system refuses shows only now that its folder is there.
	if _, err := os.Lstat(d.target); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// os.CreateTemp would make the file private; this leaves the mode to the umask.
	name := folder + "." + rand.Text() + ".tmp"
	if d.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	d.made = append(d.made, name)
	return nil
}

// makeFolder is os.MkdirAll with a record of what was made.
func (d *draft) makeFolder(folder string) error {
	if folder == "" {
		return nil
	}
	parent, _ := filepath.Split(folder[:len(folder)-1]) // without the separator at its end
	if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := d.makeFolder(parent); err != nil {
		return err
	}
	d.made = append(d.made, folder)
	return os.MkdirAll(folder, 0o777)
}

func (d *draft) commit(fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(d.file, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if d.old != nil {
		// Some file systems have no permissions to set, which is no reason to lose the data.
		_ = d.file.Chmod(d.old.Mode().Perm())
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	if err := os.Rename(d.file.Name(), d.target); err != nil {
		return err
	}
	d.made = nil
	return nil
}

// discard removes whatever an uncommitted draft has made. A folder that someone
// else has put a file in since is not empty, and stays.
func (d *draft) discard() {
	if d.file != nil {
		d.file.Close()
	}
	for _, path := range slices.Backward(d.made) {
		os.Remove(path)
	}
}
