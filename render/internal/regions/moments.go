package regions

import (
	"errors"
	"slices"
	"sync/atomic"
)

// Moments is a table of the variance that each choice in each region would have had under the uniform density.
type Moments struct {
	Recent []int64   // since the last revision; in fixed point, so that the order of adding does not matter
	Faded  []float32 // before it, with older ones fading
}

const (
	fixedOne = 1 << 16
	fade     = 0.7 // at each revision
)

// NewMoments returns a table of n zeros.
func NewMoments(n int) Moments { return Moments{make([]int64, n), make([]float32, n)} }

// Add adds to the i-th recent moment. It may be called from many goroutines at once.
func (m *Moments) Add(i int, variance float32) {
	atomic.AddInt64(&m.Recent[i], Fixed(variance))
}

// Fixed returns a variance in the fixed point of the recent moments.
func Fixed(variance float32) int64 { return int64(variance * fixedOne) }

// Take adds some more to each recent moment, and clears them.
func (m *Moments) Take(more []int64) {
	for i := range m.Recent {
		m.Recent[i] += more[i]
	}
	clear(more)
}

// RecentAt returns the i-th recent moment.
func (m *Moments) RecentAt(i int) float64 { return float64(m.Recent[i]) / fixedOne }

// Fade moves the recent moments to the faded ones.
func (m *Moments) Fade() {
	for i, variance := range m.Recent {
		m.Faded[i], m.Recent[i] = fade*m.Faded[i]+float32(max(variance, 0))/fixedOne, 0
	}
}

// Check reports what is wrong with a table that was read from a file, and should have n entries.
func (m *Moments) Check(n int) error {
	switch {
	case len(m.Recent) != n || len(m.Faded) != n:
		return errors.New("its tables do not fit its regions")
	case slices.ContainsFunc(m.Faded, func(x float32) bool { return !(x >= 0 && x < 1e30) }):
		return errors.New("a figure is out of range")
	}
	return nil
}
