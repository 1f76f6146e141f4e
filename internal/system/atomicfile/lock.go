package atomicfile

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// ErrLocked is the error of Lock.
var ErrLocked = errors.New("the file is locked")

// Lock keeps others from locking path, by whatever name, until unlock is called or the process
// ends in any way. The file need not exist.
//
// Writing replaces the file, so the lock is the system's, on a hidden file beside it. One that
// a crash leaves behind blocks nothing. Where that file cannot be made, or its file system has
// no locks, the caller goes on without one.
func Lock(path string) (unlock func(), err error) {
	folder, name := filepath.Split(resolve(path))
	const longest = 200 // leaves room within the usual limit of 255 bytes
	if len(name) > longest {
		name = fmt.Sprintf("%x", sha256.Sum256([]byte(name)))
	}
	name = folder + "." + name + ".lock"

	var folders draft              // removes those that are still empty at the end
	_ = folders.makeFolder(folder) // a failure shows again in lockFile
	release, err := lockFile(name)
	if errors.Is(err, ErrLocked) {
		return nil, err
	}
	return func() {
		if release != nil {
			release()
		} else {
			os.Remove(name)
		}
		folders.discard()
	}, nil
}
