package pbrt

import (
	"runtime"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

func errorOf(text string) string {
	if _, _, err := Read(scenetest.Files(map[string]string{"s.pbrt": text}), "s.pbrt"); err != nil {
		return err.Error()
	}
	return ""
}

func TestSubdivisionIsCountedBeforeItIsDone(t *testing.T) {
	const tetrahedron = `Shape "loopsubdiv" "integer levels" 11 "point3 P" [0 0 0 1 0 0 0 1 0 0 0 1] "integer indices" [0 2 1 0 1 3 0 3 2 1 2 3]` + "\n"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := errorOf("WorldBegin\n" + strings.Repeat(tetrahedron, 5))
	runtime.ReadMemStats(&after)
	if spent := after.TotalAlloc - before.TotalAlloc; !strings.HasPrefix(got, "s.pbrt:6:1: subdivision") || spent > 50e6 {
		t.Errorf("got %q, after allocating %d bytes", got, spent)
	}
}

func TestShapeOutOfRangeHasItsLine(t *testing.T) {
	for text, want := range map[string]string{
		`Translate 2e9 0 0 Shape "sphere"`:                                            "s.pbrt:2:19: this shape reaches 2e+09 units",
		`Shape "trianglemesh" "point3 P" [0 0 0 1 0 0 0 -3e9 0]`:                      "s.pbrt:2:1: this shape reaches 3e+09 units",
		`ObjectBegin "o" Shape "disk" ObjectEnd Scale 4e9 4e9 4e9 ObjectInstance "o"`: "s.pbrt:2:58: this instance reaches 4e+09 units",
	} {
		if got := errorOf("WorldBegin\n" + text); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
