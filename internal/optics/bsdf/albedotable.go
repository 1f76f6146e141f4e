package bsdf

import (
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// albedoRows is the number of roughnesses √α, uniform from 0 to 1, at which albedos are tabulated.
const albedoRows = 17

// roughnessRow is the place of a roughness in a table: a row, and the fraction of the way to the next.
type roughnessRow struct {
	row uint8
	t   float32
}

func newRoughnessRow(roughness float32) roughnessRow {
	row, t := locate(roughness, albedoRows)
	return roughnessRow{uint8(row), t}
}

// splitSum is the albedo of a GGX reflection with Schlick's Fresnel term, in the
// two parts that multiply F₀ and F₉₀ (Karis 2013).
type splitSum struct{ normal, grazing float32 }

func (s splitSum) albedo(f schlick) float32 { return s.normal*f.f0 + s.grazing*f.f90 }

func (s splitSum) lerp(t float32, other splitSum) splitSum {
	return splitSum{geom.Lerp(t, s.normal, other.normal), geom.Lerp(t, s.grazing, other.grazing)}
}

// ggxAlbedos holds the split sum by roughness, at each knot and as a
// cosine-weighted mean. It is filled when the first material needs it.
var ggxAlbedos struct {
	at   [albedoRows][knots]splitSum
	mean [albedoRows]splitSum
}

var tabulateGGXAlbedos = sync.OnceFunc(func() {
	for row := range albedoRows {
		alpha := float32(row*row) / ((albedoRows - 1) * (albedoRows - 1))
		g := ggx{alpha, alpha}
		var normal, grazing profile
		for j := range knots {
			o := tilted(knotCosine(j))
			for u1, u2 := range lattice {
				h := g.sampleNormal(o, u1, u2)
				reflected, w := g.beam(o, reflect(o, h), 1).weight, schlickWeight(o.Dot(h))
				normal[j] += reflected * (1 - w)
				grazing[j] += reflected * w
			}
			ggxAlbedos.at[row][j] = splitSum{normal[j], grazing[j]}
		}
		ggxAlbedos.mean[row] = splitSum{normal.mean(), grazing.mean()}
	}
})

// ggxAlbedo returns the split sum for a direction with the cosine cos.
func (r roughnessRow) ggxAlbedo(cos float32) splitSum {
	j, t := locate(geom.Sqrt(cos), knots)
	below, above := &ggxAlbedos.at[r.row], &ggxAlbedos.at[r.row+1]
	return below[j].lerp(t, below[j+1]).lerp(r.t, above[j].lerp(t, above[j+1]))
}

func (r roughnessRow) meanGGXAlbedo() splitSum {
	return ggxAlbedos.mean[r.row].lerp(r.t, ggxAlbedos.mean[r.row+1])
}
