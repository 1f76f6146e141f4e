// Package exr reads and writes OpenEXR files, after the Academy Software
// Foundation's "OpenEXR File Layout" and "Technical Introduction to OpenEXR".
//
// A file is a header of named attributes, a table of offsets, and chunks. A
// chunk is a block of pixels, either a few scanlines or a tile, compressed on
// its own. Unpacked, it holds its rows from the top, and each row holds all the
// samples of one channel, then of the next, in the header's order.
package exr

import (
	"encoding/binary"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

const (
	// Format names the format in errors.
	Format fault.Format = "OpenEXR"
	// Signature is what every file starts with.
	Signature = "\x76\x2f\x31\x01"
)

// The word after the signature holds the version and flags.
const (
	version       = 2
	versionMask   = 0xff
	flagTiled     = 1 << 9
	flagLongNames = 1 << 10
	flagDeep      = 1 << 11
	flagMultiPart = 1 << 12
)

// le is the byte order of the whole format.
var le = binary.LittleEndian

// A sampleType is the way in which a channel stores numbers.
type sampleType int

const (
	uintSample sampleType = iota
	halfSample
	floatSample
)

// size returns the bytes in a sample.
func (t sampleType) size() int {
	if t == halfSample {
		return 2
	}
	return 4
}
