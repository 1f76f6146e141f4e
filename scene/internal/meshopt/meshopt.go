// Package meshopt decodes the buffer views of KHR_meshopt_compression, and of
// EXT_meshopt_compression, whose streams are a subset of those.
//
// It follows appendices A and B of the extension's specification.
package meshopt

import (
	"errors"
	"fmt"
)

// Layout says what a stream holds. Its fields are those of the extension's JSON object.
type Layout struct {
	Count      int    `json:"count"`
	ByteStride int    `json:"byteStride"`
	Mode       string `json:"mode"`
	Filter     string `json:"filter"`
}

// maxRatio bounds how far a stream can expand. The most that any mode reaches
// is 256 constant elements for two bits of each of their bytes.
const maxRatio = 1024

var (
	errShort = errors.New("it ends too soon")
	errLong  = errors.New("it holds more than its count says")
)

// Decode returns the Count × ByteStride bytes that a stream stands for.
func Decode(data []byte, l Layout) ([]byte, error) {
	decode, err := l.decoder()
	if err != nil {
		return nil, err
	}
	filter, err := l.filter()
	if err != nil {
		return nil, err
	}
	if l.Count < 1 || int64(l.Count) > maxRatio*int64(len(data))/int64(l.ByteStride) {
		return nil, fmt.Errorf("%d bytes of meshopt data cannot hold %d elements", len(data), l.Count)
	}
	out := make([]byte, l.Count*l.ByteStride)
	if err := decode(out, data, l.ByteStride); err != nil {
		return nil, fmt.Errorf("the meshopt data is damaged: %w", err)
	}
	filter(out, l.ByteStride)
	return out, nil
}

// A decoder fills out from a stream that is not empty.
type decoder func(out, data []byte, stride int) error

func (l Layout) decoder() (decoder, error) {
	decode, fits := decodeIndices, l.ByteStride == 2 || l.ByteStride == 4
	switch l.Mode {
	case "ATTRIBUTES":
		decode, fits = decodeAttributes, l.ByteStride > 0 && l.ByteStride <= 256 && l.ByteStride%4 == 0
	case "TRIANGLES":
		decode, fits = decodeTriangles, fits && l.Count%3 == 0
	case "INDICES":
	default:
		return nil, fmt.Errorf("the meshopt mode %q is not known", l.Mode)
	}
	if !fits {
		return nil, fmt.Errorf("the meshopt mode %s cannot have %d elements of %d bytes", l.Mode, l.Count, l.ByteStride)
	}
	return decode, nil
}

func errHeader(first byte) error {
	return fmt.Errorf("it starts with the byte %#02x, which is no version of its mode", first)
}

// unzigzag recovers a difference that has its sign in the lowest bit.
func unzigzag[T uint8 | uint16 | uint32](v T) T { return v>>1 ^ -(v & 1) }
