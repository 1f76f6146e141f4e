// Package nanovdb reads grids of floats from NanoVDB files (Museth 2021), of
// version 32 of the format, plain or compressed with zip.
//
// The sparse tree becomes a dense [model.Grid] over the box of its active voxels.
// Negative values, and those that are not finite, become zero.
package nanovdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// File is the index of the grids in a file.
type File struct{ entries []entry }

// entry is a grid as it is stored.
type entry struct {
	metadata
	name string
	data []byte
}

// A file is a series of segments. Each is a header, then the metadata and name of each of its grids, and then those grids.
type header struct {
	Magic   [8]byte
	Version uint32
	Grids   uint16
	Codec   uint16
}

type metadata struct {
	GridSize, StoredSize uint64
	_                    [16]byte
	Type, Class          uint32
	_                    [96]byte
	NameSize             uint32
	_                    [28]byte
	Codec                uint16
	_                    [6]byte
}

var errTruncated = errors.New("the NanoVDB file is truncated")

// Open reads the index of a file, and keeps its data.
func Open(data []byte) (*File, error) {
	f := new(File)
	for first := true; first || len(data) > 0; first = false {
		var h header
		n, err := binary.Decode(data, binary.LittleEndian, &h)
		switch magic, major := string(h.Magic[:]), h.Version>>21; {
		case err != nil:
			return nil, errTruncated
		case magic != "NanoVDB0" && magic != "NanoVDB2":
			return nil, errors.New("this is not a NanoVDB file; nanovdb_convert makes one from an OpenVDB file")
		case major != 32:
			return nil, fmt.Errorf("version %d of the NanoVDB format is not supported, only 32", major)
		}
		if data, err = f.addSegment(data[n:], int(h.Grids)); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *File) addSegment(data []byte, grids int) (rest []byte, err error) {
	first := len(f.entries)
	for range grids {
		var e entry
		n, err := binary.Decode(data, binary.LittleEndian, &e.metadata)
		if err != nil || int64(e.NameSize) > int64(len(data)-n) {
			return nil, errTruncated
		}
		e.name, data = string(bytes.TrimRight(data[n:][:e.NameSize], "\x00")), data[n+int(e.NameSize):]
		f.entries = append(f.entries, e)
	}
	for i := first; i < len(f.entries); i++ {
		e := &f.entries[i]
		if e.StoredSize > uint64(len(data)) {
			return nil, errTruncated
		}
		e.data, data = data[:e.StoredSize], data[e.StoredSize:]
	}
	return data, nil
}

// Names returns the names of the grids.
func (f *File) Names() (names []string) {
	for _, e := range f.entries {
		names = append(names, e.name)
	}
	return names
}

// Density returns the named grid, placed in the file's own world. It may have up to maxVoxels.
func (f *File) Density(name string, maxVoxels int) (*model.Grid, error) {
	const floats, unknownClass, fogVolume = 1, 0, 2
	i := slices.Index(f.Names(), name)
	if i < 0 {
		return nil, fmt.Errorf("there is no grid %q, only %.40q", name, f.Names())
	}
	e := &f.entries[i]
	switch {
	case e.Type != floats:
		return nil, fmt.Errorf("grid %q does not hold 32-bit floats, and other types are not supported", name)
	case e.Class != fogVolume && e.Class != unknownClass:
		return nil, fmt.Errorf("grid %q is not a fog volume", name)
	}
	data, err := e.expand()
	if err != nil {
		return nil, fmt.Errorf("grid %q: %w", name, err)
	}
	grid, err := densify(data, maxVoxels)
	if err != nil {
		return nil, fmt.Errorf("grid %q: %w", name, err)
	}
	return grid, nil
}

func (e *entry) expand() ([]byte, error) {
	const plain, zip, sizeBytes, maxExpanded = 0, 1, 8, 1 << 31
	switch {
	case e.Codec == plain:
		return e.data, nil
	case e.Codec != zip:
		return nil, errors.New("compression by Blosc is not supported; write the file plain or with zip")
	case e.GridSize > maxExpanded:
		return nil, fmt.Errorf("it expands to more than the limit of %d bytes", uint64(maxExpanded))
	}
	var expanded bytes.Buffer // which grows only as far as the data really goes
	r, err := zlib.NewReader(bytes.NewReader(e.data[min(sizeBytes, len(e.data)):]))
	if err == nil {
		_, err = expanded.ReadFrom(io.LimitReader(r, int64(e.GridSize)+1))
	}
	if err != nil {
		return nil, fmt.Errorf("damaged zip data: %w", err)
	}
	return expanded.Bytes(), nil
}
