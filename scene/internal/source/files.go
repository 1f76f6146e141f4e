package source

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/system/memory"
	"github.com/metrolight/metrolight/internal/system/recent"
)

// Files reads from a file system. It is safe for concurrent use. Paths are
// those of package filepath, and every error names its file.
type Files struct {
	// OnRead, if set, is told of each file that is read, on the goroutine that read it.
	OnRead func(path string, bytes int)

	// OnMissing, if set, is told in the same way of each file that is looked for in vain.
	OnMissing func(path string)

	// Images, if set, shares decoded images with the Files of other frames.
	Images *recent.Cache[Digest, *imageio.Image]

	stat     func(path string) (fs.FileInfo, error)
	readDir  func(path string) ([]fs.DirEntry, error)
	readFile func(path string) ([]byte, error)

	images Cache[*imageio.Image]

	mu      sync.Mutex
	read    map[string]Digest // by path
	damaged []Warning
}

// OS returns the files of the operating system.
func OS() *Files {
	return &Files{stat: os.Stat, readDir: os.ReadDir, readFile: os.ReadFile}
}

// FS returns the files of fsys. No path leads out of it.
func FS(fsys fs.FS) *Files {
	name := func(p string) string { return path.Clean(filepath.ToSlash(p)) }
	return &Files{
		stat:     func(p string) (fs.FileInfo, error) { return fs.Stat(fsys, name(p)) },
		readDir:  func(p string) ([]fs.DirEntry, error) { return fs.ReadDir(fsys, name(p)) },
		readFile: func(p string) ([]byte, error) { return fs.ReadFile(fsys, name(p)) },
	}
}

// largeFile is the size in bytes above which it pays to ask whether there is room for a file.
const largeFile = 64 << 20

// ReadBytes returns the content of a file, expanded if it is gzipped.
func (f *Files) ReadBytes(path string) ([]byte, error) {
	if err := f.checkRegular(path); err != nil {
		return nil, err
	}
	if info, err := f.stat(path); err == nil && info.Size() > largeFile {
		if err := memory.Check(info.Size()); err != nil {
			return nil, Pos{File: path}.Errorf("reading it %w", err)
		}
	}
	data, err := f.readFile(path)
	if err == nil && isGzip(data) {
		data, err = gunzip(data, maxExpanded)
	}
	if err != nil {
		return nil, fileError(path, err)
	}
	f.note(path, data)
	if f.OnRead != nil {
		f.OnRead(path, len(data))
	}
	return data, nil
}

// ReadText returns the content of a text file, as [DecodeText] gives it.
func (f *Files) ReadText(path string) ([]byte, error) {
	data, err := f.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return DecodeText(path, data)
}

// checkRegular keeps out pipes and devices, which may never come to an end.
func (f *Files) checkRegular(path string) error {
	info, err := f.stat(path)
	switch {
	case err != nil:
		f.noteMissing(path)
		return fileError(path, err)
	case info.IsDir():
		return Pos{File: path}.Errorf("is a folder, not a file")
	case !info.Mode().IsRegular():
		return Pos{File: path}.Errorf("is not a regular file")
	}
	return nil
}

func (f *Files) noteMissing(path string) {
	if f.OnMissing != nil {
		f.OnMissing(path)
	}
}

// fileError names the file once, and drops the name of the system call.
func fileError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &posError{Pos{File: path}, err}
}
