package bsdf

// exactCoats is the number of roughnesses of one kind of coat that get responses of their own.
const exactCoats = 32

// CoatBudget bounds the time that a scene's coats take to make. A response
// takes milliseconds, so once a kind of coat has had many roughnesses, any
// further one is interpolated on the grid that serves textures.
//
// The zero CoatBudget is ready to use, by one goroutine at a time.
type CoatBudget struct {
	kinds    map[layer]*coatKind // by all but their roughness
	exceeded bool
}

type coatKind struct {
	exact map[[2]float32]bool // the widths of the top and the base
	grid  [][]*response       // filled in only where it is used
}

// Exceeded reports whether a constant roughness has been interpolated.
func (b *CoatBudget) Exceeded() bool { return b.exceeded }

// spend returns the grid of responses for l, or nil if the widths may have their own.
func (b *CoatBudget) spend(l layer, topWidths, baseWidths []float32) [][]*response {
	widths := [2]float32{topWidths[len(topWidths)-1], baseWidths[len(baseWidths)-1]}
	if b == nil || max(widths[0], widths[1]) > 1 { // the grid ends at one
		return nil
	}
	if b.kinds == nil {
		b.kinds = map[layer]*coatKind{}
	}
	if b.kinds[l] == nil {
		b.kinds[l] = &coatKind{exact: map[[2]float32]bool{}}
	}
	k := b.kinds[l]
	if k.exact[widths] || len(k.exact) < exactCoats {
		k.exact[widths] = true
		return nil
	}
	b.exceeded = true
	k.fill(l, topWidths, baseWidths)
	return k.grid
}

// fill works out the responses of the grid that lie around the given widths.
func (k *coatKind) fill(l layer, topWidths, baseWidths []float32) {
	grid, columns := alphaGrid(), 1
	if l.metallic {
		columns = gridSize
	}
	for len(k.grid) < gridSize {
		k.grid = append(k.grid, make([]*response, columns))
	}
	around := func(widths []float32, n int) (first, last int) {
		first, _ = gridPosition(widths[0], n)
		last, t := gridPosition(widths[len(widths)-1], n)
		if t > 0 {
			last++
		}
		return first, last
	}
	firstRow, lastRow := around(topWidths, gridSize)
	first, last := around(baseWidths, columns)
	for i, row := range l.responses(grid[firstRow:lastRow+1], grid[first:last+1]) {
		copy(k.grid[firstRow+i][first:], row)
	}
}
