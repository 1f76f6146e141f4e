package reuse

import "math/bits"

// feature is a receiver's position and normal, as a point of one space.
type feature struct {
	at       [6]float32
	receiver int32
}

// normalWeight is how far apart a unit of difference in their normals puts two receivers, over their distance from the camera.
const normalWeight = 0.5

// cluster orders the receivers as the leaves of a kd-tree, so that every aligned run of a power of two is compact.
func (b *Batch) cluster() {
	var distance float32
	for i := range b.receivers {
		distance += b.receivers[i].distance
	}
	weight := normalWeight * distance / float32(len(b.receivers))
	b.order = b.order[:0]
	for i := range b.receivers {
		p, n := b.receivers[i].origin, b.receivers[i].ns.Scale(weight)
		b.order = append(b.order, feature{[6]float32{p.X, p.Y, p.Z, n.X, n.Y, n.Z}, int32(i)})
	}
	subdivide(b.order)
}

// leafSize is the number of receivers among which the order no longer matters.
const leafSize = 4

func subdivide(features []feature) {
	for len(features) > leafSize {
		half := 1 << (bits.Len(uint(len(features)-1)) - 1)
		selectFirst(features, half, widestAxis(features))
		subdivide(features[:half])
		features = features[half:]
	}
}

// widestAxis returns the axis along which a few of the features vary most.
func widestAxis(features []feature) (widest int) {
	var spread [6]float32
	stride := len(features)/16 + 1
	for i := stride; i < len(features); i += stride {
		a, b := &features[i].at, &features[i/2].at
		for axis := range spread {
			spread[axis] += (a[axis] - b[axis]) * (a[axis] - b[axis])
		}
	}
	for axis := range spread {
		if spread[axis] > spread[widest] {
			widest = axis
		}
	}
	return widest
}

// selectFirst puts the n features that are lowest along an axis before the rest (Hoare 1961).
func selectFirst(features []feature, n, axis int) {
	for lo, hi := 0, len(features)-1; lo < hi; {
		pivot, i, j := features[n].at[axis], lo, hi
		for i <= j {
			for features[i].at[axis] < pivot {
				i++
			}
			for features[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				features[i], features[j] = features[j], features[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			lo = i
		}
		if n < i {
			hi = j
		}
	}
}
