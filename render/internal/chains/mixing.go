package chains

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/mlt"
)

// halfGainDistance is the distance, in pixels, at which a step is worth half as much as a long one.
const halfGainDistance = 1.5

// stepGain returns what a step was worth: its chance of leaving the neighbourhood of its pixel.
func stepGain(o *mlt.Outcome[splat]) float64 {
	if o.Acceptance == 0 {
		return 0
	}
	dx, dy := o.To.position.X-o.From.position.X, o.To.position.Y-o.From.position.Y
	distance2 := dx*dx + dy*dy
	return o.Acceptance * float64(distance2/(distance2+halfGainDistance*halfGainDistance))
}

// PixelWeights remembers the weight that has lately gone to each pixel.
type PixelWeights [32 * 32]struct {
	pixel  uint32
	weight float32
}

// maxAutocorrelation is what a chain that is stuck for longer counts as, so that the rest of the picture is not tuned to it.
const maxAutocorrelation = 512

// Add notes a weight, and returns by how much it raises the sum of the squares of the pixels' weights.
func (v *PixelWeights) Add(at geom.Vec2, weight float32) float32 {
	x, y := uint32(int32(at.X)), uint32(int32(at.Y))
	entry, pixel := &v[x%32+y%32*32], x|y<<16
	if entry.pixel != pixel {
		entry.pixel, entry.weight = pixel, 0
	}
	entry.weight += weight
	return weight * min(2*entry.weight-weight, maxAutocorrelation)
}
