package atomicfile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// lockFile opens a file that no one else may open, and that goes when it is closed.
func lockFile(name string) (release func(), err error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	const noSharing = 0
	handle, err := windows.CreateFile(wide, windows.GENERIC_WRITE, noSharing, nil, windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return nil, ErrLocked
	}
	if err != nil {
		return nil, err
	}
	return func() { _ = windows.CloseHandle(handle) }, nil
}
