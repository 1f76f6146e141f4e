package jpeg

import "slices"

// scan reads a band of coefficients of some components. A sequential file has the whole band in one.
type scan struct {
	bitReader
	parts       []part
	first, last int  // the band
	shift       int  // the lowest bit that the scan gives
	refines     bool // an earlier scan gave the higher bits
	progressive bool
	emptyBlocks int // how many more have no new coefficient in the band
}

// part is a component within a scan.
type part struct {
	*component
	dc, ac *huffman
	mean   int // the first coefficient of the last block, from which the next one's is a difference
}

// readScan reads the header of a scan, and the data that follows it.
func (d *decoder) readScan(header []byte) error {
	if d.scans++; d.scans > maxScans {
		return Format.Malformed("there are more than %d scans", maxScans)
	}
	s, ok := d.newScan(header)
	if !ok {
		return Format.MalformedAt(d.at, "a scan's header is damaged, or names a component or table that the file lacks")
	}
	// The unit of a scan of one component is one block, whatever its sampling factors (T.81, A.2.2).
	across, units := d.across, d.across*d.down
	if p := s.parts; len(p) == 1 {
		across, units = p[0].columns, p[0].columns*p[0].rows
	}
	interval := d.interval
	if interval == 0 {
		interval = units
	}
	for n, more := 0, true; more && n*interval < units; n, more = d.nextInterval(n) {
		s.restart(d.data, d.at)
		for unit := n * interval; unit < min((n+1)*interval, units) && !s.failed; unit++ {
			s.readUnit(unit%across, unit/across)
		}
		if d.at = s.at; s.failed && d.at >= len(d.data)-1 {
			d.forgive(d.truncated())
		} else if (s.failed || s.count >= 8) && d.damage == nil {
			d.damage = Format.MalformedAt(d.at, "the coded data is damaged")
		}
	}
	return nil
}

// nextInterval passes the restart marker after interval n, and returns the interval that it starts.
// Markers count to eight, so one that is a little ahead shows that intervals were lost. It
// reports false at the end of the scan.
func (d *decoder) nextInterval(n int) (next int, found bool) {
	const mostLost = 3
	marker, found := d.findMarker()
	if !found || marker < firstRestart || marker > lastRestart {
		return 0, false
	}
	lost := (int(marker-firstRestart) - n) & 7
	if lost > 0 && d.damage == nil {
		d.damage = Format.MalformedAt(d.at, "a restart marker is out of order")
	}
	if d.at += 2; lost > mostLost {
		lost = 0
	}
	return n + 1 + lost, true
}

func (d *decoder) newScan(header []byte) (s *scan, ok bool) {
	const maxShift = 13
	if len(header) == 0 || header[0] == 0 || len(header) < 4+2*int(header[0]) {
		return nil, false
	}
	s = &scan{last: blockSize - 1, progressive: d.progressive}
	selectors, band := header[1:][:2*int(header[0])], header[1+2*int(header[0]):]
	if s.progressive {
		s.first, s.last, s.refines, s.shift = int(band[0]), int(band[1]), band[2]>>4 > 0, int(band[2]&15)
		if s.first > s.last || s.last >= blockSize || s.shift > maxShift || s.last > 0 && (s.first == 0 || header[0] > 1) {
			return nil, false
		}
	}
	for selector := range slices.Chunk(selectors, 2) {
		p := part{component: d.componentFor(s, selector[0]), dc: d.tables[0][selector[1]>>4&3], ac: d.tables[1][selector[1]&3]}
		if p.component == nil || p.dc == nil && s.first == 0 && !s.refines || p.ac == nil && s.last > 0 {
			return nil, false
		}
		if p.quantiser == nil {
			if p.quantiser = d.quantisers[p.quantiserSlot]; p.quantiser == nil {
				return nil, false
			}
		}
		s.parts = append(s.parts, p)
	}
	return s, true
}

// componentFor returns the first component with an identifier that is not yet in s. Some cameras give all the same.
func (f *frame) componentFor(s *scan, id uint8) *component {
	for i := range f.components {
		c := &f.components[i]
		if c.id == id && !slices.ContainsFunc(s.parts, func(p part) bool { return p.component == c }) {
			return c
		}
	}
	return nil
}

func (s *scan) restart(data []byte, at int) {
	s.bitReader, s.emptyBlocks = bitReader{data: data, at: at}, 0
	for i := range s.parts {
		s.parts[i].mean = 0
	}
}

func (s *scan) readUnit(x, y int) {
	if p := &s.parts[0]; len(s.parts) == 1 {
		s.readBlock(p, y*p.stride+x)
		return
	}
	for i := range s.parts {
		p := &s.parts[i]
		for j := range p.h * p.v {
			s.readBlock(p, (y*p.v+j/p.h)*p.stride+x*p.h+j%p.h)
		}
	}
}

// readBlock leaves block i as it was if its data is at fault.
func (s *scan) readBlock(p *part, i int) {
	b := p.blocks[i]
	switch {
	case s.first > 0:
	case s.refines:
		b[0] |= int16(s.number(1) << s.shift)
	default:
		_, size := s.symbol(p.dc)
		p.mean += s.signed(size)
		b[0] = int16(p.mean << s.shift)
	}
	if s.last > 0 && s.refines {
		s.refineBand(&b, p.ac)
	} else if s.last > 0 {
		s.readBand(&b, p.ac)
	}
	if !s.failed {
		p.blocks[i], p.hasMean[i] = b, p.hasMean[i] || s.first == 0 && !s.refines
	}
}

// longRun with a size of zero stands for sixteen zeros. Any shorter run with that size ends the band.
const longRun = 15

// readBand reads the first bits of the band's coefficients (T.81, F.2.2.2 and G.1.2.2).
func (s *scan) readBand(b *block, h *huffman) {
	for k := max(s.first, 1); k <= s.last && s.emptyBlocks == 0; k++ {
		run, size := s.symbol(h)
		if size == 0 && run < longRun {
			s.endBand(run)
		} else if k += run; k <= s.last {
			b[k] = int16(s.signed(size) << s.shift)
		} else if size > 0 {
			s.failed = true
		}
	}
	s.emptyBlocks = max(s.emptyBlocks-1, 0)
}

// endBand reads how many blocks, this one included, have nothing more in the band.
func (s *scan) endBand(size int) {
	if s.emptyBlocks = 1; s.progressive {
		s.emptyBlocks = 1<<size + s.number(size)
	}
}

// refineBand reads one more bit of the band's coefficients (T.81, G.1.2.3). Runs count
// only those that are still zero. Each other one that is passed has its bit in the data.
func (s *scan) refineBand(b *block, h *huffman) {
	k := s.first
	for ; k <= s.last && s.emptyBlocks == 0; k++ {
		run, size := s.symbol(h)
		if size == 0 && run < longRun {
			s.endBand(run)
			break
		}
		value := int16(s.signed(min(size, 1)) << s.shift)
		if k = s.passZeros(b, k, run); k <= s.last {
			b[k] = value
		} else if size > 0 {
			s.failed = true
		}
	}
	if s.emptyBlocks > 0 {
		s.passZeros(b, k, blockSize)
		s.emptyBlocks--
	}
}

// passZeros refines the coefficients from k on, and returns the place of the zero that follows so many others.
func (s *scan) passZeros(b *block, k, zeros int) int {
	for ; k <= s.last; k++ {
		switch {
		case b[k] > 0:
			b[k] += int16(s.number(1) << s.shift)
		case b[k] < 0:
			b[k] -= int16(s.number(1) << s.shift)
		case zeros == 0:
			return k
		default:
			zeros--
		}
	}
	return k
}
