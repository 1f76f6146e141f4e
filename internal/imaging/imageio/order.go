package imageio

import "iter"

// A scanOrder is the order in which a file stores pixels. The zero value is an
// Image's own: rows from the top, each from the left.
type scanOrder struct {
	rightToLeft, bottomToTop bool
	byColumns                bool
}

// pixels yields the number of each stored pixel, and the index of its first value in m.
func (o scanOrder) pixels(m *Image) iter.Seq2[int, int] {
	type axis struct{ length, step int }
	inner, outer := axis{m.Width, m.Channels}, axis{m.Height, m.Width * m.Channels}
	first := 0
	if o.rightToLeft {
		first, inner.step = first+(inner.length-1)*inner.step, -inner.step
	}
	if o.bottomToTop {
		first, outer.step = first+(outer.length-1)*outer.step, -outer.step
	}
	if o.byColumns {
		inner, outer = outer, inner
	}
	return func(yield func(stored, at int) bool) {
		for j := range outer.length {
			for i := range inner.length {
				if !yield(j*inner.length+i, first+j*outer.step+i*inner.step) {
					return
				}
			}
		}
	}
}
