package path

import (
	"github.com/metrolight/metrolight/internal/geom"
	"github.com/metrolight/metrolight/internal/piecewise"
	"github.com/metrolight/metrolight/internal/sobol"
)

// FocusSide is the number of a Focus's cells along each side of the unit square.
const FocusSide = 16

// Focus sends more light subpaths where they have been worth the most: at the
// glass and not at the ground around it. It is a density for each pair of numbers
// that starts a subpath, its direction and its position.
//
// It changes how often Sample tries each path, as roulette does, and so is part
// of a contribution's Rate. It leaves the weights of strategies alone.
type Focus [2]*piecewise.Square

// FocusCells says, for each density of a Focus, which cell a subpath started in.
type FocusCells [2]uint16

var focusLanes = [2]int{laneDirection, laneLight}

// warp turns the uniform numbers of a light subpath's first block into focused ones.
func (f *Focus) warp(numbers *sobol.Block) {
	for i, lane := range focusLanes {
		if f[i] != nil {
			p, _, _ := f[i].Sample(geom.Vec2{X: numbers[lane], Y: numbers[lane+1]})
			numbers[lane], numbers[lane+1] = p.X, p.Y
		}
	}
}

// locate returns the cells of a subpath's direction and position, and the density there.
func (f *Focus) locate(points [2]geom.Vec2) (cells FocusCells, density float32) {
	density = 1
	for i, p := range points {
		x, y := int(p.X*FocusSide), int(p.Y*FocusSide)
		if cells[i] = uint16(y*FocusSide + x); f[i] != nil {
			density *= f[i].Density(x, y)
		}
	}
	return cells, density
}
