package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// Used returns the resident memory of the process.
func Used() Usage {
	status := readTable(os.DirFS("/"), "proc/self/status")
	if status["VmRSS"] == 0 {
		return usageOfRuntime()
	}
	return Usage{Now: status["VmRSS"], Peak: max(status["VmHWM"], status["VmRSS"])}
}

func limits(heap idle) []Limit {
	root := os.DirFS("/")
	all := append(machineLimits(root), cgroupLimits(root)...)
	for i := range all {
		all[i].Room += heap.resident
	}
	status := readTable(root, "proc/self/status")
	for _, r := range []struct {
		resource   int
		used, name string
	}{
		{syscall.RLIMIT_AS, "VmSize", "under the limit on address space (ulimit -v)"},
		{syscall.RLIMIT_DATA, "VmData", "under the limit on data (ulimit -d)"},
	} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(r.resource, &limit) == nil && limit.Cur < math.MaxInt64/2 {
			all = append(all, Limit{int64(limit.Cur) - status[r.used] + heap.mapped - arenaSize, r.name})
		}
	}
	return all
}

// AddressesAreLimited reports whether ulimit counts memory that is only mapped, and so can make an allocation fail.
func AddressesAreLimited() bool {
	return slices.ContainsFunc([]int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA}, func(resource int) bool {
		var limit syscall.Rlimit
		return syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64/2
	})
}

// arenaSize is the unit in which Go's heap takes addresses, of which the last may be nearly all unused.
const arenaSize = 64 << 20

func machineLimits(root fs.FS) []Limit {
	info := readTable(root, "proc/meminfo")
	if available, ok := info["MemAvailable"]; ok {
		return []Limit{{available + info["SwapFree"], "on this machine"}}
	}
	return nil
}

// cgroupLimits returns the limits of the process's control group and of those above it, in either
// version of cgroups. Cached files count as room, since the kernel drops them when it must.
func cgroupLimits(root fs.FS) (all []Limit) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // the hierarchy, its controllers, and the group
		mount, limitFile, anonymous := "sys/fs/cgroup", "memory.max", "anon"
		switch {
		case len(fields) < 3:
			continue
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, limitFile, anonymous = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"
		case fields[1] != "":
			continue
		}
		for folder := path.Join(mount, fields[2]); strings.HasPrefix(folder, mount); folder = path.Dir(folder) {
			text, _ := fs.ReadFile(root, path.Join(folder, limitFile))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit < math.MaxInt64/2 {
				used := readTable(root, path.Join(folder, "memory.stat"))[anonymous]
				all = append(all, Limit{limit - used, "under the limit of this job or container (its cgroup)"})
			}
		}
	}
	return all
}

// readTable returns the sizes in lines such as "MemFree: 12 kB" and "anon 4096", in bytes.
func readTable(root fs.FS, name string) map[string]int64 {
	table := map[string]int64{}
	text, _ := fs.ReadFile(root, name)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) < 2 {
			continue
		}
		if n, err := strconv.ParseInt(words[1], 10, 64); err == nil {
			if words[len(words)-1] == "kB" {
				n <<= 10
			}
			table[strings.TrimSuffix(words[0], ":")] = n
		}
	}
	return table
}
