package bsdf

import (
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// dielectricAlbedo is what the microfacets of a rough dielectric do with the light from one direction.
type dielectricAlbedo struct {
	grazing        float32 // the mean grazingShare of those that reflect it
	kept, meanKept float32 // the share that leaves after meeting one, and its mean over all directions
}

// The table's angles are even in √cos θ, and its indices in ±√|(η − 1)/(η + 1)|, out to widestIndex.
const (
	dielectricKnots   = 16
	dielectricIndices = 25
	widestIndex       = 0.84
)

// dielectricAlbedos is filled when the first material needs it.
var dielectricAlbedos [dielectricIndices][albedoRows][dielectricKnots]dielectricAlbedo

var tabulateDielectricAlbedos = sync.OnceFunc(func() {
	for row := range albedoRows {
		alpha := max(float32(row*row)/((albedoRows-1)*(albedoRows-1)), minAlpha)
		for j := range dielectricKnots {
			tabulateDielectricKnot(ggx{alpha, alpha}, row, j)
		}
		for k := range dielectricAlbedos {
			byAngle := &dielectricAlbedos[k][row]
			var kept profile
			for n := range kept {
				j, t := locate(float32(n)/(knots-1), dielectricKnots)
				kept[n] = geom.Lerp(t, byAngle[j].kept, byAngle[j+1].kept)
			}
			mean := kept.mean()
			for j := range byAngle {
				byAngle[j].meanKept = mean
			}
		}
	}
})

// tabulateDielectricKnot fills the entries of one roughness and one angle, for every index.
func tabulateDielectricKnot(g ggx, row, j int) {
	const size, step = 144, 89 // of a Fibonacci lattice
	o := tilted(max(float32(j*j)/((dielectricKnots-1)*(dielectricKnots-1)), horizon))
	unmasked := func(i geom.Vec) float32 { return g.beam(o, i, latticeSize/float32(size)).weight }
	var white float32
	var reflected, transmitted [dielectricIndices]float32
	for n := range size {
		h := g.sampleNormal(o, (float32(n)+0.5)/size, (float32(n*step%size)+0.5)/size)
		cos, mirrored := o.Dot(h), unmasked(reflect(o, h))
		white += mirrored
		for k := range dielectricIndices {
			eta := tabulatedIndex(k)
			cosT := refractedCosine(cos, eta)
			reflectance := fresnel(cos, cosT, eta)
			if reflected[k] += reflectance * mirrored; reflectance < 1 {
				transmitted[k] += (1 - reflectance) * unmasked(refract(o, h, cos, cosT, eta).Neg())
			}
		}
	}
	for k := range dielectricIndices {
		dielectricAlbedos[k][row][j] = dielectricAlbedo{
			grazing: grazingShare(reflected[k]/white, NormalReflectance(tabulatedIndex(k))), kept: reflected[k] + transmitted[k],
		}
	}
}

func tabulatedIndex(k int) float32 {
	z := widestIndex * (2*float32(k)/(dielectricIndices-1) - 1)
	r := z * geom.Abs(z)
	return (1 + r) / (1 - r)
}

// dielectricAlbedo interpolates the table, for a direction with the cosine cos.
func (r roughnessRow) dielectricAlbedo(cos, eta float32) (sum dielectricAlbedo) {
	z := geom.CopySign(geom.Sqrt(geom.Abs(eta-1)/(eta+1)), eta-1)
	k, s := locate(geom.Clamp(0.5+z*(0.5/widestIndex), 0, 1), dielectricIndices)
	j, t := locate(geom.Sqrt(cos), dielectricKnots)
	for corner, weight := range [4]float32{(1 - s) * (1 - r.t), (1 - s) * r.t, s * (1 - r.t), s * r.t} {
		byAngle := &dielectricAlbedos[k+corner/2][int(r.row)+corner%2]
		a, b := &byAngle[j], &byAngle[j+1]
		sum.grazing += weight * geom.Lerp(t, a.grazing, b.grazing)
		sum.kept += weight * geom.Lerp(t, a.kept, b.kept)
		sum.meanKept += weight * a.meanKept
	}
	return sum
}
