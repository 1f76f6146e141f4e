//go:build !linux && !darwin && !windows

package memory

// Used returns the resident memory of the process.
func Used() Usage { return usageOfRuntime() }

func limits(idle) []Limit { return nil }
