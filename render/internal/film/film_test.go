package film_test

import (
	"fmt"
	"image"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/render/internal/film"
)

var colour = spectrum.RGB{R: 0.5, G: 2, B: -0.25}

// filters have the shapes that pbrt-v4 gives them, up to a factor, at a distance x below the radius r.
var filters = map[string]struct {
	model.Filter
	shape func(x, r float64) float64
}{
	"pixel":      {model.Filter{XRadius: 0.5, YRadius: 0.5}, flat},
	"wide box":   {model.Filter{XRadius: 1.5, YRadius: 0.75}, flat},
	"narrow box": {model.Filter{XRadius: 0.09, YRadius: 0.31}, flat},
	"triangle":   {model.Filter{Kind: model.TriangleFilter, XRadius: 2, YRadius: 0.5}, func(x, r float64) float64 { return r - x }},
	"Gaussian": {model.Filter{Kind: model.GaussianFilter, XRadius: 1.5, YRadius: 1, Sigma: 0.5}, func(x, r float64) float64 {
		return math.Exp(-2*x*x) - math.Exp(-2*r*r)
	}},
	"Mitchell": {model.Filter{Kind: model.MitchellFilter, XRadius: 2, YRadius: 1.5, B: 1.0 / 3, C: 1.0 / 3}, func(x, r float64) float64 {
		if x *= 2 / r; x < 1 {
			return 21*x*x*x - 36*x*x + 16
		}
		return -7*x*x*x + 36*x*x - 60*x + 32
	}},
	"sinc": {model.Filter{Kind: model.SincFilter, XRadius: 4, YRadius: 2, Tau: 3}, func(x, _ float64) float64 {
		return math.Sin(math.Pi*x) * math.Sin(math.Pi*x/3) / (x * x)
	}},
}

func flat(_, _ float64) float64 { return 1 }

func exposure(samples float64) film.Exposure {
	return film.Exposure{Samples: samples, Whole: samples >= 1}
}

func pixels(f *film.Film, l *film.Layout, samples float64) (all []spectrum.RGB) {
	for i := range l.Crop.Dx() * l.Crop.Dy() {
		all = append(all, f.Pixel(i%l.Crop.Dx(), i/l.Crop.Dx(), exposure(samples)))
	}
	return all
}

func isClose(got, want spectrum.RGB, tolerance float32) bool {
	return geomtest.Close(got.R, want.R, tolerance) && geomtest.Close(got.G, want.G, tolerance) && geomtest.Close(got.B, want.B, tolerance)
}

func TestFilterShapes(t *testing.T) {
	for name, filter := range filters {
		l := film.NewLayout(&model.Film{Width: 11, Height: 11, Filter: filter.Filter}, false)
		weight := func(dx, dy float32) float32 {
			f := film.New(l, 1, 1)
			f.Writer(0).Splat(geom.Vec2{X: 5.5 + dx, Y: 5.5 + dy}, colour)
			return f.Pixel(5, 5, exposure(1)).G
		}
		const centre = 1.0 / 128
		peak := weight(centre, centre)
		for d := float32(-5 + centre); d < 5; d += 5.0 / 64 {
			for radius, got := range map[*float32]float32{&filter.XRadius: weight(d, centre), &filter.YRadius: weight(centre, d)} {
				var want float32
				if x, r := math.Abs(float64(d)), float64(*radius); x < r {
					want = float32(filter.shape(x, r) / filter.shape(centre, r))
				}
				if !(geom.Abs(got/peak-want) < 0.01) {
					t.Errorf("%s of radius %g is %g of its peak at %g, want %g", name, *radius, got/peak, d, want)
				}
			}
		}
	}
}

// flood adds so many points of the R2 sequence (Roberts 2018), to each pixel of the window in turn.
func flood(l *film.Layout, count int, add func(geom.Vec2, spectrum.RGB)) {
	const plastic = 1.324717957244746
	width, height := l.Window.Dx(), l.Window.Dy()
	for i := range count {
		pass := float64(i / (width * height))
		x, y := math.Mod(0.5+pass/plastic, 1), math.Mod(0.5+pass/(plastic*plastic), 1)
		add(geom.Vec2{X: float32(float64(i%width) + x), Y: float32(float64(i/width%height) + y)}, colour)
	}
}

// eachLayout tries every filter with and without a crop and a surround.
func eachLayout(t *testing.T, test func(*testing.T, *film.Layout)) {
	for name, filter := range filters {
		for _, crop := range []*model.Window{nil, {X0: 0.25, X1: 1, Y0: 0, Y1: 0.6}} {
			for _, surround := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s/crop=%v,surround=%v", name, crop != nil, surround), func(t *testing.T) {
					test(t, film.NewLayout(&model.Film{Width: 4, Height: 3, Crop: crop, Filter: filter.Filter}, surround))
				})
			}
		}
	}
}

func wantFlat(t *testing.T, picture []spectrum.RGB, tolerance float32) {
	t.Helper()
	for i, got := range picture {
		if !isClose(got, colour, tolerance) {
			t.Fatalf("pixel %d is %v, want %v", i, got, colour)
		}
	}
}

func TestFlatSamplesGiveAFlatPicture(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *film.Layout) {
		for _, passes := range []float64{1, 1.5, 16.25} {
			f, area := film.New(l, 1, 1), float64(l.Window.Dx()*l.Window.Dy())
			count := int(passes * area)
			flood(l, count, f.Writer(0).Sample)
			wantFlat(t, pixels(f, l, float64(count)/area), 1e-4)
		}
	})
}

func TestFlatSplatsGiveAFlatPicture(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *film.Layout) {
		const side = 64 // points along a pixel
		f, columns := film.New(l, 1, 1), l.Window.Dx()*side
		w := f.Writer(0)
		for i := range columns * l.Window.Dy() * side {
			w.Splat(geom.Vec2{X: (float32(i%columns) + 0.5) / side, Y: (float32(i/columns) + 0.5) / side}, colour)
		}
		wantFlat(t, pixels(f, l, side*side), 1e-3)
	})
}

func TestSplatsKeepTheirLightAtAnyRadius(t *testing.T) {
	const splats = 1 << 13
	for _, radius := range []float32{0.001, 0.09, 0.31, 0.6, 0.99} {
		l := film.NewLayout(&model.Film{Width: 1, Height: 1, Filter: model.Filter{XRadius: radius, YRadius: 0.5}}, true)
		f := film.New(l, 1, 1)
		for w, i := f.Writer(0), 0; i < splats*l.Window.Dx(); i++ {
			w.Splat(geom.Vec2{X: (float32(i) + 0.5) / splats, Y: 0.5}, colour)
		}
		if got := f.Pixel(0, 0, exposure(splats)); !isClose(got, colour, 1e-3) {
			t.Errorf("a box of radius %g gives %v, want %v", radius, got, colour)
		}
	}
}

func TestLessThanAPassHasTheRightMean(t *testing.T) {
	l := film.NewLayout(&model.Film{Width: 4, Height: 4, Filter: filters["pixel"].Filter}, true)
	f := film.New(l, 1, 1)
	if got := f.Pixel(0, 0, exposure(0)); got != (spectrum.RGB{}) {
		t.Errorf("before any sample a pixel is %v", got)
	}
	flood(l, 4, f.Writer(0).Sample)
	var mean spectrum.RGB
	for _, c := range pixels(f, l, 0.25) {
		mean = mean.Add(c.Scale(1.0 / 16))
	}
	wantFlat(t, []spectrum.RGB{mean}, 1e-5)
}

func TestLayout(t *testing.T) {
	m := &model.Film{Width: 10, Height: 10, Crop: &model.Window{X0: 0, X1: 0.3, Y0: 0.5, Y1: 0.9}, Filter: filters["sinc"].Filter}
	for surround, want := range map[bool]image.Rectangle{true: image.Rect(-4, 3, 7, 11), false: image.Rect(0, 3, 7, 10)} {
		if l := film.NewLayout(m, surround); l.Window != want || l.Picture().Add(want.Min) != image.Rect(0, 5, 3, 9) {
			t.Errorf("the picture is %v in the window %v, want the window %v", l.Picture(), l.Window, want)
		}
	}
}

func TestSumsDoNotDependOnTheWriters(t *testing.T) {
	for _, filter := range []string{"pixel", "narrow box", "Mitchell"} {
		// The taller film has more stripes than bins, and on the shorter the writers contend for them.
		for _, height := range []int{11, 600} {
			l := film.NewLayout(&model.Film{Width: 3, Height: height, Filter: filters[filter].Filter}, true)
			want := writeTogether(l, 1, 1)
			for _, room := range []int{7, 1 << 17} { // so many have no room for cells of their own
				if got := writeTogether(l, room, 7); !slices.Equal(got, want) {
					t.Errorf("%s, %d rows: the pixels differ with room for %d writers", filter, height, room)
				}
			}
		}
	}
}

// writeTogether has some writers share the same light, on a film with room for more. It returns the pixels of that film and of a part of it.
func writeTogether(l *film.Layout, room, writers int) []spectrum.RGB {
	f := film.New(l, 1, room)
	part := f.NewParts(1, room)[0]
	var wait sync.WaitGroup
	for k := range writers {
		wait.Go(func() {
			w, random := f.Writer(k), geomtest.Random()
			for i := range 12000 {
				at := geom.Vec2{X: random.Float32() * float32(l.Window.Dx()), Y: random.Float32() * float32(l.Window.Dy())}
				c := colour.Scale(geom.Exp(2 * float32(random.NormFloat64())))
				if i%50 == 0 {
					c.R *= 1e7
				}
				if i%writers == k {
					w.Sample(at, c)
					w.Splat(at, c)
					part.Writer(k).Merge(at, c)
				}
			}
		})
	}
	wait.Wait()
	film.Flush(writers, f, part)
	return append(pixels(f, l, 10), pixels(part, l, 10)...)
}

func TestHugeAndTinyValues(t *testing.T) {
	l := film.NewLayout(&model.Film{Width: 1, Height: 1, Filter: filters["pixel"].Filter}, false)
	for _, typical := range []float32{1e-12, 1, 1e12} {
		for _, factor := range []float32{1e-2, 1, 1e4, 1e8, 1e17} {
			const samples = 1000
			f, c := film.New(l, typical, 1), colour.Scale(typical*factor)
			for w, i := f.Writer(0), 0; i < samples; i++ {
				w.Sample(geom.Vec2{}, c)
			}
			if got := f.Pixel(0, 0, exposure(samples)); !isClose(got, c, 1e-3) {
				t.Errorf("where %g is typical, %v comes back as %v", typical, c, got)
			}
		}
	}
}

func TestWhatIsTooBrightSaturates(t *testing.T) {
	narrow := model.Filter{Kind: model.GaussianFilter, XRadius: 2, YRadius: 2, Sigma: 0.05} // zero over most of its width
	l := film.NewLayout(&model.Film{Width: 3, Height: 1, Filter: narrow}, false)
	f := film.New(l, 1, 1)
	f.Writer(0).Splat(geom.Vec2{X: 1.5, Y: 0.5}, spectrum.RGB{G: math.MaxFloat32})
	if got := pixels(f, l, 1); !(got[1].G > 1e15) || got[0] != (spectrum.RGB{}) {
		t.Errorf("got %v, want one very bright pixel", got)
	}
}

func TestWritersDoNotAllocate(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *film.Layout) {
		for _, room := range []int{1, 1 << 20} {
			w, at := film.New(l, 1, room).Writer(0), geom.Vec2{X: 1.5, Y: 1.5}
			if n := testing.AllocsPerRun(100, func() { w.Sample(at, colour); w.Splat(at, colour) }); n > 0 {
				t.Errorf("%g allocations a sample, with room for %d writers", n, room)
			}
		}
	})
}
