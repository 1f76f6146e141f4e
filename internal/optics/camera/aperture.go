package camera

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// transmittanceAt returns the value of an aperture at a point, whose coordinates run from −1 to 1 across it.
func transmittanceAt(a *model.Aperture, x, y float32) float32 {
	x, y = (1+x)/2*float32(a.Width)-0.5, (1-y)/2*float32(a.Height)-0.5
	left, top := geom.Floor(x), geom.Floor(y)
	at := func(right, down int) float32 {
		if i, j := int(left)+right, int(top)+down; i >= 0 && i < a.Width && j >= 0 && j < a.Height {
			return a.Values[j*a.Width+i]
		}
		return 0
	}
	return geom.Lerp(y-top, geom.Lerp(x-left, at(0, 0), at(1, 0)), geom.Lerp(x-left, at(0, 1), at(1, 1)))
}

// reachOf returns the radius beyond which an aperture is opaque. That of a round one, which is nil, is one.
func reachOf(a *model.Aperture) float32 {
	if a == nil {
		return 1
	}
	farthest := func(pixel, pixels int) float32 { return (geom.Abs(float32(2*pixel+1-pixels)) + 2) / float32(pixels) }
	var reach2 float32
	for i, value := range a.Values {
		if x, y := farthest(i%a.Width, a.Width), farthest(i/a.Width, a.Height); value > 0 {
			reach2 = max(reach2, x*x+y*y)
		}
	}
	return geom.Sqrt(reach2)
}
