// Package lobes finds the specular lobes of a BSDF, and steers rays into a chosen one at each bounce of a chain.
package lobes

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
)

// Window is a range of the number that chooses a BSDF's lobe. Most rays through a pencil are drawn from
// it, so that they follow a faint reflection as surely as the rest. The zero value is the whole range.
type Window struct{ below, above float32 } // how much of [0, 1) lies outside it

// strayRays is the part of them that is drawn from the whole range, since a lobe's own range changes with the angle.
const strayRays = 1.0 / 32

// Width returns the part of the whole range that it has.
func (w Window) Width() float32 { return 1 - w.below - w.above }

// Sample returns a number that is likely to be in the window, and its density.
func (w Window) Sample(u float32) (lobe, pdf float32) {
	inside := strayRays + (1-strayRays)/w.Width()
	switch before, within := strayRays*w.below, inside*w.Width(); {
	case u < before:
		return u / strayRays, strayRays
	case u < before+within:
		return min(w.below+(u-before)/inside, geom.BelowOne), inside
	default:
		return min(1-w.above+(u-before-within)/strayRays, geom.BelowOne), strayRays
	}
}

// MaxBounces is the length of the longest chain that has a light pencil or a highlight box.
const MaxBounces = 6

// Chain is the windows of each bounce of a specular chain.
type Chain struct {
	Bounces int
	Windows [MaxBounces]Window
}

// With returns those of a chain that is longer by one bounce.
func (c Chain) With(next Window) Chain {
	c.Windows[c.Bounces] = next
	c.Bounces++
	return c
}

// Specular is a delta lobe of some BSDF.
type Specular struct {
	Number      float32 // that chooses it
	Probability float32
	Window      Window // somewhat wider than its range
}

// SpecularOf returns the lobes that the first, the last and the middle number choose, each once.
func SpecularOf(b *bsdf.BSDF) (lobes [3]Specular, n int) {
	var weight spectrum.Sampled
	direction := func(u float32) (geom.Vec, bool) {
		var s bsdf.Scatter
		ok := b.Sample(&s, &weight, u, 0.5, 0.5)
		return s.Wi, ok && s.Specular
	}
	var found [len(lobes)]geom.Vec
	for _, u := range [...]float32{0, geom.BelowOne, 0.5} {
		dir, ok := direction(u)
		if !ok || dir == found[0] || dir == found[1] {
			continue
		}
		// edge returns where the lobe's range ends, on the way to some number.
		edge := func(outside float32) float32 {
			for inside, step := u, 0; step < 8 && inside != outside; step++ {
				middle := (inside + outside) / 2
				if other, ok := direction(middle); ok && other == dir {
					inside = middle
				} else {
					outside = middle
				}
			}
			return outside
		}
		low, high := edge(0), edge(geom.BelowOne)
		margin := 0.15 * min(high-low, 1-(high-low))
		lobes[n], found[n] = Specular{u, high - low, Window{max(low-margin, 0), max(geom.BelowOne-high-margin, 0)}}, dir
		n++
	}
	return lobes, n
}
