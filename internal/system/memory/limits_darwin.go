package memory

import "golang.org/x/sys/unix"

// Used returns the resident memory of the process.
func Used() Usage { return usageOfRuntime() }

// limits counts all of the machine, since macOS compresses or swaps out whatever else is in the way.
func limits(heap idle) []Limit {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{{int64(total) - Used().Now + heap.resident, "on this machine"}}
}
