package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Marble returns an albedo in layers along y, 2π/frequency apart, which are
// displaced by variation × FBM. pbrt calls the frequency "scale"; its defaults are 1 and 0.2.
func Marble(worldToTexture geom.Transform, f Fractal, frequency, variation float32) *Color {
	zoom := geom.Scaling(geom.V(frequency, frequency, frequency))
	v := &marbleTexture{newSolid(zoom.Mul(worldToTexture), f), variation}
	return &Color{kind: marble, cost: costOver(v.Octaves), marble: v}
}

type marbleTexture struct {
	*solid
	variation float32
}

// marbleColours is pbrt's palette, times its gain of 1.5. Every four in a row
// are the control points of one cubic Bézier segment.
var marbleColours = [...]spectrum.RGB{
	{R: 0.87, G: 0.87, B: 0.9}, {R: 0.87, G: 0.87, B: 0.9}, {R: 0.87, G: 0.87, B: 0.9},
	{R: 0.75, G: 0.75, B: 0.75}, {R: 0.9, G: 0.885, B: 0.87}, {R: 0.87, G: 0.87, B: 0.9},
	{R: 0.87, G: 0.87, B: 0.9}, {R: 0.3, G: 0.3, B: 0.495}, {R: 0.87, G: 0.87, B: 0.9},
}

func (v *marbleTexture) eval(s *geom.Surface) spectrum.RGB {
	const segments = len(marbleColours) - 3
	p := v.at(s)
	_, phase := split((p.Y + v.variation*v.sum(p)) * (geom.InvPi / 2))
	sin, _ := geom.SinCos(phase)
	segment, t := split(geom.Clamp(0.5+0.5*sin, 0, geom.BelowOne) * float32(segments))
	c, u := marbleColours[segment:][:4], 1-t
	return c[0].Scale(u * u * u).Add(c[1].Scale(3 * u * u * t)).Add(c[2].Scale(3 * u * t * t)).Add(c[3].Scale(t * t * t))
}
