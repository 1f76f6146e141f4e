// Package checkpoint reads and writes the files that hold a render between two
// rounds. docs/long-renders.md gives the format. A file is
//
//	signature, version, header, body, checksum
//
// A body is a [State], and then the films, which package picture writes in blocks.
package checkpoint

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

const (
	signature = atomicfile.CheckpointSignature
	version   = 2 // and all before it can be read

	prefixSize   = len(signature) + 4
	checksumSize = 4
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// Write replaces the file at path, atomically, and syncs it.
func Write(path string, h *Header, body func(io.Writer) error) error {
	return atomicfile.WriteCheckpoint(path, func(file io.Writer) error {
		sum := crc32.New(castagnoli)
		w := io.MultiWriter(file, sum)
		if _, err := w.Write(le.AppendUint32([]byte(signature), version)); err != nil {
			return err
		}
		if err := WriteJSON(w, h); err != nil {
			return err
		}
		if err := body(w); err != nil {
			return err
		}
		return binary.Write(file, le, sum.Sum32())
	})
}

// ErrDamaged is wrapped by the errors about a checkpoint that is not as it was written.
var ErrDamaged = errors.New("the checkpoint is damaged")

// Read checks the file at path from end to end, and only then shows its header to
// accept, and its body to load, which must read all of it. Errors name the file.
func Read(path string, accept func(*Header) error, load func(body io.Reader, version int) error) error {
	err := read(path, accept, load)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func read(path string, accept func(*Header) error, load func(io.Reader, int) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("not a regular file") // opening a pipe may never return
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	var h Header
	content, err := verify(file, &h)
	if err != nil {
		return err
	}

	r := bufio.NewReaderSize(content, 1<<16)
	if err := ReadJSON(r, &h); err != nil {
		return fmt.Errorf("%w: its header: %w", ErrDamaged, err)
	}
	if err := h.check(content.Size()); err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if err := accept(&h); err != nil {
		return err
	}
	if err := load(r, h.Version); err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if _, err := r.ReadByte(); err == nil {
		return fmt.Errorf("%w: it goes on after the film", ErrDamaged)
	}
	return nil
}

// verify returns what lies between a file's version and its checksum, if both are right. It notes the version in h.
func verify(file *os.File, h *Header) (*io.SectionReader, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	prefix, stored := make([]byte, prefixSize), make([]byte, checksumSize)
	n, err := file.ReadAt(prefix, 0)
	n = min(n, len(signature))
	switch found := le.Uint32(prefix[len(signature):]); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case string(prefix[:n]) != signature[:n]:
		return nil, errors.New("not a Metrolight checkpoint")
	case size < int64(prefixSize+checksumSize):
		return nil, fmt.Errorf("%w: it has only %d bytes", ErrDamaged, size)
	case found < 1 || found > version:
		return nil, fmt.Errorf("the checkpoint has format version %d, and this release reads up to version %d", found, version)
	default:
		h.Version = int(found)
	}

	sum, end := crc32.New(castagnoli), size-checksumSize
	if _, err := io.Copy(sum, io.NewSectionReader(file, 0, end)); err != nil {
		return nil, err
	}
	if _, err := file.ReadAt(stored, end); err != nil {
		return nil, err
	}
	if le.Uint32(stored) != sum.Sum32() {
		return nil, fmt.Errorf("%w: its checksum is wrong, so it was cut short or changed", ErrDamaged)
	}
	return io.NewSectionReader(file, int64(prefixSize), end-int64(prefixSize)), nil
}
