package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// neighbour returns a pixel of a latitude-longitude map, or one just outside it.
// The map wraps round in longitude, and its first and last rows go on to the poles.
func neighbour(m *model.SkyMap, x, y int) spectrum.RGB {
	switch {
	case x < 0:
		x = m.Width - 1
	case x >= m.Width:
		x = 0
	}
	return m.Pixels[min(max(y, 0), m.Height-1)*m.Width+x]
}

// interpolate returns the bilinear radiance at a point of the unit square, which lies in the pixel (x, y).
func interpolate(m *model.SkyMap, p geom.Vec2, x, y int) spectrum.RGB {
	x1, tx := nearerNeighbour(p.X*float32(m.Width), x)
	y1, ty := nearerNeighbour(p.Y*float32(m.Height), y)
	row := func(y int) spectrum.RGB { return neighbour(m, x, y).Scale(1 - tx).Add(neighbour(m, x1, y).Scale(tx)) }
	return row(y).Scale(1 - ty).Add(row(y1).Scale(ty))
}

// nearerNeighbour returns the cell next to cell i on the side of a position within it, and its weight.
func nearerNeighbour(position float32, i int) (next int, weight float32) {
	offset := position - float32(i) - 0.5
	if offset < 0 {
		return i - 1, min(-offset, 0.5)
	}
	return i + 1, min(offset, 0.5)
}

// meanOverPixel returns the mean radiance over a pixel and its channels. With interpolation
// that includes its neighbours' light, so a density in proportion to it misses none.
func meanOverPixel(m *model.SkyMap, x, y int) (mean float32) {
	if !m.Bilinear {
		return m.Pixels[y*m.Width+x].Mean()
	}
	weights := [3]float32{1.0 / 8, 6.0 / 8, 1.0 / 8} // the integrals of a tent over its own cell and the two beside it
	for j, wy := range weights {
		for i, wx := range weights {
			mean += wx * wy * neighbour(m, x+i-1, y+j-1).Mean()
		}
	}
	return mean
}
