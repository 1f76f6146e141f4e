package target

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/mlt"
)

// function is a target in the unit cube.
type function struct {
	name, about string
	size        image.Point
	f           mlt.Target[splat]

	// exact returns the integral of f × colour over all that falls on a cell of the film. It may be nil.
	exact func(x, y interval) spectrum.RGB

	fault error // a mistake that a caller's f has made
}

// splat is where a point falls on the film, the unit square, and its colour for each unit of f.
type splat struct {
	x, y   float64
	colour spectrum.RGB
}

type interval struct{ from, to float64 }

var functions = []*function{parabola, peak, modes, ridge}

// Functions returns the names of the built-in functions.
func Functions() []string {
	names := make([]string, len(functions))
	for i, f := range functions {
		names[i] = f.name
	}
	return names
}

func (t *function) Info() Info { return Info{Name: t.name, About: t.about} }

// Reference returns a picture that is shown with its brightest value as white.
func (t *function) Reference(ctx context.Context, b Budget) (r *Reference, err error) {
	if t.exact != nil {
		r, err = t.exactReference()
	} else {
		r, err = t.estimatedReference(ctx, b.Times(8)) // independent samples are a poor estimator of a hard function
	}
	if err == nil {
		r.Look.Exposure = -math.Log2(float64(slices.Max(r.Picture.Image().Floats)))
	}
	return r, err
}

func (t *function) estimatedReference(ctx context.Context, b Budget) (*Reference, error) {
	halves, err := estimateHalves(func(seed uint64) (*imageio.Image, error) {
		run, err := t.Run(ctx, Sampler{}, b, seed)
		if err != nil {
			return nil, err
		}
		return run.Snapshots[len(run.Snapshots)-1].Picture, nil
	})
	if err != nil {
		return nil, err
	}
	return fromHalves(halves, b.Describe(t.Info()))
}

func (t *function) exactReference() (*Reference, error) {
	m := newImage(t.size)
	cell := func(i, n int) interval { return interval{float64(i) / float64(n), float64(i+1) / float64(n)} }
	for i := range m.Width * m.Height {
		c := t.exact(cell(i%m.Width, m.Width), cell(i/m.Width, m.Height)).Scale(float32(m.Width * m.Height))
		copy(m.Floats[3*i:], []float32{c.R, c.G, c.B})
	}
	return newReference("the picture", m, Exact)
}

var white = spectrum.RGB{R: 1, G: 1, B: 1}

// bump is (1 − t²)², where t runs from −1 to 1 within a radius of the centre. Elsewhere it is zero.
type bump struct{ centre, radius float64 }

func (b bump) t(x float64) float64 { return min(max((x-b.centre)/b.radius, -1), 1) }

func (b bump) at(x float64) float64 {
	t := b.t(x)
	return (1 - t*t) * (1 - t*t)
}

// over returns the integral over a span.
func (b bump) over(s interval) float64 {
	primitive := func(t float64) float64 { return t * (1 - t*t*(2.0/3-t*t/5)) }
	return b.radius * (primitive(b.t(s.to)) - primitive(b.t(s.from)))
}

var parabola = &function{
	name: "parabola", about: "(x − ½)², the textbook's example", size: image.Pt(96, 1),
	f: func(u *mlt.Sample, s *splat) float64 {
		*s = splat{x: u.At(0), colour: white}
		return (s.x - 0.5) * (s.x - 0.5)
	},
	exact: func(x, _ interval) spectrum.RGB {
		a, b := x.from-0.5, x.to-0.5
		return white.Scale(float32((b*b*b - a*a*a) / 3))
	},
}

// The peak fills the film, and a hundredth of its dimension.
var narrow, wide = bump{0.37, 0.005}, bump{0.5, 0.5}

var peak = &function{
	name: "peak", about: "a peak that covers a hundredth of the line, seen close up", size: image.Pt(96, 1),
	f: func(u *mlt.Sample, s *splat) float64 {
		x := u.At(0)
		*s = splat{x: (narrow.t(x) + 1) / 2, colour: white}
		return narrow.at(x)
	},
	exact: func(x, _ interval) spectrum.RGB {
		return white.Scale(float32(wide.over(x) * narrow.radius / wide.radius))
	},
}

// modeList are the modes. They do not touch.
var modeList = []struct {
	x, y   bump
	height float64
	colour spectrum.RGB
}{
	{bump{0.27, 0.11}, bump{0.3, 0.11}, 1, spectrum.RGB{R: 0.3, G: 0.9, B: 1.8}},
	{bump{0.75, 0.07}, bump{0.25, 0.07}, 1.5, spectrum.RGB{R: 2, G: 0.8, B: 0.2}},
	{bump{0.68, 0.05}, bump{0.73, 0.05}, 2, spectrum.RGB{R: 0.4, G: 1.7, B: 0.9}},
	{bump{0.24, 0.03}, bump{0.78, 0.03}, 3, white},
}

var modes = &function{
	name: "modes", about: "four separated modes in two dimensions", size: image.Pt(96, 96),
	f: func(u *mlt.Sample, s *splat) float64 {
		s.x, s.y = u.At(0), u.At(1)
		for i := range modeList {
			m := &modeList[i]
			if f := m.x.at(s.x) * m.y.at(s.y); f > 0 {
				s.colour = m.colour
				return m.height * f
			}
		}
		return 0
	},
	exact: func(x, y interval) (sum spectrum.RGB) {
		for _, m := range modeList {
			sum = sum.Add(m.colour.Scale(float32(m.height * m.x.over(x) * m.y.over(y))))
		}
		return sum
	},
}

// The ridge is like a path of eight vertices, each of which turns it, and which
// must end on a small lamp. Sums of uniform numbers are uniform mod 1, so every
// point of the film has the same share of the lamp.
var (
	lamp        = bump{0.5, 0.04}
	ridgeLayout = func() *mlt.Layout {
		l := &mlt.Layout{Lens: mlt.Span{To: 2}}
		for dim := 0; dim < 16; dim += 2 {
			l.Vertices = append(l.Vertices, mlt.Span{From: dim, To: dim + 2})
		}
		return l
	}()
)

var ridge = &function{
	name: "ridge", about: "a thin ridge in 16 dimensions, oblique to them all", size: image.Pt(32, 32),
	f: func(u *mlt.Sample, s *splat) float64 {
		u.Describe(ridgeLayout)
		*s = splat{u.At(0), u.At(1), white}
		var x, y float64
		for _, v := range ridgeLayout.Vertices {
			x, y = x+u.At(v.From), y+u.At(v.From+1)
		}
		return wide.at(s.x) * wide.at(s.y) * lamp.at(mlt.Wrap(x)) * lamp.at(mlt.Wrap(y))
	},
	exact: func(x, y interval) spectrum.RGB {
		share := lamp.over(interval{0, 1})
		return white.Scale(float32(wide.over(x) * wide.over(y) * share * share))
	},
}
