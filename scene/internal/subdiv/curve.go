package subdiv

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

const (
	tubeSides    = 3
	stepsPerSpan = 4

	// tubeRadius is the radius of a triangular tube whose mean width, perimeter / π, is one.
	tubeRadius = geom.Pi / (3 * 1.7320508)
)

// Curve is a piecewise Bézier curve or a uniform B-spline, whose width changes evenly along it.
type Curve struct {
	Points         []geom.Vec
	Degree         int // 2 or 3
	BSpline        bool
	Width0, Width1 float32

	// Widths, unless it is nil, takes their place. It has one for each end of a span.
	Widths []float32
}

// width returns the width at t in [0, 1] of one of so many spans.
func (c *Curve) width(span, spans int, t float32) float32 {
	if c.Widths != nil {
		return geom.Lerp(t, c.Widths[span], c.Widths[span+1])
	}
	return geom.Lerp((float32(span)+t)/float32(spans), c.Width0, c.Width1)
}

// Spans returns the polynomial pieces of the curve as cubic Bézier curves.
func (c *Curve) Spans() ([]model.CurveSpan, error) {
	count, err := c.countSpans()
	spans := make([]model.CurveSpan, count)
	for i := range spans {
		first, leaving := c.at(i, 0)
		last, arriving := c.at(i, 1)
		third := float32(c.Degree) / 3 // at gives the derivative over the degree
		spans[i].Points = [4]geom.Vec{first, first.AddScaled(leaving, third), last.AddScaled(arriving, -third), last}
		for end := range 2 {
			spans[i].Widths[end] = c.width(i, count, float32(end))
		}
	}
	return spans, err
}

// Tube returns a three-sided tube along the curve, with u along it and v around it.
func (c *Curve) Tube() (*model.Mesh, error) {
	spans, err := c.countSpans()
	if err != nil {
		return nil, err
	}
	mesh := &model.Mesh{}
	steps := spans * stepsPerSpan
	frame := geom.NewFrame(geom.V(0, 0, 1))
	for i := range steps + 1 {
		span := min(i/stepsPerSpan, spans-1)
		t := float32(i)/stepsPerSpan - float32(span)
		centre, tangent := c.at(span, t)
		if tangent = tangent.Unit(); tangent.IsFinite() {
			frame = geom.FrameAlong(tangent, frame.X)
		}
		u := float32(i) / float32(steps)
		for side := range tubeSides {
			v := float32(side) / tubeSides
			sin, cos := geom.SinCos(v)
			normal := frame.X.Scale(cos).AddScaled(frame.Y, sin)
			mesh.Positions = append(mesh.Positions, centre.AddScaled(normal, tubeRadius*c.width(span, spans, t)))
			mesh.Normals = append(mesh.Normals, normal)
			mesh.UVs = append(mesh.UVs, geom.Vec2{X: u, Y: v})
		}
	}
	for a := range uint32(steps * tubeSides) {
		b := a - a%tubeSides + (a+1)%tubeSides
		mesh.Indices = append(mesh.Indices, a, b, b+tubeSides, a, b+tubeSides, a+tubeSides)
	}
	return mesh, nil
}

// countSpans returns the number of polynomial pieces.
func (c *Curve) countSpans() (int, error) {
	n := len(c.Points)
	switch {
	case c.Degree != 2 && c.Degree != 3:
		return 0, fmt.Errorf("the degree of a curve must be 2 or 3, not %d", c.Degree)
	case n <= c.Degree || !c.BSpline && (n-1)%c.Degree != 0:
		return 0, fmt.Errorf("%d control points do not make a curve of degree %d", n, c.Degree)
	}
	spans := (n - 1) / c.Degree
	if c.BSpline {
		spans = n - c.Degree
	}
	if c.Widths != nil && len(c.Widths) != spans+1 {
		return 0, fmt.Errorf("this curve needs %d widths, one for each end of a span, and not %d", spans+1, len(c.Widths))
	}
	return spans, nil
}

// at returns the point and the direction at t in [0, 1] of a span, by de
// Casteljau's algorithm or, for a B-spline, de Boor's.
func (c *Curve) at(span int, t float32) (point, tangent geom.Vec) {
	if !c.BSpline {
		span *= c.Degree
	}
	var p [4]geom.Vec
	copy(p[:], c.Points[span:span+c.Degree+1])
	for left := c.Degree; left > 0; left-- {
		tangent = p[1].Sub(p[0])
		for i := range left {
			weight := t
			if c.BSpline {
				weight = (t + float32(left-1-i)) / float32(left)
			}
			p[i] = p[i].AddScaled(p[i+1].Sub(p[i]), weight)
		}
	}
	return p[0], tangent
}
