package scene_test

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/scene"
)

// BenchmarkLoadPLY takes a binary PLY from a file to a scene that is ready to
// render. The peak is that of the whole process, so the smaller mesh goes first.
func BenchmarkLoadPLY(b *testing.B) {
	for _, columns := range []int{500, 1582} {
		triangles := 2 * columns * columns
		b.Run(fmt.Sprint("triangles=", triangles), func(b *testing.B) {
			path := writeTerrain(b, columns)
			var cpu time.Duration
			for b.Loop() {
				b.StopTimer()
				debug.FreeOSMemory()
				before := cpuTime(b)
				b.StartTimer()
				s, err := scene.Load(path)
				if err != nil {
					b.Fatal(err)
				}
				cpu += cpuTime(b) - before
				if got := s.Summary().Triangles; got != triangles {
					b.Fatalf("loaded %d triangles", got)
				}
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
			b.ReportMetric(peakBytes(b)/1e6, "peak-RSS-MB")
		})
	}
}

// writeTerrain writes a square of hills with normals and texture coordinates,
// without holding it in memory, and returns the path of a scene that shows it.
func writeTerrain(b *testing.B, columns int) string {
	dir, side := b.TempDir(), columns+1
	file, err := os.Create(filepath.Join(dir, "terrain.ply"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	w := bufio.NewWriter(file)
	fmt.Fprintf(w, "ply\nformat binary_little_endian 1.0\nelement vertex %d\n", side*side)
	for _, name := range strings.Fields("x y z nx ny nz u v") {
		fmt.Fprintln(w, "property float", name)
	}
	fmt.Fprintf(w, "element face %d\nproperty list uchar int vertex_indices\nend_header\n", 2*columns*columns)
	put := func(bits uint32) { _, _ = w.Write(binary.LittleEndian.AppendUint32(w.AvailableBuffer(), bits)) }
	for i := range side * side {
		u, v := float64(i%side)/float64(columns), float64(i/side)/float64(columns)
		sinU, cosU := math.Sincos(40 * u)
		sinV, cosV := math.Sincos(40 * v)
		for _, x := range [...]float64{u, v, sinU * sinV / 40, -cosU * sinV, -sinU * cosV, 1, u, v} {
			put(math.Float32bits(float32(x)))
		}
	}
	for i := range columns * columns {
		corner := i/columns*side + i%columns
		for _, face := range [2][3]int{{0, 1, side + 1}, {0, side + 1, side}} {
			_ = w.WriteByte(3) // Flush reports the first error
			for _, offset := range face {
				put(uint32(corner + offset))
			}
		}
	}
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	const text = `WorldBegin LightSource "infinite" Rotate 30 1 0 0 Shape "plymesh" "string filename" "terrain.ply"`
	path := filepath.Join(dir, "terrain.pbrt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// peakBytes does not ask Getrusage, whose figure starts from that of the parent process.
func peakBytes(b *testing.B) float64 {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		b.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		b.Fatal("no peak in /proc/self/status: ", err)
	}
	return 1024 * kibibytes
}
