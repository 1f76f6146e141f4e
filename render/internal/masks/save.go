package masks

import (
	"fmt"
	"image"
	"io"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Save writes a block of the names, and one for each row of a picture of some width.
func (m *Mask) Save(w io.Writer, width int) error {
	if err := checkpoint.WriteJSON(w, &m.Names); err != nil {
		return err
	}
	return checkpoint.WriteRows(w, m.Values, cryptomatte.Channels*width)
}

// Load reads what Save wrote.
func Load(r io.Reader, size image.Point) (m *Mask, err error) {
	m = new(Mask)
	if err := checkpoint.ReadJSON(r, &m.Names); err != nil {
		return nil, fmt.Errorf("its names: %w", err)
	}
	m.Values, err = checkpoint.ReadRows(r, cryptomatte.Channels*size.X, size.Y)
	return m, err
}

// Skip passes over what Save wrote.
func Skip(r io.Reader, size image.Point) error { return checkpoint.SkipBlocks(r, 1+size.Y) }
