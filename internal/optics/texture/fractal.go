package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Fractal describes a sum of octaves of noise, each 1.99 times as fine as the one before.
type Fractal struct {
	Octaves   int     // 8 by default in pbrt; any after the 64th are finer than float32 resolves, and are left out
	Roughness float32 // the ratio of an octave's amplitude to the one before; 0.5 by default in pbrt
}

// lacunarity is not quite two, so that the octaves do not share their zeros.
const lacunarity = 1.99

// A solid is a pattern that fills space.
type solid struct {
	toTexture geom.Transform
	Fractal
}

func newSolid(worldToTexture geom.Transform, f Fractal) *solid {
	f.Octaves = min(max(f.Octaves, 0), 64)
	return &solid{worldToTexture, f}
}

func (t *solid) at(s *geom.Surface) geom.Vec { return t.toTexture.Point(s.P) }

func (t *solid) node(k kind) *Float { return &Float{kind: k, cost: costOver(t.Octaves), solid: t} }

// FBM returns fractional Brownian motion, Σ roughnessⁱ Noise(1.99ⁱ p).
func FBM(worldToTexture geom.Transform, f Fractal) *Float {
	return newSolid(worldToTexture, f).node(fbm)
}

func (f Fractal) sum(p geom.Vec) (sum float32) {
	amplitude, frequency := float32(1), float32(1)
	for range f.Octaves {
		sum += amplitude * Noise(p.Scale(frequency))
		amplitude, frequency = amplitude*f.Roughness, frequency*lacunarity
	}
	return sum
}

// Wrinkled returns Perlin's turbulence, Σ roughnessⁱ |Noise(1.99ⁱ p)|. As in
// pbrt, one more octave is stood in for by its mean.
func Wrinkled(worldToTexture geom.Transform, f Fractal) *Float {
	return newSolid(worldToTexture, f).node(wrinkled)
}

func (f Fractal) turbulence(p geom.Vec) (sum float32) {
	const meanMagnitude = 0.2
	amplitude, frequency := float32(1), float32(1)
	for range f.Octaves {
		sum += amplitude * geom.Abs(Noise(p.Scale(frequency)))
		amplitude, frequency = amplitude*f.Roughness, frequency*lacunarity
	}
	return sum + amplitude*meanMagnitude
}
