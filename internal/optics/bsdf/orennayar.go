package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// orenNayar is the rough diffuse lobe of OpenPBR: Fujii's form of Oren and Nayar's,
// with a second lobe for the light that it loses (Portsmouth, Kutz and Hill 2024).
type orenNayar struct{ a, b float32 }

func newOrenNayar(roughness float32) orenNayar {
	a := 1 / (1 + (0.5-2.0/3*geom.InvPi)*roughness)
	return orenNayar{a, a * roughness}
}

// lost returns the share of the light from the cosine cos that the first lobe does not reflect, by the paper's polynomial.
func (d orenNayar) lost(cos float32) float32 {
	x := 1 - cos
	return max(1-d.a-d.b*x*(0.0571085289+x*(0.491881867+x*(-0.332181442+x*0.0714429953))), 0)
}

// add adds to f the lobe times the cosine of the light, which is above the unit normal n, and times weight and tint.
// The albedo is the colour of the grains, which tints the light again at each further bounce.
// To match pictures of Cycles 4.3, it tints the second lobe once more than it does in the paper.
func (d orenNayar) add(f, tint, albedo *spectrum.Sampled, n, view, light geom.Vec, weight float32) {
	cosLight := light.Dot(n)
	if weight *= cosLight * geom.InvPi; d.b < 1e-4 {
		f.AddScaled(tint, weight)
		return
	}
	cosView := max(view.Dot(n), 0)
	slope := view.Dot(light) - cosLight*cosView
	if slope > 0 {
		slope /= max(cosLight, cosView)
	}
	meanLost := 1 - d.a - d.b*(2.0/3-28.0/15*geom.InvPi)
	first, later := max(d.a+d.b*slope, 0), d.lost(cosView)*d.lost(cosLight)*(1-meanLost)/meanLost
	for lane, colour := range albedo {
		f[lane] += weight * tint[lane] * (first + later*colour*colour/(1-colour*meanLost))
	}
}
