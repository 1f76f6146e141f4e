package bsdf

import (
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Sheen is the reflection of upright fibres, as in velvet (KHR_materials_sheen).
type Sheen struct {
	Color     *texture.Color // nil for no sheen
	Roughness *texture.Float // √α
}

// charlie is the distribution of fibres of Conty and Kulla (2017), by its width α.
type charlie float32

// newCharlie keeps the lobe wide enough for its albedo to be tabulated.
func newCharlie(roughness float32) charlie {
	const lowest = 2.0 / (albedoRows - 1)
	roughness = max(roughness, lowest)
	return charlie(roughness * roughness)
}

// lambda is the paper's fit of Smith's Λ.
func (c charlie) lambda(cos float32) float32 {
	t := float32((1 - c) * (1 - c))
	fit := func(x float32) float32 {
		power := geom.Exp(geom.Lerp(t, 0.19823, 0.16801) * geom.Log(max(x, 1e-20)))
		return geom.Lerp(t, 21.5473, 25.3245)/(1+geom.Lerp(t, 3.82987, 3.32435)*power) +
			geom.Lerp(t, -1.97760, -1.27393)*x + geom.Lerp(t, -4.32054, -4.85967)
	}
	if cos < 0.5 {
		return geom.Exp(fit(cos))
	}
	return geom.Exp(2*fit(0.5) - fit(1-cos))
}

// eval returns D / (4 cos θo cos θi (1 + Λo + Λi)), where D = (2 + 1/α) sin^(1/α) θh / 2π.
func (c charlie) eval(o, i geom.Vec, lambdaO, lambdaI float32) float32 {
	h, inverse := o.Add(i), 1/float32(c)
	sin2 := (h.X*h.X + h.Y*h.Y) / h.Len2()
	d := (2 + inverse) * geom.Exp(inverse/2*geom.Log(max(sin2, 1e-20))) * (geom.InvPi / 2)
	return d / (4 * o.Z * i.Z * (1 + lambdaO + lambdaI))
}

// sheenAlbedos holds the albedo of a white sheen, by roughness and angle. It is
// filled when the first material needs it.
var sheenAlbedos [albedoRows]profile

var tabulateSheenAlbedos = sync.OnceFunc(func() {
	const azimuths = 16
	for row := range albedoRows {
		c := newCharlie(float32(row) / (albedoRows - 1))
		for j := range knots {
			o := tilted(knotCosine(j))
			lambdaO := c.lambda(o.Z)
			// The midpoint rule in x = √cos θi, in which cos θ dω = 2x³ dx dφ.
			for n := range knots {
				x := (float32(n) + 0.5) / knots
				i := tilted(x * x)
				lambdaI := c.lambda(i.Z)
				for k := range azimuths {
					sin, cos := geom.SinCos((float32(k) + 0.5) / (2 * azimuths))
					f := c.eval(o, geom.V(i.X*cos, i.X*sin, i.Z), lambdaO, lambdaI)
					sheenAlbedos[row][j] += f * x * x * x * (4 * geom.Pi / (knots * azimuths))
				}
			}
		}
	}
})

// sheenAlbedo returns the albedo for a direction with the cosine cos. The fit of Λ takes it above one near the horizon.
func (r roughnessRow) sheenAlbedo(cos float32) float32 {
	j, t := locate(geom.Sqrt(cos), knots)
	below, above := &sheenAlbedos[r.row], &sheenAlbedos[r.row+1]
	return geom.Lerp(r.t, geom.Lerp(t, below[j], below[j+1]), geom.Lerp(t, above[j], above[j+1]))
}
