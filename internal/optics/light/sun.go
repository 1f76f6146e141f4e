package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// minAngularRadius is that of the smallest sun, in radians, whose disc single precision resolves. A smaller one is a direction.
const minAngularRadius = 1e-5

// sun is the cone of directions in which the light of an evenly bright disc travels.
type sun struct {
	frame    geom.Frame // Z is its axis
	height   float32    // 1 − cos θ
	radiance float32    // that gives unit irradiance to a surface that faces it
	density  float32
}

func newSun(axis geom.Vec, angularRadius float32) *sun {
	angle := min(float64(angularRadius), math.Pi/2)
	sin, half := math.Sin(angle), math.Sin(angle/2)
	height := 2 * half * half
	return &sun{geom.NewFrame(axis), float32(height), float32(1 / (math.Pi * sin * sin)), float32(1 / (2 * math.Pi * height))}
}

func (s *sun) sample(u geom.Vec2) geom.Vec { return s.frame.World(geom.SampleCone(u.X, u.Y, s.height)) }

func (s *sun) holds(dir geom.Vec) bool { return dir.Sub(s.frame.Z).Len2() <= 2*s.height }
