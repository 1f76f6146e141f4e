package scene_test

import (
	"fmt"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

func BenchmarkLoadHundredThousandStrands(b *testing.B) {
	text := []byte(`WorldBegin Material "hair"` + "\n")
	for i := range 100_000 {
		text = fmt.Appendf(text, `Shape "curve" "float width" .01 "point3 P" [%d %d 0  %[1]d %[2]d 1  %[1]d.2 %[2]d 2  %[1]d.9 %[2]d 3]`+"\n", i/300, i%300)
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := scene.LoadFS(fstest.MapFS{"fur.pbrt": {Data: text}}, "fur.pbrt"); err != nil {
			b.Fatal(err)
		}
	}
}
