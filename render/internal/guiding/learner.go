package guiding

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Learner is all that has been learnt of a Tree's regions. The zero value has none yet.
type Learner struct {
	// By region and cell: the variance that bounces would have had under the uniform density.
	Variances checkpoint.Packed[int64]   `json:"Yields"` // since the last revision; in fixed point, so that order does not matter
	Moments   checkpoint.Packed[float32] // before it, with older ones fading

	Mixture checkpoint.Packed[uint8] `json:"Trust"` // by region: an index into shares
	Helps   bool
}

const (
	fixedOne = 1 << 16
	fade     = 0.7  // of the moments, at each revision
	blur     = 0.04 // of a cell's moment goes to each neighbour

	samplesPerRegion = 1500

	// A guide is used if it saves so much of the variance. It takes time, and spoils some strata.
	minSaving = 0.15
)

// shares are how much of a region's density may be learnt. The rest is uniform.
var shares = [...]float32{0, 0.3, 0.6, 0.85}

// Record counts the variance that followed a bounce which took the numbers u, under
// the Learner's last Guide. It may be called from many goroutines at once.
func (l *Learner) Record(t *Tree, g *Guide, s *Site, u geom.Vec2, variance float32) {
	if len(l.Mixture) == 0 {
		return
	}
	region := t.region(s, len(l.Mixture))
	if g != nil {
		variance *= g.regions[region].PDF(u)
	}
	x, y := cellOf(u)
	atomic.AddInt64(&l.Variances[region*cells+y*side+x], int64(variance*fixedOne))
}

// Update takes in what has been noted, which came with some variance in all. It divides
// the regions as far as the number of samples that the render has taken can support.
func (l *Learner) Update(variance float64, samples int64) {
	if len(l.Mixture) == 0 {
		*l = Learner{Variances: make([]int64, cells), Moments: make([]float32, cells), Mixture: make([]uint8, 1)}
	}
	var saved float64
	for region := range l.Mixture {
		saved += l.crossValidate(region)
	}
	l.Helps = saved > minSaving*variance
	for i, variance := range l.Variances {
		l.Moments[i] = fade*l.Moments[i] + float32(max(variance, 0))/fixedOne
	}
	for 2*len(l.Mixture) <= len(Tree{}) && int64(2*len(l.Mixture))*samplesPerRegion <= samples {
		l.divide()
	}
	l.Variances = make([]int64, len(l.Moments))
}

// crossValidate tries what a region had learnt on what it has yielded since, so that noise
// cannot flatter it. It sets the region's Mixture, and returns the variance that this saves.
func (l *Learner) crossValidate(region int) float64 {
	learnt := l.density(region)
	var variances [len(shares)]float64
	for cell, variance := range l.Variances[region*cells:][:cells] {
		for i, share := range shares {
			variances[i] += float64(variance) / fixedOne / float64(geom.Lerp(share, 1, learnt[cell]))
		}
	}
	least := slices.Min(variances[:])
	l.Mixture[region] = uint8(max(slices.Index(variances[:], least), 0))
	return variances[0] - least
}

// divide halves every region. Each half starts with what the whole knew.
func (l *Learner) divide() {
	moments, mixture := make([]float32, 0, 2*len(l.Moments)), make([]uint8, 0, 2*len(l.Mixture))
	for region, t := range l.Mixture {
		half := l.Moments[region*cells:][:cells]
		for cell := range half {
			half[cell] /= 2
		}
		moments, mixture = append(append(moments, half...), half...), append(mixture, t, t)
	}
	l.Moments, l.Mixture = moments, mixture
}

// density returns the roots of a region's blurred moments, with a mean of one.
func (l *Learner) density(region int) (density [cells]float32) {
	moments := l.Moments[region*cells:][:cells]
	var sum float32
	for cell, moment := range moments {
		x, y := cell%side, cell/side
		around := moments[cell-min(x, 1)] + moments[cell+min(side-1-x, 1)] + moments[cell-side*min(y, 1)] + moments[cell+side*min(side-1-y, 1)]
		density[cell] = geom.Sqrt((1-4*blur)*moment+blur*around) + 1e-12
		sum += density[cell]
	}
	for cell := range density {
		density[cell] *= cells / sum
	}
	return density
}

// Guide returns the best Guide so far, which is nil unless it Helps.
func (l *Learner) Guide(t *Tree) *Guide {
	if !l.Helps {
		return nil
	}
	g := &Guide{t, make([]Region, len(l.Mixture))}
	for region, mixture := range l.Mixture {
		if mixture > 0 {
			learnt := l.density(region)
			g.regions[region].square = piecewise.NewSquare(side, side, func(x, y int) float32 {
				return geom.Lerp(shares[mixture], 1, learnt[y*side+x])
			})
		}
	}
	return g
}

// Check reports whether a Learner that was read from a file is sound.
func (l *Learner) Check() error {
	regions := len(l.Mixture)
	switch {
	case bits.OnesCount(uint(regions)) > 1 || regions > len(Tree{}) || regions == 0 && l.Helps ||
		len(l.Variances) != regions*cells || len(l.Moments) != regions*cells:
		return errors.New("its tables do not fit its regions")
	case slices.ContainsFunc(l.Mixture, func(t uint8) bool { return int(t) >= len(shares) }),
		slices.ContainsFunc(l.Moments, func(m float32) bool { return !(m >= 0 && m < math.MaxFloat32/8) }):
		return errors.New("a figure is out of range")
	}
	return nil
}
