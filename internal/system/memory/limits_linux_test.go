package memory

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestLimitsAreRead(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		rooms []int64
	}{
		"nothing":     {},
		"the machine": {map[string]string{"proc/meminfo": "MemTotal: 9 kB\nMemAvailable:  3 kB\nSwapFree: 1 kB\n"}, []int64{4096}},
		"a step of a job, in version 2": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 1000\nfile 3000\n",
		}, []int64{4000}},
		"a container that sees its group as the root, in version 1": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/1\n",
			"sys/fs/cgroup/memory/docker/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":        "700\n",
			"sys/fs/cgroup/memory/memory.stat":                  "rss 1\ntotal_rss 200\n",
		}, []int64{500}},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		var rooms []int64
		for _, l := range append(machineLimits(root), cgroupLimits(root)...) {
			rooms = append(rooms, l.Room)
		}
		if !slices.Equal(rooms, test.rooms) {
			t.Errorf("%s leaves %v, want %v", name, rooms, test.rooms)
		}
	}
}

func TestCheckKnowsThisMachine(t *testing.T) {
	if err := Check(1 << 20); err != nil {
		t.Error(err)
	}
	if err := Check(1e15); err == nil || !strings.HasPrefix(err.Error(), "needs 1000000.0 GB of memory, and there is room for ") {
		t.Errorf("a petabyte gives the error %v", err)
	}
}
