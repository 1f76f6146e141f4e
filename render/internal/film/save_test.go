package film

import (
	"bytes"
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func TestSavedFilmsAddUp(t *testing.T) {
	layout := NewLayout(&model.Film{Width: 2, Height: 2, Filter: model.Filter{XRadius: 0.5, YRadius: 0.5}}, false)
	radiances := []float32{-0.5, 3, 1e9} // the last needs the coarse cells
	save := func(f *Film) []byte {
		var file bytes.Buffer
		if err := f.Save(&file); err != nil {
			t.Fatal(err)
		}
		return file.Bytes()
	}
	exposed := func(typical float32, writers int) []byte {
		f := New(layout, typical, writers)
		for i, radiance := range radiances {
			f.Writer(i).Splat(geom.Vec2{X: float32(i % 2), Y: float32(i / 2)}, spectrum.RGB{G: radiance})
		}
		return save(f)
	}

	sum := New(layout, 7, 2)
	if err := sum.Add(bytes.NewReader(exposed(1, 3)), true); err != nil || !bytes.Equal(save(sum), exposed(1, 1)) {
		t.Fatalf("a film came back changed: %v", err)
	}
	if err := sum.Add(bytes.NewReader(exposed(0.3, 1)), false); err != nil {
		t.Fatal(err)
	}
	for i, want := range radiances {
		if got := sum.Pixel(i%2, i/2, Exposure{Samples: 2, Whole: true}).G; math.Abs(float64(got/want-1)) > 1e-5 {
			t.Errorf("two films of %v, at different scales, gave %v", want, got)
		}
	}
}
