package target

import (
	"fmt"
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/mlt"
)

// Custom is a caller's function. Package bench says what its fields mean.
type Custom struct {
	Width, Height int
	F             func(u *mlt.Sample) (f, x, y float64)
	Exact         func(x0, x1, y0, y1 float64) float64
}

// maxSide is the most pixels along the film of a caller's function.
const maxSide = 4096

func (c *Custom) open(name string) (Target, error) {
	switch {
	case c.F == nil:
		return nil, fmt.Errorf("%s: the function has no F", name)
	case min(c.Width, c.Height) < 1 || max(c.Width, c.Height) > maxSide:
		return nil, fmt.Errorf("%s: a film of %dx%d is not between 1 and %d pixels a side", name, c.Width, c.Height, maxSide)
	}
	t := &function{name: name, about: "a function of the caller's own", size: image.Pt(c.Width, c.Height)}
	t.f = func(u *mlt.Sample, s *splat) (f float64) {
		f, s.x, s.y = c.F(u)
		if s.colour = white; f > 0 && !(s.x >= 0 && s.x <= 1 && s.y >= 0 && s.y <= 1) {
			t.fault = fmt.Errorf("the function gave the position (%v, %v), which is not in the unit square", s.x, s.y)
			return 0
		}
		return f
	}
	if c.Exact != nil {
		t.exact = func(x, y interval) spectrum.RGB { return white.Scale(float32(c.Exact(x.from, x.to, y.from, y.to))) }
	}
	return t, nil
}
