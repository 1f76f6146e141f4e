package recent

import (
	"hash/maphash"
	"unsafe"
)

// seed makes digests that can be compared within one process, and no file can be made to collide.
var seed = maphash.MakeSeed()

// Digest returns a hash of the memory of some values, which must hold no pointers and no padding. It takes about as long as copying them.
func Digest[T any](values []T) uint64 {
	var one T
	return maphash.Bytes(seed, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), uintptr(len(values))*unsafe.Sizeof(one)))
}
