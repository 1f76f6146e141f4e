package medium

import (
	"runtime"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// colours is a spectrum at each sample of a grid. It is the spectra that are interpolated, and not their colours.
type colours struct {
	samples []spectrum.Compact // laid out as the grid's densities are; nil if it is uniform
	uniform float32
}

// newColours returns scale times the given colours, which may be nil for white.
func newColours(g *grid, given []spectrum.RGB, scale float32) colours {
	if given == nil {
		return colours{uniform: scale}
	}
	c := colours{samples: make([]spectrum.Compact, len(g.density))}
	parallel.For(g.size[1]*g.size[2], runtime.GOMAXPROCS(0), func(_, row int) {
		samples := c.samples[g.rowStart(row):]
		for x, colour := range given[row*g.size[0]:][:g.size[0]] {
			samples[x] = spectrum.NewCompact(colour.Scale(scale))
		}
	})
	return c
}

// corners is the spectra at the corners of a cell, with x varying fastest.
type corners [8]spectrum.Sampled

// load sets the spectra at the corners of a cell.
func (c *colours) load(to *corners, g *grid, cell [3]int, w spectrum.Wavelengths) {
	first := g.index(cell[0], cell[1], cell[2])
	for k := range to {
		if c.samples == nil {
			to[k].Fill(c.uniform)
		} else {
			c.samples[first+k&1+k>>1&1*g.stride[1]+k>>2*g.stride[2]].Sample(&to[k], w)
		}
	}
}

// addTo adds a weighted sum of the corners to s.
func (c *corners) addTo(s *spectrum.Sampled, weights *[8]float32) {
	for k := range c {
		s.AddScaled(&c[k], weights[k])
	}
}

// at sets out to the spectrum at a point of the world.
func (c *colours) at(out *spectrum.Sampled, g *grid, p geom.Vec, w spectrum.Wavelengths) {
	*out = spectrum.Sampled{}
	if cell, within, ok := g.locate(p); ok {
		var spectra corners
		var weights [8]float32
		c.load(&spectra, g, cell, w)
		addTrilinear(&weights, within, 1)
		spectra.addTo(out, &weights)
	}
}

// addTrilinear adds scale times the weight of each corner at a point of a cell.
func addTrilinear(weights *[8]float32, p geom.Vec, scale float32) {
	front, back := (1-p.Z)*scale, p.Z*scale
	for k, xy := range [4]float32{(1 - p.X) * (1 - p.Y), p.X * (1 - p.Y), (1 - p.X) * p.Y, p.X * p.Y} {
		weights[k] += xy * front
		weights[k+4] += xy * back
	}
}

// integrateTrilinear returns the integral of each corner's weight along a stretch of some length.
// Each is a cubic, so Gauss's rule of two points is exact.
func integrateTrilinear(from, span geom.Vec, length float32) (weights [8]float32) {
	const offset = 0.28867513 // 1/√12
	addTrilinear(&weights, from.AddScaled(span, 0.5-offset), length/2)
	addTrilinear(&weights, from.AddScaled(span, 0.5+offset), length/2)
	return weights
}

// colourCrossing is what a ray needs to cross a grid of colours, and what it has crossed.
type colourCrossing struct {
	medium      *Medium
	wavelengths spectrum.Wavelengths
	depth       *OpticalDepth
}

// crossCell adds a stretch of some length within one cell, but no more of it than makes up the given
// column. It returns the column that it crossed, and, if that was all, at what fraction of the stretch and what density.
func (c *colourCrossing) crossCell(cell [3]int, from, span geom.Vec, length, column float32) (crossed, fraction, density float32) {
	m, hero := c.medium, c.wavelengths.Hero%spectrum.Lanes
	from = from.Sub(geom.V(float32(cell[0]), float32(cell[1]), float32(cell[2])))
	weights := integrateTrilinear(from, span, length)
	var spectra corners
	m.scatteringColours.load(&spectra, m.grid, cell, c.wavelengths)
	for k := range spectra {
		crossed += spectra[k][hero] * weights[k]
	}
	if crossed > column {
		edge := func(k int) cubic { return linear(spectra[k][hero], spectra[k+1][hero], from.X, span.X) }
		along := edge(0).blend(edge(2), from.Y, span.Y).blend(edge(4).blend(edge(6), from.Y, span.Y), from.Z, span.Z)
		fraction = along.invertIntegral(column / length)
		crossed, density = column, max(along.at(fraction), 1e-20)
		weights = integrateTrilinear(from, span.Scale(fraction), length*fraction)
	}
	spectra.addTo(&c.depth.Scattering, &weights)
	m.absorptionColours.load(&spectra, m.grid, cell, c.wavelengths)
	spectra.addTo(&c.depth.Absorption, &weights)
	return max(crossed, 0), fraction, density
}

// crossCells is [grid.crossCells] for a grid of colours.
func (c *colourCrossing) crossCells(result *Crossing, o, d geom.Vec, enter, length, column float32) bool {
	var cells walk
	cells.start(o, d, c.medium.grid.size)
	for t, inside := float32(0), true; inside && t < length; {
		cell := cells.cell
		var end float32
		end, inside = cells.advance()
		end = geom.Clamp(end, t, length)
		crossed, fraction, density := c.crossCell(cell, o.AddScaled(d, t), d.Scale(end-t), end-t, max(column-result.Column, 0))
		result.Column, result.Cells = result.Column+crossed, result.Cells+colourCellCost
		if density > 0 {
			result.Distance, result.Density = enter+geom.Lerp(fraction, t, end), density
			return true
		}
		t = end
	}
	return false
}

// colourCellCost is about how many cells of a plain grid could be crossed in the time of one with colours.
const colourCellCost = 5

// IsColoured reports whether the medium's spectra vary from place to place. Then its
// Scattering is one, and a column is the optical depth of scattering at the hero wavelength.
func (m *Medium) IsColoured() bool { return m.coloured }

// CrossColours is Cross for a medium that IsColoured. It adds what the ray has crossed to depth.
func (m *Medium) CrossColours(depth *OpticalDepth, origin, dir geom.Vec, far, column float32, w spectrum.Wavelengths) Crossing {
	return m.grid.cross(origin, dir, far, column, &colourCrossing{m, w, depth})
}

// ScatteringAt sets out to a spectrum that is in proportion to the scattering coefficient at a point.
// If the medium IsColoured, it is that coefficient.
func (m *Medium) ScatteringAt(out *spectrum.Sampled, p geom.Vec, w spectrum.Wavelengths) {
	if m.coloured {
		m.scatteringColours.at(out, m.grid, p, w)
	} else {
		*out = *m.Scattering.At(w)
	}
}
