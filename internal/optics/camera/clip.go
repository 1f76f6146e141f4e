package camera

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Clips reports whether the camera leaves out what is too near or too far.
func (c *Camera) Clips() bool { return c.near > 0 || c.far > 0 }

// Clip returns the distances between which the camera sees along one of its rays. With no limits they are zero and geom.Far.
func (c *Camera) Clip(origin, dir geom.Vec) (near, far float32) {
	start, rate := c.depthOf(c.toCamera.Vector(origin.Sub(c.toWorld.Origin()))), c.depthOf(c.toCamera.Vector(dir))
	if far = geom.Far; !(rate > 0) { // the lenses have blocked it
		return 0, far
	}
	if c.far > 0 {
		far = geom.Clamp((c.far-start)/rate, 0, geom.Far)
	}
	if c.near > 0 {
		near = geom.Clamp((c.near-start)/rate, 0, far)
	}
	return near, far
}

// depthOf returns what clipping goes by, for a point in the camera's space.
func (c *Camera) depthOf(local geom.Vec) float32 {
	if c.flat || c.realistic != nil {
		return local.Z
	}
	return local.Len()
}

func (c *Camera) isInRange(local geom.Vec) bool {
	depth := c.depthOf(local)
	return depth >= c.near && (c.far == 0 || depth <= c.far)
}
