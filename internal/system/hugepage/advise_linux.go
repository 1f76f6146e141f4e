package hugepage

import (
	"math"
	"runtime/debug"

	"golang.org/x/sys/unix"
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
	if !addressesAreLimited() {
		advise(make([]byte, 512<<20))
		debug.FreeOSMemory()
	}
}

func addressesAreLimited() bool {
	for _, resource := range []int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil || limit.Cur < math.MaxInt64/2 {
			return true
		}
	}
	return false
}
