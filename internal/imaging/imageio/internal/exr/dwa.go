package exr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"maps"
	"slices"
	"strings"
)

// dwaHeader starts a chunk of DreamWorks Animation's method. Rules follow, which give each channel
// a scheme by its name, and then four streams: deflated channels, AC and DC coefficients, and run-length coded channels.
type dwaHeader struct {
	Version                                uint64
	DeflatedSize                           uint64 // once unpacked
	DeflatedPacked, ACPacked, DCPacked     uint64
	RunsPacked, RunsSize, RunsExpandedSize uint64
	ACCount, DCCount                       uint64
	ACIsDeflated                           uint64 // and not Huffman-coded
}

// A scheme is how DWA stores a channel.
type scheme uint8

const (
	deflated  scheme = iota // exact
	lossy                   // see dct.go
	runLength               // exact, with the first bytes of all samples before their second bytes, and so on
)

// dwaChannel is one channel of a chunk.
type dwaChannel struct {
	*channel
	scheme        scheme
	primary       int // from one for red to three for blue, or zero
	columns, rows int
	samples       []byte
}

var errBadSizes = errors.New("the sizes of its parts do not fit its pixels")

func (u *unpacker) dwa(raw, packed []byte, block image.Rectangle) error {
	var h dwaHeader
	n, err := binary.Decode(packed, le, &h)
	switch {
	case err != nil:
		return errTooShort
	case h.Version != 2:
		return fmt.Errorf("it is of version %d, and only version 2 is read", h.Version)
	}
	in := cursor{data: packed, at: n}
	channels, err := u.classify(in.bytes(in.unsigned(2)-2), block)
	if err != nil {
		return err
	}
	plain, ac, dc, runs := in.bytes(int(h.DeflatedPacked)), in.bytes(int(h.ACPacked)), in.bytes(int(h.DCPacked)), in.bytes(int(h.RunsPacked))
	if in.short {
		return errTooShort
	}
	var sizes [runLength + 1]uint64
	var blocks uint64
	for _, c := range channels {
		if sizes[c.scheme] += uint64(len(c.samples)); c.scheme == lossy {
			blocks += uint64(ceilDiv(c.columns, blockSide) * ceilDiv(c.rows, blockSide))
		}
	}
	if h.DeflatedSize != sizes[deflated] || h.RunsExpandedSize != sizes[runLength] || h.RunsSize > 2*sizes[runLength] ||
		h.DCCount != blocks || h.ACCount > (blockArea-1)*blocks {
		return errBadSizes
	}

	if err := u.unpackDeflated(channels, plain, &h); err != nil {
		return err
	}
	if err := u.unpackRuns(channels, runs, &h); err != nil {
		return err
	}
	if err := u.unpackLossy(channels, ac, dc, &h); err != nil {
		return err
	}
	for r := range u.runs(block) {
		c, size := channels[r.index], r.count*r.kind.size()
		raw, c.samples = raw[copy(raw, c.samples[:size]):], c.samples[size:]
	}
	return nil
}

// classify gives each channel the last rule that has its type, and its name after any layer's.
func (u *unpacker) classify(rules []byte, block image.Rectangle) ([]*dwaChannel, error) {
	channels := make([]*dwaChannel, len(u.channels))
	for i := range channels {
		c := &dwaChannel{channel: &u.channels[i]}
		c.columns, c.rows = c.channel.samples(block)
		channels[i], c.samples = c, make([]byte, c.columns*c.rows*c.kind.size())
	}
	for in := (cursor{data: rules}); in.left() > 0; {
		name, flags, kind := in.name(), in.unsigned(1), sampleType(in.unsigned(1))
		primary, stored, anyCase := flags>>4, scheme(flags>>2&3), flags&1 != 0
		if in.short || primary > 3 || stored > runLength || stored == lossy && kind == uintSample || primary > 0 && stored != lossy {
			return nil, errors.New("a rule for its channels is not valid")
		}
		for _, c := range channels {
			if own := c.name[len(c.layer()):]; c.kind == kind && (own == name || anyCase && strings.EqualFold(own, name)) {
				c.scheme, c.primary = stored, primary
			}
		}
	}
	return channels, nil
}

func (c *dwaChannel) layer() string { return c.name[:strings.LastIndexByte(c.name, '.')+1] }

func (u *unpacker) unpackDeflated(channels []*dwaChannel, packed []byte, h *dwaHeader) error {
	if h.DeflatedSize == 0 {
		return nil
	}
	if err := u.inflate(packed, int(h.DeflatedSize)); err != nil {
		return err
	}
	rest := u.filtered
	for _, c := range channels {
		if c.scheme == deflated {
			rest = rest[copy(c.samples, rest):]
		}
	}
	return nil
}

func (u *unpacker) unpackRuns(channels []*dwaChannel, packed []byte, h *dwaHeader) error {
	if h.RunsExpandedSize == 0 {
		return nil
	}
	if err := u.inflate(packed, int(h.RunsSize)); err != nil {
		return err
	}
	planes, err := expandRuns(nil, u.filtered, int(h.RunsExpandedSize))
	if err != nil {
		return err
	}
	for _, c := range channels {
		if c.scheme == runLength {
			for i := range c.samples {
				c.samples[i] = planes[i%c.kind.size()*c.columns*c.rows+i/c.kind.size()]
			}
			planes = planes[len(c.samples):]
		}
	}
	return nil
}

func (u *unpacker) unpackLossy(channels []*dwaChannel, ac, dc []byte, h *dwaHeader) error {
	if h.DCCount == 0 {
		return nil
	}
	if err := u.inflate(dc, 2*int(h.DCCount)); err != nil {
		return err
	}
	in := coefficients{dc: make([]byte, len(u.filtered)), ac: resize(u.words, int(h.ACCount))}
	undoDeltas(in.dc, u.filtered)
	u.words = in.ac
	if h.ACIsDeflated == 0 {
		if err := u.huffman.decode(in.ac, ac); err != nil {
			return err
		}
	} else {
		if err := u.inflate(ac, 2*len(in.ac)); err != nil {
			return err
		}
		for i := range in.ac {
			in.ac[i] = le.Uint16(u.filtered[2*i:])
		}
	}
	for _, group := range lossyGroups(channels) {
		if err := in.decode(group); err != nil {
			return err
		}
	}
	return nil
}

// lossyGroups returns the lossy channels in the order of their coefficients: the red, green
// and blue of each layer that has all three, by the layer's name, and then the others one by one.
func lossyGroups(channels []*dwaChannel) (groups [][]*dwaChannel) {
	layers := map[string][]*dwaChannel{}
	for _, c := range channels {
		if c.primary > 0 {
			if layers[c.layer()] == nil {
				layers[c.layer()] = make([]*dwaChannel, 3)
			}
			layers[c.layer()][c.primary-1] = c
		}
	}
	for _, name := range slices.Sorted(maps.Keys(layers)) {
		rgb := layers[name]
		if !slices.Contains(rgb, nil) && !slices.ContainsFunc(rgb, func(c *dwaChannel) bool { return c.xStep != rgb[0].xStep || c.yStep != rgb[0].yStep }) {
			groups = append(groups, rgb)
		}
	}
	grouped := slices.Concat(groups...)
	for _, c := range channels {
		if c.scheme == lossy && !slices.Contains(grouped, c) {
			groups = append(groups, []*dwaChannel{c})
		}
	}
	return groups
}
