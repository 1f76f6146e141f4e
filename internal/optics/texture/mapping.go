package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Mapping gives a point on a surface its texture coordinates (s, t). The zero
// Mapping gives the surface's own (u, v).
type Mapping struct {
	kind      mappingKind
	affine    [6]float32
	toTexture geom.Transform
}

type mappingKind uint8

const (
	plainUV mappingKind = iota
	affineUV
	secondUV
	planar
	spherical
	cylindrical
)

// UV returns the mapping s = m[0] u + m[1] v + m[2], t = m[3] u + m[4] v + m[5].
func UV(m [6]float32) Mapping { return Mapping{kind: affineUV, affine: m} }

// SecondUV is like UV, for the second set of coordinates of a mesh that has one.
func SecondUV(m [6]float32) Mapping { return Mapping{kind: secondUV, affine: m} }

// Planar returns the mapping s = p·vs + ds, t = p·vt + dt of the point p in texture space.
func Planar(worldToTexture geom.Transform, vs, vt geom.Vec, ds, dt float32) Mapping {
	project := geom.Transform{vs.X, vs.Y, vs.Z, ds, vt.X, vt.Y, vt.Z, dt, 15: 1}
	return Mapping{kind: planar, toTexture: project.Mul(worldToTexture)}
}

// Spherical returns the mapping s = θ/π, t = φ/2π of the point's polar angles in texture space.
func Spherical(worldToTexture geom.Transform) Mapping {
	return Mapping{kind: spherical, toTexture: worldToTexture}
}

// Cylindrical returns the mapping in which s runs once around the z axis of
// texture space, anticlockwise from −x, and t = z.
func Cylindrical(worldToTexture geom.Transform) Mapping {
	return Mapping{kind: cylindrical, toTexture: worldToTexture}
}

func (m *Mapping) at(s *geom.Surface) geom.Vec2 {
	switch m.kind {
	case plainUV:
		return s.UV
	case affineUV:
		return m.transform(s.UV)
	case secondUV:
		return m.transform(s.SecondUV)
	}
	p := m.toTexture.Point(s.P)
	switch m.kind {
	case spherical:
		return geom.Vec2{X: 2 * turns(p.Z, geom.Sqrt(p.X*p.X+p.Y*p.Y)), Y: turns(p.X, p.Y)}
	case cylindrical:
		return geom.Vec2{X: turns(-p.X, -p.Y), Y: p.Z}
	}
	return geom.Vec2{X: p.X, Y: p.Y}
}

func (m *Mapping) transform(uv geom.Vec2) geom.Vec2 {
	a := &m.affine
	return geom.Vec2{X: a[0]*uv.X + a[1]*uv.Y + a[2], Y: a[3]*uv.X + a[4]*uv.Y + a[5]}
}

// turns returns the angle of (x, y) from the x axis, as a fraction of a turn in [0, 1].
func turns(x, y float32) float32 {
	// Fold the angle to within an eighth of a turn of the diagonal, where its
	// tangent r is in [−1, 1], and use Abramowitz and Stegun's formula 4.4.49.
	ax, ay := geom.Abs(x), geom.Abs(y)
	if ax+ay == 0 {
		return 0
	}
	r := (ay - ax) / (ay + ax)
	q := r * r
	tail := 0.1065626393 + q*(-0.0752896400+q*(0.0429096138+q*(-0.0161657367+q*0.0028662257)))
	angle := 0.125 + r*(1+q*(-0.3333314528+q*(0.1999355085+q*(-0.1420889944+q*tail))))*(geom.InvPi/2)
	if x < 0 {
		angle = 0.5 - angle
	}
	if y < 0 {
		angle = 1 - angle
	}
	return angle
}

// split returns the whole and fractional parts of a coordinate, rounding down.
// One that is huge or NaN counts as zero, so whatever it indexes is safe.
func split(x float32) (whole int, fraction float32) {
	if !(geom.Abs(x) < 1<<30) {
		return 0, 0
	}
	floor := geom.Floor(x)
	return int(floor), x - floor
}
