package exr

// ZIP and RLE compress a chunk after the same filter: its even bytes come first
// and its odd bytes after, and each is replaced by its difference from the one
// before, plus deltaBias.
const deltaBias = 128

// appendDeltas appends the filtered form of raw.
func appendDeltas(out, raw []byte) []byte {
	previous := byte(deltaBias)
	for parity := range 2 {
		for i := parity; i < len(raw); i += 2 {
			out = append(out, raw[i]-previous+deltaBias)
			previous = raw[i]
		}
	}
	return out
}

// undoDeltas fills raw from its filtered form, which is as long.
func undoDeltas(raw, deltas []byte) {
	previous, next := byte(deltaBias), 0
	for parity := range 2 {
		for i := parity; i < len(raw); i += 2 {
			previous += deltas[next] - deltaBias
			raw[i] = previous
			next++
		}
	}
}
