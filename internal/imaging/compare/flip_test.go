package compare

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
)

// The wanted values are what the authors' implementation (github.com/NVlabs/flip) gives for the same pictures.
func TestFLIPAgreesWithItsAuthors(t *testing.T) {
	const width, height = 40, 30
	draw := func(change func(code, x, y, c int) int) *Appearance {
		m := &imageio.Image{Width: width, Height: height, Channels: 3, Floats: make([]float32, 3*width*height)}
		for i := range m.Floats {
			x, y, c := i/3%width, i/3/width, i%3
			code := 40 + 60*c + y
			if x >= 20 {
				code = 220 - 70*c + y
			}
			m.Floats[i] = float32(decodedSRGB[min(change(code, x, y, c), 255)])
		}
		return Picture{linear: m}.Appearance(picture.Look{})
	}
	same := func(code, _, _, _ int) int { return code }
	for name, c := range map[string]struct {
		change func(code, x, y, c int) int
		want   float64
	}{
		"the same": {same, 0},
		"noise":    {func(code, x, y, c int) int { return code + (x*7+y*13+c*5)%31 - 15 }, 0.045510},
		"fireflies": {func(code, x, y, _ int) int {
			if (x*5+y*3)%37 == 0 {
				return 255
			}
			return code
		}, 0.136074},
		"green": {func(_, _, _, c int) int { return c % 2 * 255 }, 0.983460},
	} {
		if got := draw(c.change).FLIP(draw(same)); math.Abs(got-c.want) > 5e-5 {
			t.Errorf("%s: FLIP is %.6f, want %.6f", name, got, c.want)
		}
	}
}

func TestFittedScaleTellsLargeErrorsApart(t *testing.T) {
	low, high := []float64{1, 1}, []float64{4, 0}
	scale := FitScale(low, high)
	a, b := scale.Map(2, low).RGBAAt(0, 0), scale.Map(2, high).RGBAAt(0, 0)
	if a.R > 40 || b.R < 250 {
		t.Errorf("errors of 100%% and 200%% have the colours %v and %v on %v", a, b, scale)
	}
}
