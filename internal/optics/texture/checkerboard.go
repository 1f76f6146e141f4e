package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Checkerboard returns the pattern of unit squares that is 0 on [0, 1)² and 1 on its neighbours.
func Checkerboard(m Mapping) *Float { return &Float{kind: checkerboard, cost: 1, mapping: &m} }

// Checkerboard3D returns the pattern of unit cubes that is 0 on [0, 1)³ and 1 on its neighbours.
func Checkerboard3D(worldToTexture geom.Transform) *Float {
	return &Float{kind: checkerboard3D, cost: 1, solid: &solid{toTexture: worldToTexture}}
}

func parity(p geom.Vec) float32 {
	x, _ := split(p.X)
	y, _ := split(p.Y)
	z, _ := split(p.Z)
	return float32((x ^ y ^ z) & 1)
}
