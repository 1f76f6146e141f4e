package geom

// Frame is a right-handed orthonormal basis.
type Frame struct{ X, Y, Z Vec }

// NewFrame returns a frame whose Z is the unit vector z.
//
// The frame turns smoothly with z, so that a small mutation of a path stays
// small. Any such choice must fail somewhere on the sphere. This one, the
// shortest rotation of a fixed frame, does so in one oblique direction that no
// wall or floor faces.
func NewFrame(z Vec) Frame {
	fixedX, fixedZ := Vec{3.0 / 7, -6.0 / 7, 2.0 / 7}, Vec{2.0 / 7, 3.0 / 7, 6.0 / 7}
	half := z.Add(fixedZ)
	length2 := half.Len2()
	if length2 < 1e-2 {
		return FrameAlong(z, fixedX)
	}
	x := fixedX.AddScaled(half, -2*z.Dot(fixedX)/length2)
	return Frame{x, z.Cross(x), z}
}

// FrameAlong returns the frame whose Z is the unit vector z and whose X is as
// close to tangent as it can be. It falls back on NewFrame if tangent is no help.
func FrameAlong(z, tangent Vec) Frame {
	x := tangent.AddScaled(z, -z.Dot(tangent))
	if l2 := x.Len2(); !(l2 > 1e-8*tangent.Len2() && l2 > 1e-35) {
		return NewFrame(z)
	}
	x = x.Unit()
	return Frame{x, z.Cross(x), z}
}

// Local expresses the world vector v in the frame.
func (f *Frame) Local(v Vec) Vec { return Vec{v.Dot(f.X), v.Dot(f.Y), v.Dot(f.Z)} }

// InPlane returns the first two of the coordinates that Local does.
func (f *Frame) InPlane(v Vec) Vec2 { return Vec2{v.Dot(f.X), v.Dot(f.Y)} }

// World is the inverse of Local.
func (f *Frame) World(v Vec) Vec {
	return Vec{
		v.X*f.X.X + v.Y*f.Y.X + v.Z*f.Z.X,
		v.X*f.X.Y + v.Y*f.Y.Y + v.Z*f.Z.Y,
		v.X*f.X.Z + v.Y*f.Y.Z + v.Z*f.Z.Z,
	}
}
