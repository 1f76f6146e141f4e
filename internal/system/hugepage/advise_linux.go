package hugepage

import (
	"runtime/debug"

	"golang.org/x/sys/unix"

	"github.com/metrolight/metrolight/internal/system/memory"
)

const available = true

// advise ignores failure, after which the pages are merely ordinary ones.
func advise(room []byte) {
	_ = unix.Madvise(room, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(room, unix.MADV_DONTNEED) // pages that the heap has used before would stay small
}

// PrepareHeap asks for huge pages for the next 512 MB that the heap grows by,
// which spares loading most of its page faults. Go has no setting for that, but
// the advice stays with addresses that the heap has freed and will use again.
// It takes no memory. It forces a collection, so it is for the start of a program.
func PrepareHeap() {
	if !memory.AddressesAreLimited() {
		advise(make([]byte, 512<<20))
		debug.FreeOSMemory()
	}
}
