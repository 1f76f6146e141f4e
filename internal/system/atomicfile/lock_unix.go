//go:build unix && !aix && !solaris

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// lockFile creates and locks a file. release removes it.
func lockFile(name string) (release func(), err error) {
	for {
		file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
		if errors.Is(err, fs.ErrPermission) { // it may be another user's
			file, err = os.Open(name)
		}
		if err != nil {
			return nil, err
		}
		if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
			file.Close()
			if errors.Is(err, syscall.EWOULDBLOCK) {
				err = ErrLocked
			}
			return nil, err
		}
		if !wasReplaced(file) {
			return func() {
				os.Remove(name)
				file.Close()
			}, nil
		}
		file.Close() // its last holder removed it between the opening and the locking
	}
}

func wasReplaced(file *os.File) bool {
	opened, err := file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(file.Name())
	return errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(opened, named)
}
