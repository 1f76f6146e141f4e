//go:build !linux

package oom

// Supervise does nothing on this system, which has no limit on addresses that is known.
func Supervise() (status int, supervised bool, err error) { return 0, false, nil }

func leaveLastWords(string) {}
