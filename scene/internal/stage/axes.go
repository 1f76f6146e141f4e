package stage

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// axes are the signed coordinate axes that a viewer calls right, up and towards the front.
type axes struct{ right, up, front geom.Vec }

// modelAxes are glTF's, which the readers of all models keep to.
var modelAxes = axes{right: geom.Vec{X: 1}, up: geom.Vec{Y: 1}, front: geom.Vec{Z: 1}}

// axesOf guesses from its camera which way up a scene is. It serves for either handedness. upright
// is what the camera takes for the vertical, in its own space, or zero for the top of its picture.
func axesOf(c *model.Camera, upright geom.Vec) axes {
	if c.ZUp {
		return axes{right: geom.Vec{X: 1}, up: geom.Vec{Z: 1}, front: geom.Vec{Y: -1}}
	}
	right, up, ahead := c.ToWorld.Vector(geom.Vec{X: 1}).Unit(), c.ToWorld.Vector(geom.Vec{Y: 1}).Unit(), c.ToWorld.Vector(geom.Vec{Z: 1}).Unit()

	// However steeply an upright camera looks down, its right is level. So if just one
	// axis is at right angles to that, it is the vertical.
	const level = 1e-4
	candidates := up
	if upright != (geom.Vec{}) {
		candidates = c.ToWorld.Vector(upright).Unit()
	}
	for _, axis := range []geom.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		if geom.Abs(right.Dot(axis)) > level {
			candidates = candidates.AddScaled(axis, -candidates.Dot(axis))
		}
	}
	a := axes{up: nearestAxis(up)}
	if candidates.MaxAbs() > 0.1 {
		a.up = nearestAxis(candidates)
	}
	a.right = nearestAxis(right.AddScaled(a.up, -right.Dot(a.up)))
	a.front = a.right.Cross(a.up)
	if right.Cross(up).Dot(ahead) > 0 { // the scene is left-handed
		a.front = a.front.Neg()
	}
	return a
}

func nearestAxis(v geom.Vec) geom.Vec {
	switch v.MaxAbs() {
	case geom.Abs(v.Y):
		return geom.Vec{Y: geom.CopySign(1, v.Y)}
	case geom.Abs(v.Z):
		return geom.Vec{Z: geom.CopySign(1, v.Z)}
	}
	return geom.Vec{X: geom.CopySign(1, v.X)}
}

// direction returns a unit vector. The azimuth runs from the front towards the right, in degrees.
func (a axes) direction(azimuth, elevation float64) geom.Vec {
	sinA, cosA := math.Sincos(azimuth * math.Pi / 180)
	sinE, cosE := math.Sincos(elevation * math.Pi / 180)
	return a.front.Scale(float32(cosA*cosE)).AddScaled(a.right, float32(sinA*cosE)).AddScaled(a.up, float32(sinE))
}

// turn returns the rotation about the vertical that adds to every azimuth.
func (a axes) turn(degrees float64) geom.Transform {
	return geom.Rotation(float32(math.Mod(degrees, 360)), a.front.Cross(a.right))
}

// pointing returns a rotation that takes +z to a unit vector.
func pointing(z geom.Vec) geom.Transform {
	f := geom.NewFrame(z)
	return geom.FromColumns(f.X, f.Y, f.Z, geom.Vec{})
}
