package meshopt

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
)

// Elements are stored in blocks. A block has, for each byte of an element, a
// column of differences from the element before, packed in groups.
const (
	blockBytes    = 8192
	blockElements = 256
	groupSize     = 16
)

// A column has a control mode. The first two choose among bitWidths for each group.
const (
	controlZeros   = 2
	controlLiteral = 3
)

var (
	bitWidths         = [2][4]int{{0, 1, 2, 4}, {1, 2, 4, 8}}
	bitWidthsVersion0 = [4]int{0, 2, 4, 8}
)

func decodeAttributes(out, data []byte, stride int) error {
	if data[0]&^1 != 0xa0 {
		return errHeader(data[0])
	}
	s := attributeStream{version: int(data[0] & 1), stride: stride}

	// The tail has the element before the first, and in version 1 a mode for each four bytes of it.
	tail := stride + s.version*stride/4
	padded := max(tail, [2]int{32, 24}[s.version])
	if len(data) < 1+padded {
		return errShort
	}
	s.data = data[1 : len(data)-padded]
	previous, modes := data[len(data)-tail:][:stride], make([]byte, stride/4)
	copy(modes, data[len(data)-tail+stride:])

	for block := range slices.Chunk(out, stride*min(blockBytes/stride&^(groupSize-1), blockElements)) {
		if !s.readBlock(block) {
			return errShort
		}
		for element := range slices.Chunk(block, stride) {
			if err := addPrevious(element, previous, modes); err != nil {
				return err
			}
			previous = element
		}
	}
	if len(s.data) > 0 {
		return errLong
	}
	return nil
}

// attributeStream reads differences. Its methods report whether there were bytes enough.
type attributeStream struct {
	data            []byte
	version, stride int
}

func (s *attributeStream) take(n int) (b []byte, ok bool) {
	if n > len(s.data) {
		return nil, false
	}
	b, s.data = s.data[:n], s.data[n:]
	return b, true
}

func twoBits(packed []byte, i int) byte { return packed[i/4] >> (i % 4 * 2) & 3 }

func (s *attributeStream) readBlock(block []byte) bool {
	var buffer [blockElements]byte
	count := len(block) / s.stride
	controls, ok := s.take(s.version * s.stride / 4)
	for k := 0; ok && k < s.stride; k++ {
		column := buffer[:count]
		switch {
		case s.version == 0:
			ok = s.readColumn(column, bitWidthsVersion0)
		case twoBits(controls, k) == controlZeros:
			continue
		case twoBits(controls, k) == controlLiteral:
			column, ok = s.take(count)
		default:
			ok = s.readColumn(column, bitWidths[twoBits(controls, k)])
		}
		for i, difference := range column {
			block[i*s.stride+k] = difference
		}
	}
	return ok
}

// readColumn reads whole groups, for which column must have the capacity.
func (s *attributeStream) readColumn(column []byte, widths [4]int) bool {
	groups := (len(column) + groupSize - 1) / groupSize
	choices, ok := s.take((groups + 3) / 4)
	for i := 0; ok && i < groups; i++ {
		ok = s.readGroup(column[i*groupSize:(i+1)*groupSize], widths[twoBits(choices, i)])
	}
	return ok
}

// readGroup unpacks numbers of so many bits. The largest such number stands for a whole byte that follows the group.
func (s *attributeStream) readGroup(group []byte, width int) bool {
	packed, ok := s.take(groupSize * width / 8)
	if !ok || width%8 == 0 {
		clear(group)
		copy(group, packed)
		return ok
	}
	sentinel := byte(1<<width - 1)
	for i := range group {
		shift := i * width % 8
		if width > 1 {
			shift = 8 - width - shift
		}
		if group[i] = packed[i*width/8] >> shift & sentinel; group[i] == sentinel {
			whole, ok := s.take(1)
			if !ok {
				return false
			}
			group[i] = whole[0]
		}
	}
	return true
}

// addPrevious turns an element's differences into its value, four bytes for each mode.
func addPrevious(element, previous, modes []byte) error {
	const ofBytes, ofPairs, rotatedXOR = 0, 1, 2
	le := binary.LittleEndian
	for i, mode := range modes {
		e, p := element[4*i:4*i+4], previous[4*i:4*i+4]
		switch {
		case mode == ofBytes:
			for k := range e {
				e[k] = p[k] + unzigzag(e[k])
			}
		case mode == ofPairs:
			le.PutUint16(e, le.Uint16(p)+unzigzag(le.Uint16(e)))
			le.PutUint16(e[2:], le.Uint16(p[2:])+unzigzag(le.Uint16(e[2:])))
		case mode&15 == rotatedXOR:
			le.PutUint32(e, le.Uint32(p)^bits.RotateLeft32(le.Uint32(e), -int(mode>>4)))
		default:
			return fmt.Errorf("it has the channel mode %#02x", mode)
		}
	}
	return nil
}
