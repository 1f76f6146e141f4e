package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

const gustOctaves, waveOctaves = 3, 6

// Windy returns the height of waves on water: fine noise, whose strength is coarse noise.
func Windy(worldToTexture geom.Transform) *Float {
	return &Float{kind: windy, cost: costOver(gustOctaves + waveOctaves), solid: &solid{toTexture: worldToTexture}}
}

func waves(p geom.Vec) float32 {
	gusts := Fractal{gustOctaves, 0.5}.sum(p.Scale(0.1))
	return geom.Abs(gusts) * Fractal{waveOctaves, 0.5}.sum(p)
}
