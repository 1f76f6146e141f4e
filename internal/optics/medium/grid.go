package medium

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// grid is a trilinear density. Its samples lie at the whole coordinates of its
// own space, from 1 to size, inside a border of zeros.
type grid struct {
	toGrid       geom.Transform
	size, stride [3]int
	density      []float32
	margin       float32 // how far beyond the outermost samples it reaches

	// Cells are grouped in blocks, so that rays can stride over empty space.
	lastBlock [3]int
	occupied  []bool // nil if all are
}

const blockSide = 8 // in cells

func newGrid(m *model.Grid) *grid {
	g := &grid{size: [3]int{m.NX, m.NY, m.NZ}, stride: [3]int{1, m.NX + 2, (m.NX + 2) * (m.NY + 2)}, margin: 0.5}
	if m.AtCorners {
		g.margin = 0
	}
	g.density = make([]float32, g.stride[2]*(m.NZ+2))
	for row := range m.NY * m.NZ {
		samples := g.density[g.rowStart(row):][:m.NX]
		if m.Absorption == nil && m.Scattering == nil {
			copy(samples, m.Density[row*m.NX:])
			continue
		}
		for x := range samples {
			samples[x] = sizeOf(m.Absorption, row*m.NX+x) + sizeOf(m.Scattering, row*m.NX+x)
		}
	}
	toCube, _ := m.ToWorld.Inverse()
	extent := func(samples int) float32 { return float32(samples-1) + 2*g.margin }
	fromCube := geom.FromColumns(geom.Vec{X: extent(m.NX)}, geom.Vec{Y: extent(m.NY)}, geom.Vec{Z: extent(m.NZ)}, geom.V(1, 1, 1).Scale(1-g.margin))
	g.toGrid = fromCube.Mul(toCube)
	return g
}

// sizeOf returns the largest channel of one of a grid's colours.
func sizeOf(colours []spectrum.RGB, i int) float32 {
	if colours == nil {
		return 1
	}
	return colours[i].Max()
}

// index returns where the sample at the lowest corner of a cell is.
func (g *grid) index(x, y, z int) int { return x + y*g.stride[1] + z*g.stride[2] }

// rowStart returns where one of the model's rows of samples is.
func (g *grid) rowStart(row int) int { return g.index(1, row%g.size[1]+1, row/g.size[1]+1) }

// locate returns the cell that holds a point of the world, and where in it the point is. It reports false beyond the border.
func (g *grid) locate(p geom.Vec) (cell [3]int, within geom.Vec, ok bool) {
	p = g.toGrid.Point(p)
	for axis, size := range g.size {
		x := p.Axis(axis)
		if !(x >= 0 && x < float32(size+1)) {
			return cell, within, false
		}
		cell[axis] = min(int(x), size)
	}
	return cell, p.Sub(geom.V(float32(cell[0]), float32(cell[1]), float32(cell[2]))), true
}

// at returns the density at a point of the world.
func (g *grid) at(p geom.Vec) float32 {
	cell, _, ok := g.locate(p)
	if !ok {
		return 0
	}
	return max(g.along(cell, g.toGrid.Point(p), geom.Vec{}).c0, 0)
}

func (g *grid) findOccupied() {
	g.lastBlock = [3]int{g.size[0] / blockSide, g.size[1] / blockSide, g.size[2] / blockSide}
	g.occupied = make([]bool, g.blockIndex(g.lastBlock)+1)
	for z := range g.lastBlock[2] + 1 {
		for y := range g.lastBlock[1] + 1 {
			for x := range g.lastBlock[0] + 1 {
				g.occupied[g.blockIndex([3]int{x, y, z})] = g.hasDensity(x*blockSide, y*blockSide, z*blockSide)
			}
		}
	}
	if !slices.Contains(g.occupied, false) {
		g.occupied = nil
	}
}

func (g *grid) blockIndex(block [3]int) int {
	return (block[2]*(g.lastBlock[1]+1)+block[1])*(g.lastBlock[0]+1) + block[0]
}

// hasDensity looks at the samples of the block that starts at a cell, with those on its far walls.
func (g *grid) hasDensity(x, y, z int) bool {
	for k := z; k <= min(z+blockSide, g.size[2]); k++ {
		for j := y; j <= min(y+blockSide, g.size[1]); j++ {
			if row := g.density[j*g.stride[1]+k*g.stride[2]:]; slices.ContainsFunc(row[x:min(x+blockSide, g.size[0])+1], isPositive) {
				return true
			}
		}
	}
	return false
}

func isPositive(x float32) bool { return x > 0 }

// cross is [Medium.Cross], or [Medium.CrossColours] if colours is not nil. It walks the blocks, and the cells of each run of occupied ones.
func (g *grid) cross(origin, dir geom.Vec, far, column float32, colours *colourCrossing) Crossing {
	result := Crossing{Distance: far}
	o, d := g.toGrid.Point(origin), g.toGrid.Vector(dir)
	enter, leave := g.clip(o, d, far)
	if !(enter < leave) {
		return result
	}
	from := enter // where the present run starts
	if g.occupied != nil {
		var blocks walk
		blocks.start(o.AddScaled(d, enter).Scale(1.0/blockSide), d.Scale(1.0/blockSide), g.lastBlock)
		for t, inside := enter, true; inside && t < leave; result.Cells++ {
			empty := !g.occupied[g.blockIndex(blocks.cell)]
			if empty && g.crossCells(&result, o, d, from, t, column, colours) {
				return result
			}
			var end float32
			end, inside = blocks.advance()
			if t = geom.Clamp(enter+end, t, leave); empty {
				from = t
			}
		}
	}
	g.crossCells(&result, o, d, from, leave, column, colours)
	return result
}

// crossCells adds a stretch of a ray to result, and reports whether that has
// reached the column. In each cell between samples, the density along the ray is a cubic.
func (g *grid) crossCells(result *Crossing, o, d geom.Vec, enter, leave, column float32, colours *colourCrossing) bool {
	o, leave = o.AddScaled(d, enter), leave-enter
	if !(leave > 0) {
		return false
	}
	if colours != nil {
		return colours.crossCells(result, o, d, enter, leave, column)
	}
	var cells walk
	cells.start(o, d, g.size)
	for t, inside := float32(0), true; inside && t < leave; {
		cell := cells.cell
		var end float32
		end, inside = cells.advance()
		end = geom.Clamp(end, t, leave)
		density := g.along(cell, o.AddScaled(d, t), d.Scale(end-t))
		result.Cells++
		if inCell := density.integral(1) * (end - t); result.Column+inCell > column {
			x := density.invertIntegral((column - result.Column) / (end - t))
			*result = Crossing{enter + geom.Lerp(x, t, end), column, max(density.at(x), 1e-20), result.Cells}
			return true
		} else if inCell > 0 {
			result.Column += inCell
		}
		t = end
	}
	return false
}

// clip returns the part of a ray, in the grid's space, that lies inside it.
func (g *grid) clip(o, d geom.Vec, far float32) (enter, leave float32) {
	leave = far
	for axis, size := range g.size {
		inverse := 1 / geom.CopySign(geom.Abs(d.Axis(axis))+1e-30, d.Axis(axis))
		a, b := (1-g.margin-o.Axis(axis))*inverse, (float32(size)+g.margin-o.Axis(axis))*inverse
		enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
	}
	return enter, leave
}

// along returns the density at from + x·span, for x in [0, 1], within one cell.
func (g *grid) along(cell [3]int, from, span geom.Vec) cubic {
	from = from.Sub(geom.V(float32(cell[0]), float32(cell[1]), float32(cell[2])))
	corner := g.index(cell[0], cell[1], cell[2])
	edge := func(offset int) cubic {
		return linear(g.density[corner+offset], g.density[corner+offset+1], from.X, span.X)
	}
	front := edge(0).blend(edge(g.stride[1]), from.Y, span.Y)
	back := edge(g.stride[2]).blend(edge(g.stride[1]+g.stride[2]), from.Y, span.Y)
	return front.blend(back, from.Z, span.Z)
}
