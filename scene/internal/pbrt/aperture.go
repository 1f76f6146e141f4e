package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// apertureShapes has the stops that pbrt-v4 knows by name, as transmittances over the square from −1 to 1, with y running down.
var apertureShapes = map[string]func(x, y float64) float64{
	"gaussian": func(x, y float64) float64 { return max(math.Exp(-x*x-y*y)-1/math.E, 0) },
	"square":   func(x, y float64) float64 { return indicator(max(math.Abs(x), math.Abs(y)) < 0.5) },
	"pentagon": func(x, y float64) float64 { return fivePointed(y, x, 0.8, 0.8*math.Cos(math.Pi/5)) },
	"star":     func(x, y float64) float64 { return fivePointed(-x, y, 1, 1/(math.Phi*math.Phi)) },
}

func indicator(inside bool) float64 {
	if inside {
		return 1
	}
	return 0
}

// fivePointed is one inside a figure of five points, one of which is on the x axis. Its edges run straight from
// the points, at the outer radius, to the places midway between them, at the inner one.
func fivePointed(x, y, outer, inner float64) float64 {
	const half = math.Pi / 5
	angle := math.Abs(math.Remainder(math.Atan2(y, x), 2*half))
	return indicator(math.Hypot(x, y)*(outer*math.Sin(angle)+inner*math.Sin(half-angle)) < outer*inner*math.Sin(half))
}

// aperture reads the shape of a camera's stop, which lets as much light through as a round one. It returns nil for that.
func (e *element) aperture() *model.Aperture {
	p := e.text("aperture")
	if p == nil {
		return nil
	}
	const side = 256
	a := &model.Aperture{Width: side, Height: side}
	if shape, ok := apertureShapes[p.strings[0]]; ok {
		for i := range side * side {
			a.Values = append(a.Values, float32(shape(float64(2*(i%side)+1)/side-1, float64(2*(i/side)+1)/side-1)))
		}
	} else if image := e.loadImage(p, e.assets.files.Image, whiteImage); image != nil {
		a.Width, a.Height = image.Width, image.Height
		for linear := image.Linear().Floats; len(linear) > 0; linear = linear[3:] {
			a.Values = append(a.Values, rgb(linear).Clamp(1e30).Mean())
		}
	}
	var sum float64
	for _, x := range a.Values {
		sum += float64(x)
	}
	if sum == 0 {
		e.fail(p.pos, "the aperture %s is black all over", p.strings[0])
		return nil
	}
	for i, x := range a.Values {
		a.Values[i] = float32(float64(x) / sum * float64(len(a.Values)) * math.Pi / 4)
	}
	return a
}
