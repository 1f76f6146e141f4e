package shape

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// MaxCurvePieces is the most pieces into which a span is cut, so that their boxes are tight.
const MaxCurvePieces = 4

const (
	pieceLength = 8 // in widths; a shorter span is not cut

	// A ray meets a piece as a chain of straight parts, which strays from it by at most this share of its width.
	chordTolerance = 0.05
	maxTwist       = 0.1 // of a ribbon along one part, in radians
	maxChords      = 32

	// mitre is how many radii from a curve its straight parts may reach, where they meet.
	mitre = 1.1
)

// Curve is a piece of a span of a tube or a ribbon.
//
// pbrt turns a strip towards each ray, so its shape depends on where the ray comes
// from. A tube has the same outline, and is the same surface for paths from the
// camera and from a light. Its ends are open, and rays meet it only from outside.
type Curve struct {
	points  bezier
	radii   [2]float32
	u       [2]float32   // where it starts and ends in its span
	normals *[2]geom.Vec // of a ribbon, at the ends of the span; nil for a tube
	chords  uint8

	sheet, reversed bool
}

// bezier holds the control points of a cubic Bézier curve.
type bezier [4]geom.Vec

func (b *bezier) at(t float32) geom.Vec {
	s := 1 - t
	return b[0].Scale(s*s*s).AddScaled(b[1], 3*s*s*t).AddScaled(b[2], 3*s*t*t).AddScaled(b[3], t*t*t)
}

func (b *bezier) derivative(t float32) geom.Vec {
	s := 1 - t
	return b[1].Sub(b[0]).Scale(3*s*s).AddScaled(b[2].Sub(b[1]), 6*s*t).AddScaled(b[3].Sub(b[2]), 3*t*t)
}

// tangent returns the derivative, or the given chord if the curve halts or turns back at t.
func (b *bezier) tangent(t float32, chord geom.Vec) geom.Vec {
	if d := b.derivative(t); d.Dot(chord) > 1e-3*chord.Len2() {
		return d
	}
	return chord
}

func (b *bezier) part(from, to float32) bezier {
	first, last, third := b.at(from), b.at(to), (to-from)/3
	return bezier{first, first.AddScaled(b.derivative(from), third), last.AddScaled(b.derivative(to), -third), last}
}

// AppendCurves appends the pieces of c as toWorld places it. Widths are scaled
// by the mean of its scales. If sheet is set, a tube counts as one surface: rays
// that are transmitted through it start on its far side.
func AppendCurves(pieces []Curve, c *model.Curve, toWorld geom.Transform, reversed, sheet bool) []Curve {
	scale := meanScale(&toWorld)
	for i := range c.Spans {
		span := &c.Spans[i]
		var points bezier
		for k, p := range span.Points {
			points[k] = toWorld.Point(p)
		}
		var normals *[2]geom.Vec
		if c.Ribbon {
			normals = &[2]geom.Vec{unitNormal(&toWorld, span.Normals[0]), unitNormal(&toWorld, span.Normals[1])}
		}
		width := scale * max(span.Widths[0], span.Widths[1])
		if !(width > 0) {
			continue
		}
		count := float32(steps(points[3].Sub(points[0]).Len()/(pieceLength*width), MaxCurvePieces))
		for k := float32(0); k < count; k++ {
			piece := Curve{u: [2]float32{k / count, (k + 1) / count}, normals: normals, sheet: sheet && !c.Ribbon, reversed: reversed}
			piece.points = points.part(piece.u[0], piece.u[1])
			for end, u := range piece.u {
				piece.radii[end] = scale * geom.Lerp(u, span.Widths[0], span.Widths[1]) / 2
			}
			piece.chords = piece.countChords(width)
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// CurveBounds returns a box around c as toWorld places it.
func CurveBounds(c *model.Curve, toWorld geom.Transform) geom.Box {
	box, scale := geom.EmptyBox(), meanScale(&toWorld)
	for _, span := range c.Spans {
		r := scale * max(span.Widths[0], span.Widths[1]) / 2
		whole := Curve{radii: [2]float32{r, r}}
		for k, p := range span.Points {
			whole.points[k] = toWorld.Point(p)
		}
		box = box.Union(whole.Bounds())
	}
	return box
}

func meanScale(t *geom.Transform) float32 { return float32(math.Cbrt(math.Abs(t.Determinant()))) }

// unitNormal takes a normal through t by its cofactors.
func unitNormal(t *geom.Transform, n geom.Vec) geom.Vec {
	frame := geom.NewFrame(n.Unit())
	return t.Vector(frame.X).Unit().Cross(t.Vector(frame.Y).Unit()).Unit()
}

// steps returns x rounded up to a whole number from 1 to most.
func steps(x float32, most int) int {
	if !(x < float32(most)) {
		return most
	}
	return int(x) + 1
}

// countChords uses that n chords stray from a cubic by at most ¾ of its largest
// second difference over n². A ribbon also needs enough of them for its twist.
func (c *Curve) countChords(width float32) uint8 {
	p := &c.points
	bend := max(p[0].Add(p[2]).AddScaled(p[1], -2).Len(), p[1].Add(p[3]).AddScaled(p[2], -2).Len())
	n := geom.Sqrt(0.75 * bend / (chordTolerance * width))
	if c.normals != nil {
		n = max(n, c.normals[1].Sub(c.normals[0]).Len()*(c.u[1]-c.u[0])/maxTwist)
	}
	return uint8(steps(n, maxChords))
}

// Bounds returns a box around c.
func (c *Curve) Bounds() geom.Box {

	box, r := geom.EmptyBox(), mitre*max(c.radii[0], c.radii[1])
	for _, p := range c.points {
		box = box.Grow(p)
	}
	return geom.Box{Min: box.Min.Sub(geom.V(r, r, r)), Max: box.Max.Add(geom.V(r, r, r))}
}

func (c *Curve) radius(t float32) float32 { return geom.Lerp(t, c.radii[0], c.radii[1]) }

// side returns the vector from the middle of a ribbon to the edge at v = 1.
func (c *Curve) side(t float32) geom.Vec {
	// The normal turns at a steady rate: each weight is the sine of a share of the angle.
	first, last, u := c.normals[0], c.normals[1], geom.Lerp(t, c.u[0], c.u[1])
	normal := first
	if angle := geom.Atan2(first.Cross(last).Len(), first.Dot(last)); angle > 1e-4 {
		before, _ := geom.SinCos((1 - u) * angle)
		after, _ := geom.SinCos(u * angle)
		normal = first.Scale(before).AddScaled(last, after)
	}
	return normal.Cross(c.points.tangent(t, c.points[3].Sub(c.points[0]))).Unit().Scale(c.radius(t))
}

// CurvePoint is a point on a Curve.
type CurvePoint struct {
	p, normal geom.Vec
	t, v      float32 // along the piece, and across it
}

// Surface describes a point of c. As in pbrt, u runs along each span, and v across the width that the ray saw.
func (c *Curve) Surface(s *geom.Surface, at *CurvePoint) {
	radius := c.radius(at.t)
	s.P, s.Ng, s.Ns = at.p, at.normal, at.normal
	s.UV = geom.Vec2{X: geom.Lerp(at.t, c.u[0], c.u[1]), Y: at.v}
	s.Dpdu = c.points.tangent(at.t, c.points[3].Sub(c.points[0])).Scale(1 / (c.u[1] - c.u[0]))
	across := at.normal.Cross(s.Dpdu).Unit()
	if c.normals != nil {
		across = c.side(at.t).Unit()
	}
	if smooth := s.Dpdu.Cross(across).Unit(); smooth.IsFinite() {
		s.Ns = smooth.Facing(s.Ng)
	} else {
		frame := geom.NewFrame(s.Ns)
		s.Dpdu, across = frame.X, frame.Y
	}
	s.Dpdv, s.Mirrored, s.Fibre = across.Scale(2*radius), c.reversed, c.normals == nil
	if c.reversed {
		s.Ng, s.Ns = s.Ng.Neg(), s.Ns.Neg()
	}

	const clearance = 0.01 // in radii
	s.Offset = 2*OffsetRatio*max(at.p.MaxAbs(), c.points[0].MaxAbs(), c.points[3].MaxAbs()) + clearance*radius
	if c.sheet {
		s.Offset += 2 * (1 + chordTolerance) * radius
	}
}
