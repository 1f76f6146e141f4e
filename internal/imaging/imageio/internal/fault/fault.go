// Package fault holds the kinds of error and the size limits that all image
// decoders share.
package fault

import (
	"errors"
	"fmt"
)

// Every error from a decoder wraps one of these.
var (
	ErrMalformed   = errors.New("malformed")
	ErrUnsupported = errors.New("unsupported")
)

// The largest image that is decoded.
const (
	maxSide   = 1 << 16
	maxPixels = 1 << 28
)

// DeflateRatio bounds how much deflate can expand: two bits can stand for a match of 258 bytes.
const DeflateRatio = 1032

// A Format is the name of a file format, as errors give it.
type Format string

// Malformed returns an error for a file that breaks the format's rules.
func (f Format) Malformed(cause string, args ...any) error {
	return fmt.Errorf("%w %s: %w", ErrMalformed, f, fmt.Errorf(cause, args...))
}

// MalformedAt is Malformed with the offset of the trouble in the file.
func (f Format) MalformedAt(offset int, cause string, args ...any) error {
	return f.Malformed("at byte %d: %w", offset, fmt.Errorf(cause, args...))
}

// Unsupported returns an error for a feature of the format that is not read.
func (f Format) Unsupported(feature string, args ...any) error {
	return fmt.Errorf("%w %s: %w", ErrUnsupported, f, fmt.Errorf(feature, args...))
}

// CheckSize checks declared dimensions against the limits.
func (f Format) CheckSize(width, height int) error {
	if width <= 0 || height <= 0 {
		return f.Malformed("the size is %d×%d pixels", width, height)
	}
	if width > maxSide || height > maxSide || width*height > maxPixels {
		return f.Unsupported("%d×%d pixels; the limit is %d a side and %d in all", width, height, maxSide, maxPixels)
	}
	return nil
}

// CheckData checks declared dimensions against the limits, and against a number
// of bytes of which each can stand for at most pixelsPerByte pixels.
func (f Format) CheckData(width, height, bytes int, pixelsPerByte float64) error {
	if err := f.CheckSize(width, height); err != nil {
		return err
	}
	// Half a byte of slack absorbs the rounding of a ratio such as 1/3.
	if float64(width*height) > (float64(bytes)+0.5)*pixelsPerByte {
		return f.Malformed("truncated: %d bytes cannot hold %d×%d pixels", bytes, width, height)
	}
	return nil
}
