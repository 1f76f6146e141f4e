package checkpoint

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// WriteBlock writes data after its length. All of a header and a body is in blocks.
func WriteBlock(w io.Writer, data []byte) error {
	if err := binary.Write(w, le, uint32(len(data))); err != nil {
		return err
	}
	_, err := w.Write(data)
	return err
}

// ReadBlock returns the next block, in the memory of room if that is enough. It
// takes more only as data arrives, whatever length is declared.
func ReadBlock(r io.Reader, room []byte) ([]byte, error) {
	var length uint32
	data := bytes.NewBuffer(room[:0])
	err := binary.Read(r, le, &length)
	if err == nil {
		_, err = io.CopyN(data, r, int64(length))
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return data.Bytes(), err
}

// SkipBlocks passes over so many blocks.
func SkipBlocks(r io.Reader, count int) (err error) {
	var block []byte
	for ; count > 0 && err == nil; count-- {
		block, err = ReadBlock(r, block)
	}
	return err
}

// WriteJSON writes a block of JSON.
func WriteJSON[T any](w io.Writer, value *T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return WriteBlock(w, data)
}

// ReadJSON lays a block of JSON over value. Fields that only one of the two has are left alone.
func ReadJSON[T any](r io.Reader, value *T) error {
	data, err := ReadBlock(r, nil)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, value)
}

// WriteFloats writes a block of 32-bit floats.
func WriteFloats(w io.Writer, values []float32) error {
	data := make([]byte, 0, 4*len(values))
	for _, x := range values {
		data = le.AppendUint32(data, math.Float32bits(x))
	}
	return WriteBlock(w, data)
}

// ReadFiniteFloats is ReadFloats for numbers that may be neither NaN nor infinite.
func ReadFiniteFloats(r io.Reader, n int) ([]float32, error) {
	values, err := ReadFloats(r, n)
	for _, x := range values {
		if x-x != 0 {
			return nil, errors.New("a number is not finite")
		}
	}
	return values, err
}

// ReadFloats reads a block of n 32-bit floats.
func ReadFloats(r io.Reader, n int) ([]float32, error) {
	data, err := ReadBlock(r, nil)
	if err != nil {
		return nil, err
	}
	if len(data) != 4*n {
		return nil, fmt.Errorf("%d bytes are not %d numbers", len(data), n)
	}
	values := make([]float32, n)
	for i := range values {
		values[i] = math.Float32frombits(le.Uint32(data[4*i:]))
	}
	return values, nil
}

// WriteRows writes a block of floats for each row of some length.
func WriteRows(w io.Writer, values []float32, length int) error {
	for row := range slices.Chunk(values, length) {
		if err := WriteFloats(w, row); err != nil {
			return err
		}
	}
	return nil
}

// ReadRows reads what WriteRows wrote, which must be finite.
func ReadRows(r io.Reader, length, rows int) ([]float32, error) {
	values := make([]float32, 0, length*rows)
	for y := range rows {
		row, err := ReadFiniteFloats(r, length)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", y, err)
		}
		values = append(values, row...)
	}
	return values, nil
}
