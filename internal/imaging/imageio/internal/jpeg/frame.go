package jpeg

import (
	"encoding/binary"
	"slices"
)

const (
	blockSide = 8
	blockSize = blockSide * blockSide
)

// block holds the quantised coefficients of 8 × 8 samples, in zigzag order.
type block [blockSize]int16

// frame is the layout of a picture, and its coefficients.
type frame struct {
	width, height int
	progressive   bool
	components    []component

	// A minimum coded unit is maxH × maxV blocks of pixels, and the picture is covered by across × down of them.
	maxH, maxV, across, down int
}

// component is one channel, at its own resolution.
type component struct {
	id, quantiserSlot uint8
	h, v              int                // its blocks in one unit
	quantiser         *[blockSize]uint16 // as it was at the component's first scan

	columns, rows int // the blocks that cover the picture
	stride        int // the blocks in a row of whole units
	blocks        []block
	hasMean       []bool // whether a block's first coefficient has been read
}

func divideUp(a, b int) int { return (a + b - 1) / b }

func (d *decoder) readFrame(body []byte, progressive bool) error {
	const fixed, each, maxFactor = 6, 3, 4
	switch {
	case d.components != nil:
		return Format.MalformedAt(d.at, "there is a second frame")
	case len(body) < fixed || len(body) < fixed+each*int(body[5]):
		return Format.MalformedAt(d.at, "the frame's header is too short")
	case body[0] != 8:
		return Format.Unsupported("%d bits a sample", body[0])
	case !slices.Contains([]uint8{1, 3, 4}, body[5]):
		return Format.Unsupported("%d components", body[5])
	}
	f := frame{height: int(binary.BigEndian.Uint16(body[1:])), width: int(binary.BigEndian.Uint16(body[3:])), progressive: progressive}
	if err := Format.CheckData(f.width, f.height, len(d.data), PixelsPerByte); err != nil {
		return err
	}
	for fields := range slices.Chunk(body[fixed:][:each*int(body[5])], each) {
		c := component{id: fields[0], h: int(fields[1] >> 4), v: int(fields[1] & 15), quantiserSlot: fields[2]}
		if min(c.h, c.v) < 1 || max(c.h, c.v) > maxFactor || int(c.quantiserSlot) >= len(d.quantisers) {
			return Format.MalformedAt(d.at, "component %d has impossible sampling factors or tables", c.id)
		}
		f.components, f.maxH, f.maxV = append(f.components, c), max(f.maxH, c.h), max(f.maxV, c.v)
	}
	f.across, f.down = divideUp(f.width, blockSide*f.maxH), divideUp(f.height, blockSide*f.maxV)
	for i := range f.components {
		c := &f.components[i]
		c.columns, c.rows = divideUp(f.width*c.h, blockSide*f.maxH), divideUp(f.height*c.v, blockSide*f.maxV)
		c.stride = f.across * c.h
		c.blocks = make([]block, c.stride*f.down*c.v)
		c.hasMean = make([]bool, len(c.blocks))
	}
	d.frame = f
	return nil
}

func (f *frame) hasPicture() bool {
	return len(f.components) > 0 && slices.Contains(f.components[0].hasMean, true)
}

// fillLostBlocks gives each block that was not read the mean of the one above it,
// or in the top row of the one before it. It reports whether there were any.
func (c *component) fillLostBlocks() (lost bool) {
	for y := range c.rows {
		for x := range c.columns {
			i := y*c.stride + x
			if c.hasMean[i] {
				continue
			}
			lost, c.blocks[i] = true, block{}
			if y > 0 {
				c.blocks[i][0] = c.blocks[i-c.stride][0]
			} else if x > 0 {
				c.blocks[i][0] = c.blocks[i-1][0]
			}
		}
	}
	return lost
}
