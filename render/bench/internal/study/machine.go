package study

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// Machine is what a benchmark ran on.
type Machine struct {
	CPU     string `json:"cpu"`
	Cores   int    `json:"cores"`
	Threads int    `json:"threads"` // that rendered each scene; a function gets one
}

// ThisMachine describes this computer, rendering on so many threads, or on all if that is zero.
func ThisMachine(ctx context.Context, threads int) Machine {
	return Machine{cmp.Or(cpuModel(ctx), runtime.GOARCH), runtime.NumCPU(), cmp.Or(threads, runtime.GOMAXPROCS(0))}
}

// cpuModel returns the processor's name, or nothing if the system does not tell.
func cpuModel(ctx context.Context) string {
	switch runtime.GOOS {
	case "windows":
		return os.Getenv("PROCESSOR_IDENTIFIER")
	case "darwin":
		name, _ := exec.CommandContext(ctx, "/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string").Output()
		return strings.TrimSpace(string(name))
	}
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return ""
}
