package gltf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

func isGLB(data []byte) bool { return bytes.HasPrefix(data, []byte("glTF")) }

// splitGLB returns the JSON and the binary chunk of a .glb. After a header of
// magic, version and length, each chunk has its length, its type and its data.
func splitGLB(data []byte) (text, buffer []byte, err error) {
	const fileHeader, chunkHeader = 12, 8
	word := func(offset int) int64 { return int64(binary.LittleEndian.Uint32(data[offset:])) }
	switch {
	case len(data) < fileHeader:
		return nil, nil, errors.New("the file is truncated within its header")
	case word(4) != 2:
		return nil, nil, fmt.Errorf("GLB version %d is not supported, only version 2", word(4))
	case word(8) > int64(len(data)):
		return nil, nil, fmt.Errorf("the file is truncated: it has %d bytes of %d", len(data), word(8))
	}
	for at, end := fileHeader, int(word(8)); at+chunkHeader <= end; {
		start := at + chunkHeader
		if word(at) > int64(end-start) {
			return nil, nil, fmt.Errorf("byte %d: a chunk of %d bytes runs past the end of the file", at, word(at))
		}
		chunk := data[start : start+int(word(at))]
		switch kind := string(data[at+4 : start]); {
		case kind == "JSON" && text == nil:
			text = bytes.TrimRight(chunk, "\x00") // some exporters pad with zeros, not spaces
		case kind == "BIN\x00" && buffer == nil:
			buffer = chunk
		}
		at = start + len(chunk)
	}
	if len(text) == 0 {
		return nil, nil, errors.New("there is no JSON chunk")
	}
	return text, buffer, nil
}
