package hugepage

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"

	"github.com/metrolight/metrolight/internal/system/memory"
)

var kept []byte

// PrepareHeap relies on the runtime's reusing addresses without mapping them afresh.
func TestPreparedHeapStaysAdvised(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil || memory.AddressesAreLimited() {
		t.Skip("needs transparent huge pages, and no limit on addresses")
	}
	PrepareHeap()
	kept = make([]byte, 64<<20)
	middle := uintptr(unsafe.Pointer(&kept[len(kept)/2]))
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Fatal(err)
	}
	var inside, advised bool
	for line := range strings.Lines(string(mappings)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			inside = from <= middle && middle < to
		}
		advised = advised || inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg")
	}
	if !advised {
		t.Error("a new array is not advised to have huge pages")
	}
}
