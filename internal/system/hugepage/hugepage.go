// Package hugepage makes the large arrays that rays visit at random. In huge
// pages they cost far fewer misses in the TLB, which are dearest in a virtual machine.
package hugepage

import "unsafe"

const pageSize = 2 << 20

// Make is like make([]T, n) for a T that holds no pointer. Where it can, it asks
// the system for huge pages.
func Make[T any](n int) []T {
	var element T
	size := n * int(unsafe.Sizeof(element))
	if !available || size < pageSize/4 {
		return make([]T, n)
	}
	size = (size + pageSize - 1) / pageSize * pageSize
	room := make([]byte, size+pageSize)
	room = room[-uintptr(unsafe.Pointer(&room[0]))%pageSize:][:size]
	advise(room)
	return unsafe.Slice((*T)(unsafe.Pointer(&room[0])), n)
}
