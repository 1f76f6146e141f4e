package film

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Save writes the film's scale, and then each layer with a block for each row. The
// bytes do not depend on the number of writers, none of which may be at work.
func (f *Film) Save(w io.Writer) error {
	if err := checkpoint.WriteFloats(w, []float32{f.scale}); err != nil {
		return err
	}
	var block []byte
	row := make([]cell, f.width)
	for _, layer := range []*sums{f.samples, f.splats} {
		for y := range f.height {
			block = layer.appendRow(block[:0], y, row)
			if err := checkpoint.WriteBlock(w, block); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendRow appends a row's fine cells, and then its coarse ones if it has any.
func (s *sums) appendRow(block []byte, y int, scratch []cell) []byte {
	copy(scratch, s.fine[0][y*s.width:])
	for _, cells := range s.fine[1:] {
		for x := range scratch {
			scratch[x].add(cells[y*s.width+x])
		}
	}
	block = appendCells(block, scratch)
	if coarse := s.coarse[y].Load(); coarse != nil {
		block = appendCells(block, *coarse)
	}
	return block
}

func appendCells(block []byte, cells []cell) []byte {
	for i := range cells {
		for _, sum := range &cells[i] {
			block = binary.AppendVarint(block, sum)
		}
	}
	return block
}

func (c *cell) add(d cell) { *c = cell{c[0] + d[0], c[1] + d[1], c[2] + d[2], c[3] + d[3]} }

// Add adds a saved film of the same layout. If f is empty it takes on the other's
// scale, and becomes an exact copy.
func (f *Film) Add(r io.Reader, empty bool) error {
	saved, err := checkpoint.ReadFloats(r, 1)
	if err != nil {
		return err
	}
	scale := saved[0]
	if !(scale > 0 && scale <= math.MaxFloat32) {
		return fmt.Errorf("the scale is %v", scale)
	}
	if empty {
		f.scale, f.quantum = scale, 1/float64(scale)
	}
	var block []byte
	var cells []cell
	for _, layer := range []*sums{f.samples, f.splats} {
		for y := range f.height {
			if block, err = checkpoint.ReadBlock(r, block); err == nil {
				cells, err = parseRow(cells[:0], block, f.width)
			}
			if err != nil {
				return fmt.Errorf("row %d: %w", y, err)
			}
			if scale != f.scale {
				cells = rescale(cells, f.width, float64(f.scale)/float64(scale))
			}
			layer.addCells(y, cells[:f.width], cells[f.width:])
		}
	}
	return nil
}

// parseRow appends the cells that appendRow wrote.
func parseRow(cells []cell, block []byte, width int) ([]cell, error) {
	for len(block) > 0 && len(cells) < 2*width {
		var c cell
		for i := range c {
			sum, n := binary.Varint(block)
			if n <= 0 {
				return nil, errors.New("a sum is malformed")
			}
			c[i], block = sum, block[n:]
		}
		cells = append(cells, c)
	}
	if len(block) > 0 || len(cells) != width && len(cells) != 2*width {
		return nil, fmt.Errorf("it is not %d pixels wide", width)
	}
	return cells, nil
}

// rescale multiplies the colours of a parsed row. Films of one scene differ in
// scale when they come from other releases, or processors that round otherwise.
func rescale(cells []cell, width int, ratio float64) []cell {
	cells = slices.Concat(cells, make([]cell, 2*width-len(cells)))
	for x := range width {
		fine, coarse := &cells[x], &cells[width+x]
		for i := range 3 {
			units, rest := math.Modf((float64(fine[i])/coarseUnit + float64(coarse[i])) * ratio)
			fine[i], coarse[i] = int64(rest*coarseUnit), int64(units)
		}
	}
	return cells
}

func (s *sums) addCells(y int, fine, coarse []cell) {
	for x, c := range fine {
		s.fine[0][y*s.width+x].add(c)
	}
	if len(coarse) > 0 && s.coarse[y].Load() == nil {
		s.coarse[y].Store(new(make([]cell, s.width)))
	}
	for x, c := range coarse {
		(*s.coarse[y].Load())[x].add(c)
	}
}
