// Package jpeg decodes the JPEG files (ITU-T T.81) that the standard library
// refuses: progressive ones with restart markers, those with unusual sampling
// factors or no Huffman tables, and damaged ones.
//
// It gathers the coefficients of all scans, and only then makes pixels, so that
// whatever came before a fault counts. After a fault in a scan it takes up again
// at the next restart marker, or else at the next scan.
package jpeg

import (
	"bytes"
	"cmp"
	"encoding/binary"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

// Format is the name that errors give.
const Format fault.Format = "JPEG"

// PixelsPerByte is the most that the format can pack: a block of 64 pixels takes at least a bit.
const PixelsPerByte = 64 * 8

// Picture is a decoded file.
type Picture struct {
	Width, Height, Channels int     // grey or RGB
	Bytes                   []uint8 // top row first
	Damage                  error   // the first fault that was forgiven, or nil
}

// The markers, each of which follows a byte of 0xff.
const (
	baselineFrame    = 0xc0
	extendedFrame    = 0xc1
	progressiveFrame = 0xc2
	huffmanTables    = 0xc4
	lastFrame        = 0xcf
	firstRestart     = 0xd0
	lastRestart      = 0xd7
	startOfImage     = 0xd8
	endOfImage       = 0xd9
	startOfScan      = 0xda
	quantisers       = 0xdb
	restartInterval  = 0xdd
	jfifHeader       = 0xe0
	adobeHeader      = 0xee
)

// maxScans bounds the work, since a scan of a few bytes can visit every block. Encoders write about ten.
const maxScans = 256

type decoder struct {
	data   []byte
	at     int
	damage error

	frame
	quantisers [4]*[blockSize]uint16 // in zigzag order
	tables     [2][4]*huffman        // for DC and for AC
	interval   int                   // the units between restart markers, or zero
	scans      int

	isJFIF    bool
	transform *uint8 // of colours, by Adobe's header
}

// Decode reads a file that starts with JPEG's signature.
func Decode(data []byte) (*Picture, error) {
	d := &decoder{data: data, at: 2, tables: standardTables()}
	err := d.readSegments()
	if !d.hasPicture() {
		return nil, cmp.Or(err, d.damage, Format.Malformed("there is no picture in the file"))
	}
	d.forgive(err)
	for i := range d.components {
		if d.components[i].fillLostBlocks() {
			d.forgive(Format.Malformed("part of the picture is missing"))
		}
	}
	p := d.picture()
	p.Damage = d.damage
	return p, nil
}

func (d *decoder) forgive(damage error) { d.damage = cmp.Or(d.damage, damage) }

func (d *decoder) truncated() error { return Format.MalformedAt(len(d.data), "the file is truncated") }

// readSegments reads up to the end of the image, or to a fault that hides the rest.
func (d *decoder) readSegments() error {
	for {
		marker, found := d.findMarker()
		if !found {
			return Format.MalformedAt(len(d.data), "the file is truncated before its end marker")
		}
		d.at += 2
		if marker == endOfImage {
			return nil
		}
		if marker >= firstRestart && marker <= startOfImage { // these have no length
			continue
		}
		if len(d.data)-d.at < 2 {
			return d.truncated()
		}
		length := max(int(binary.BigEndian.Uint16(d.data[d.at:])), 2)
		if length > len(d.data)-d.at {
			return d.truncated()
		}
		body := d.data[d.at+2 : d.at+length]
		d.at += length
		if err := d.readSegment(marker, body); err != nil {
			return err
		}
	}
}

// findMarker goes to the next marker, and forgives anything on the way but its padding.
func (d *decoder) findMarker() (marker uint8, found bool) {
	for ; d.at+1 < len(d.data); d.at++ {
		switch first, second := d.data[d.at], d.data[d.at+1]; {
		case first == 0xff && second == 0xff:
		case first == 0xff && second >= baselineFrame:
			return second, true
		case d.damage == nil:
			d.damage = Format.MalformedAt(d.at, "there are stray bytes before a marker")
		}
	}
	return 0, false
}

func (d *decoder) readSegment(marker uint8, body []byte) error {
	const transformAt = 11
	switch {
	case marker == baselineFrame || marker == extendedFrame || marker == progressiveFrame:
		return d.readFrame(body, marker == progressiveFrame)
	case marker == huffmanTables:
		return readTables(body, &d.tables)
	case marker <= lastFrame:
		return Format.Unsupported("arithmetic, lossless or hierarchical coding")
	case marker == startOfScan:
		return d.readScan(body)
	case marker == quantisers:
		return d.readQuantisers(body)
	case marker == restartInterval && len(body) >= 2:
		d.interval = int(binary.BigEndian.Uint16(body))
	case marker == jfifHeader && bytes.HasPrefix(body, []byte("JFIF")):
		d.isJFIF = true
	case marker == adobeHeader && bytes.HasPrefix(body, []byte("Adobe")) && len(body) > transformAt:
		d.transform = &body[transformAt]
	}
	return nil
}

func (d *decoder) readQuantisers(body []byte) error {
	for len(body) > 0 {
		size, slot := 1+int(body[0]>>4), int(body[0]&15)
		if size > 2 || slot >= len(d.quantisers) || len(body) <= size*blockSize {
			return Format.Malformed("a quantisation table is damaged")
		}
		table := new([blockSize]uint16)
		for i, b := range body[1:][:size*blockSize] {
			table[i/size] = table[i/size]<<8 | uint16(b)
		}
		d.quantisers[slot], body = table, body[1+size*blockSize:]
	}
	return nil
}
