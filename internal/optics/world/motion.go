package world

import "github.com/metrolight/metrolight/internal/numeric/geom"

// placement is where a moving instance is at one time.
type placement struct {
	of   *instance
	time float32
	instance
}

// placements is how many an Intersector remembers. All the rays of a path have one time, and meet few instances.
const placements = 32

// SetTime says when the rays that follow are cast: from 0 as the shutter opens to 1 as it closes.
func (c *Intersector) SetTime(time float32) { c.time = time }

// placed returns an instance as it is at the Intersector's time. The result is good until the next call.
func (c *Intersector) placed(in *instance) *instance {
	if in.motions == nil {
		return in
	}
	return c.place(in)
}

func (c *Intersector) place(in *instance) *instance {
	p := &c.placements[in.number%placements]
	if p.of != in || p.time != c.time {
		toWorld := in.motions[0].At(c.time)
		for _, inner := range in.motions[1:] {
			toWorld = toWorld.Mul(inner.At(c.time))
		}
		p.of, p.time, p.mirrors = in, c.time, in.mirrors
		p.toWorld, p.toObject, p.stretch = toWorld, toWorld.UncheckedInverse(), stretchOf(&toWorld)
	}
	return &p.instance
}

// stretchOf returns at least the most by which t lengthens a coordinate.
func stretchOf(t *geom.Transform) float32 {
	return t.Vector(geom.Vec{X: 1}).MaxAbs() + t.Vector(geom.Vec{Y: 1}).MaxAbs() + t.Vector(geom.Vec{Z: 1}).MaxAbs()
}
