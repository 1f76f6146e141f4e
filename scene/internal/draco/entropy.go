package draco

// ans is the state of a decoder of asymmetric numeral systems (Duda 2013). It
// consumes its bytes from last to first.
type ans struct {
	data        []byte
	state, base uint32
}

// ans reads a block of bytes with its size. The block ends in the first state,
// whose length is in its own two highest bits.
func (r *reader) ans(base uint32) ans {
	data := r.bytes(r.varint())
	if len(data) == 0 || int(data[len(data)-1]>>6) >= len(data) {
		r.malformed("an entropy-coded block is too short")
		return ans{}
	}
	size := int(data[len(data)-1]>>6) + 1
	state := littleEndian(data[len(data)-size:]) & (1<<(8*size-2) - 1)
	return ans{data[:len(data)-size], uint32(state) + base, base}
}

func (a *ans) renormalise() {
	for n := len(a.data) - 1; a.state < a.base && n >= 0; n-- {
		a.state, a.data = a.state<<8|uint32(a.data[n]), a.data[:n]
	}
}

// flagDecoder gives bits that all have the same probability.
type flagDecoder struct {
	ans
	ones uint32 // out of 256
}

func (r *reader) flags() flagDecoder {
	zeros := r.byte()
	return flagDecoder{r.ans(4096), 256 - uint32(zeros)}
}

func (f *flagDecoder) next() bool {
	f.renormalise()
	quotient, slot := f.state/256, f.state%256
	if slot < f.ones {
		f.state = quotient*f.ones + slot
		return true
	}
	f.state -= (quotient + 1) * f.ones
	return false
}

// symbolDecoder is range ANS: each symbol owns a run of the 2^precision slots,
// in proportion to its probability.
type symbolDecoder struct {
	ans
	precision uint
	owners    []uint32 // by slot
	runs      []run    // of the symbols that occur
}

type run struct{ symbol, start, length uint32 }

// symbolDecoder reads the frequencies and the block of an alphabet of up to 2^bits symbols.
func (r *reader) symbolDecoder(bits int) (d symbolDecoder) {
	d.precision = uint(min(max(3*bits/2, 12), 20))
	slots := 1 << d.precision
	if !r.reserve(slots, 1) {
		return d
	}
	d.owners = make([]uint32, 0, slots)
	for symbol, alphabet := 0, r.varint(); symbol < alphabet && r.err == nil; symbol++ {
		// The two low bits count the further bytes, or else mark absent symbols.
		first := int(r.byte())
		if first&3 == 3 {
			symbol += first >> 2
			continue
		}
		length := first>>2 | int(r.unsigned(first&3))<<6
		if len(d.owners)+length > slots {
			r.malformed("the probabilities of its symbols sum to more than one")
			return d
		}
		d.runs = append(d.runs, run{uint32(symbol), uint32(len(d.owners)), uint32(length)})
		for range length {
			d.owners = append(d.owners, uint32(len(d.runs)-1))
		}
	}
	if len(d.owners) < slots {
		r.malformed("the probabilities of its symbols sum to less than one")
	}
	d.ans = r.ans(uint32(4 * slots))
	return d
}

func (d *symbolDecoder) next() uint32 {
	d.renormalise()
	slot := d.state & (1<<d.precision - 1)
	run := &d.runs[d.owners[slot]]
	d.state = (d.state>>d.precision)*run.length + slot - run.start
	return run.symbol
}

// symbols reads count tuples of unsigned integers. After an error it returns nil.
func (r *reader) symbols(count, components int) []uint32 {
	const tagged, raw = 0, 1
	if count == 0 || !r.reserve(count, components) {
		return nil
	}
	values := make([]uint32, count*components)
	switch scheme := r.byte(); scheme {
	case tagged:
		r.taggedSymbols(values, components)
	case raw:
		d := r.symbolDecoder(int(r.byte()))
		for i := 0; i < len(values) && r.err == nil; i++ {
			values[i] = d.next()
		}
	default:
		r.unsupported("symbol coding %d", scheme)
	}
	if r.err != nil {
		return nil
	}
	return values
}

// taggedSymbols reads plain bits, of which only the number for each tuple is entropy-coded.
func (r *reader) taggedSymbols(values []uint32, components int) {
	lengths := r.symbolDecoder(5)
	bits := bitReader{data: r.data}
	for ; len(values) > 0 && r.err == nil; values = values[components:] {
		length := lengths.next()
		if length > 32 {
			r.malformed("a number has %d bits", length)
			return
		}
		for i := range components {
			values[i] = bits.read(length)
		}
	}
	r.bytes(bits.bytesRead())
}
