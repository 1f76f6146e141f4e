package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
)

const (
	maxExpanded = math.MaxInt32 // bytes
	usualRatio  = 32            // few meshes or scenes compress better than this
)

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b\x08")) }

// gunzip expands data to at most limit bytes. It goes by the size in the
// trailer if that is plausible. Otherwise its first pass only measures, so that
// a small file cannot take much memory before it is refused.
func gunzip(data []byte, limit int64) ([]byte, error) {
	var room int64
	if len(data) >= 4 {
		declared := binary.LittleEndian.Uint32(data[len(data)-4:])
		room = min(int64(declared), usualRatio*int64(len(data)), limit)
	}
	for {
		out := prefix(make([]byte, 0, room))
		size, err := expand(&out, data, limit+1)
		switch {
		case err != nil:
			return nil, fmt.Errorf("damaged or truncated gzip data: %w", err)
		case size > limit:
			return nil, fmt.Errorf("gzip data expands to more than the limit of %d bytes", limit)
		case size <= room:
			return out, nil
		}
		room = size
	}
}

func expand(w io.Writer, data []byte, most int64) (int64, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(r, most))
}

// prefix is a Writer that keeps as much as it has capacity for.
type prefix []byte

func (p *prefix) Write(data []byte) (int, error) {
	*p = append(*p, data[:min(len(data), cap(*p)-len(*p))]...)
	return len(data), nil
}
