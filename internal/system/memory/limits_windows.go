package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// Used returns the resident memory of the process.
func Used() Usage { return usageOfRuntime() }

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatusEx is the MEMORYSTATUSEX of the Windows API.
type memoryStatusEx struct {
	length, _         uint32
	_, _, _           uint64
	availablePageFile uint64 // what the process can still commit
	_, _, _           uint64
}

func limits(heap idle) []Limit {
	status := memoryStatusEx{length: uint32(unsafe.Sizeof(memoryStatusEx{}))}
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []Limit{{int64(status.availablePageFile) + heap.resident, "on this machine"}}
}
