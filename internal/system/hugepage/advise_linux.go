package hugepage

import "golang.org/x/sys/unix"

const available = true

// advise ignores failure, after which the pages are merely ordinary ones.
func advise(room []byte) {
	_ = unix.Madvise(room, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(room, unix.MADV_DONTNEED) // pages that the heap has used before would stay small
}
