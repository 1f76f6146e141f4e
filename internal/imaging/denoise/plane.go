package denoise

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// border is how many pixels a plane has beyond each edge, so that no kernel need check for one.
const border = 12

// grid is the shape of some planes. One index serves for the same pixel in all of them.
type grid struct{ width, height int }

func (g grid) stride() int        { return g.width + 2*border }
func (g grid) index(x, y int) int { return (y+border)*g.stride() + x + border }
func (g grid) size() image.Point  { return image.Pt(g.width, g.height) }

// plane is one number for each pixel of a grid.
type plane []float32

// extend fills the border of a plane with its nearest pixels.
func (g grid) extend(planes ...plane) {
	for _, p := range planes {
		for y := range g.height {
			first, last := g.index(0, y), g.index(g.width-1, y)
			for k := 1; k <= border; k++ {
				p[first-k], p[last+k] = p[first], p[last]
			}
		}
		row := func(y int) plane { return p[g.index(-border, y):][:g.stride()] }
		for k := 1; k <= border; k++ {
			copy(row(-k), row(0))
			copy(row(g.height-1+k), row(g.height-1))
		}
	}
}

// reflect fills the first ring of a plane's border with the pixels that lie one inside its edge, so that no pixel is its own neighbour.
func (g grid) reflect(planes ...plane) {
	dx, dy := min(1, g.width-1), min(1, g.height-1)
	for _, p := range planes {
		for y := range g.height {
			first, last := g.index(0, y), g.index(g.width-1, y)
			p[first-1], p[last+1] = p[first+dx], p[last-dx]
		}
		row := func(y int) plane { return p[g.index(-1, y):][:g.width+2] }
		copy(row(-1), row(dy))
		copy(row(g.height), row(g.height-1-dy))
	}
}

// colourPlanes are red, green and blue.
type colourPlanes [3]plane

func (c *colourPlanes) at(i int) spectrum.RGB {
	return spectrum.RGB{R: c[0][i], G: c[1][i], B: c[2][i]}
}
func (c *colourPlanes) mean(i int) float32 { return (c[0][i] + c[1][i] + c[2][i]) * (1.0 / 3) }
func (c *colourPlanes) set(i int, x spectrum.RGB) {
	c[0][i], c[1][i], c[2][i] = x.R, x.G, x.B
}

// workspace has the threads, and the memory of the planes, which is used again and again.
type workspace struct {
	threads int
	planes  []plane
	used    int
}

// newPlane returns a plane of zeros.
func (w *workspace) newPlane(g grid) plane {
	size := g.stride()*(g.height+2*border) + lanes // convolve works in whole vectors
	if w.used == len(w.planes) {
		w.planes = append(w.planes, nil)
	}
	p := &w.planes[w.used]
	if w.used++; cap(*p) < size {
		*p = make(plane, size)
	} else {
		clear((*p)[:size])
	}
	return (*p)[:size]
}

func (w *workspace) newColour(g grid) colourPlanes {
	return colourPlanes{w.newPlane(g), w.newPlane(g), w.newPlane(g)}
}

// scratch returns a function that frees all the planes that are made until it is called.
func (w *workspace) scratch() (free func()) {
	used := w.used
	return func() { w.used = used }
}

// reset frees all planes.
func (w *workspace) reset() { w.used = 0 }

// eachRow visits the rows of a grid in parallel. A row's pixels have the indices from start up to end.
func (w *workspace) eachRow(g grid, visit func(y, start, end int)) {
	const rows = 16 // in a task
	parallel.For((g.height+rows-1)/rows, w.threads, func(_, task int) {
		for y := task * rows; y < min((task+1)*rows, g.height); y++ {
			visit(y, g.index(0, y), g.index(g.width, y))
		}
	})
}

// separable sets out, which may be p, to p convolved along both axes with an odd number of taps, step pixels apart.
func (w *workspace) separable(g grid, out, p plane, taps []float32, step int) {
	defer w.scratch()()
	across, reach := w.newPlane(g), len(taps)/2*step
	g.extend(p)
	w.eachRow(g, func(_, start, end int) { convolve(across[start:end], p[start-reach:], taps, step) })
	g.extend(across)
	w.eachRow(g, func(_, start, end int) {
		convolve(out[start:end], across[start-reach*g.stride():], taps, step*g.stride())
	})
	g.extend(out)
}

// blur sets out, which may be p, to p under a Gaussian with a deviation of sigma pixels.
func (w *workspace) blur(g grid, out, p plane, sigma float32) {
	w.separable(g, out, p, gaussian(sigma), 1)
}

// gaussian returns taps that add up to one, and reach no further than the border.
func gaussian(sigma float32) []float32 {
	reach := min(int(2.2*sigma)+1, border)
	taps := make([]float32, 2*reach+1)
	var sum float32
	for k := range taps {
		x := float32(k-reach) / sigma
		taps[k] = geom.Exp(-x * x / 2)
		sum += taps[k]
	}
	for k := range taps {
		taps[k] /= sum
	}
	return taps
}

// positive returns x, or zero if x is negative.
func positive(x float32) float32 { return geom.Select(x, 0, x) }

func square(x float32) float32 { return x * x }

// darkest is added to a brightness that something is taken relative to, in units of the typical
// radiance. Errors in a nearly black pixel are invisible, however large they are beside its value.
const darkest = 0.3
