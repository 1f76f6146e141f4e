package compare

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

func rgb(width int, values ...float32) *imageio.Image {
	return &imageio.Image{Width: width, Height: len(values) / 3 / width, Channels: 3, Floats: values}
}

func greys(values ...float32) *imageio.Image {
	return &imageio.Image{Width: len(values), Height: 1, Channels: 1, Floats: values}
}

func measure(t rapid.TB, a, b *imageio.Image) *Difference {
	t.Helper()
	d, err := Measure(Picture{"a", a.Linear()}, Picture{"b", b.Linear()})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func checkFigures(t rapid.TB, d *Difference, want ...float64) {
	t.Helper()
	got := []float64{d.MSE, d.RelativeMSE, d.Brightness}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The figures come from the package's formulas, evaluated with NumPy.
func TestFigures(t *testing.T) {
	a := rgb(3, 0.5, 0, 0, 1, 2, 4, 0.5, 0.5, 0.5, 0, 0, 0, 50, 50, 50, 1, 1, 1)
	b := rgb(3, 0, 0, 0, 1, 2, 3, 0.5, 0.25, 0, -1, 0, 0, 40, 50, 60, 1, 1, 1)
	checkFigures(t, measure(t, a, b), 11.253472222222221, 0.33746220631555984, 1.0204724409448818)
	checkFigures(t, measure(t, b, b), 0, 0, 1)
}

func TestExposureChangesOnlyTheMSE(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float32Range(0.001, 100), 12, 12)
		a, b := values.Draw(t, "a"), values.Draw(t, "b")
		before := measure(t, rgb(2, a...), rgb(2, b...))
		gain := math.Ldexp(1, rapid.IntRange(-100, 100).Draw(t, "stops"))
		for i := range a {
			a[i], b[i] = a[i]*float32(gain), b[i]*float32(gain)
		}
		checkFigures(t, measure(t, rgb(2, a...), rgb(2, b...)), before.MSE*gain*gain, before.RelativeMSE, before.Brightness)
	})
}

func TestDarkReferences(t *testing.T) {
	a, b := make([]float32, 20), make([]float32, 20)
	a[0], a[1] = 1, 200
	if text := measure(t, greys(a...), greys(b...)).String(); strings.Count(text, "undefined: the reference is black") != 2 {
		t.Errorf("against black:\n%s", text)
	}
	b[1] = 200 // the mean is 10, so the floor is 1
	checkFigures(t, measure(t, greys(a...), greys(b...)), 1.0/20, 1.0/20, 201.0/200)
}

func TestUnfitPictures(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	_, err := NewPicture("a.exr", rgb(2, 0, 0, 0, 1, inf, 1, nan, nan, nan, 0, 0, 0))
	if want := "a.exr: NaN or infinity in 2 of 4 pixels, first [1 +Inf 1] at x=1, y=0 from the top left"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	_, err = Measure(Picture{"a", rgb(2, make([]float32, 6)...)}, Picture{"b", rgb(1, make([]float32, 6)...)})
	if want := "the sizes differ: a is 2×1 and b is 1×2"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestHeatMapAgreesWithItsScale(t *testing.T) {
	// The scale s is 1.1, so these are errors of 0, 1%, 10% and 1000%.
	var file bytes.Buffer
	if err := measure(t, greys(1, 1.011, 1.11, 12), greys(1, 1, 1, 1)).WriteHeatMap(&file); err != nil {
		t.Fatal(err)
	}
	m, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	const zoom = zoomTo / 4
	lightness := func(x, y int) int { return int(color.GrayModel.Convert(m.At(x, y)).(color.Gray).Y) }
	previous := -100
	for i := range 4 {
		pixel := lightness(i*zoom, 0)
		tick := lightness((zoomTo-barWidth)/2+i*(barWidth-1)/3, zoom+barTop+barHeight/2)
		if pixel < previous+50 || max(pixel-tick, tick-pixel) > 2 {
			t.Errorf("pixel %d has lightness %d, after %d; the scale at %s has %d", i, pixel, previous, scaleLabels[i], tick)
		}
		previous = pixel
	}
}
