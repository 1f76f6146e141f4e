package draco

import "slices"

// symbol says how a face meets those that the encoder visited after it. The
// decoder takes the faces in reverse (Isenburg and Snoeyink 2001), so each is
// glued to the rim of what has been built so far.
type symbol uint32

const (
	symbolC symbol = iota // fills a notch in the rim, and so closes a vertex
	symbolS               // joins two rims
	symbolL               // adds a vertex, and goes on to one side
	symbolR               // adds a vertex, and goes on to the other
	symbolE               // starts a new rim
)

// topologySplit records a handle or a hole: an edge of one face, at which a
// later symbol S closes a loop. Symbols are numbered as they are decoded.
type topologySplit struct {
	source, target int
	right          bool
}

// edgebreaker reads the connectivity of a mesh, with its seams.
func (r *reader) edgebreaker() connectivity {
	const standard, valence = 0, 2
	coding := r.byte()
	r.varint() // the vertices, which follow from the symbols
	faces, seamed, symbols := r.varint(), int(r.byte()), r.varint()
	r.varint() // the symbols S
	if symbols > faces {
		r.malformed("it has more symbols than faces")
	}
	splits := r.topologySplits(symbols)

	var source symbolSource
	switch coding {
	case standard:
		source = &plainSymbols{bitReader{data: r.bytes(r.varint())}}
	case valence:
	default:
		r.unsupported("Edgebreaker coding %d", coding)
	}
	closed, seams := r.flags(), make([]flagDecoder, seamed)
	for i := range seams {
		seams[i] = r.flags()
	}
	if coding == valence {
		source = r.valenceSymbols()
	}
	if !r.reserve(faces, 6*(2+seamed)) {
		return connectivity{}
	}

	m := meshBuilder{adjacency: make(adjacency, 0, 3*faces), loops: map[int]corner{}}
	if !m.addSymbols(source, symbols, splits) || !m.closeRims(&closed) || len(m.adjacency) != 3*faces {
		r.malformed("its Edgebreaker symbols do not make a mesh of %d faces", faces)
		return connectivity{}
	}
	return newConnectivity(m.adjacency, seams)
}

// topologySplits returns the splits in the order in which the decoder comes to their sources.
func (r *reader) topologySplits(symbols int) (splits []topologySplit) {
	source := 0 // as the encoder counts
	for n := r.varint(); n > 0 && r.err == nil; n-- {
		source += r.varint()
		target := source - r.varint()
		if source >= symbols || target < 0 {
			r.malformed("a topology split names a face that does not exist")
		}
		splits = append(splits, topologySplit{source: symbols - 1 - source, target: symbols - 1 - target})
	}
	sides := bitReader{data: r.bytes((len(splits) + 7) / 8)}
	for i := range splits {
		splits[i].right = sides.read(1) == 1
	}
	slices.Reverse(splits)
	return splits
}

// meshBuilder glues faces together. Its methods report whether the stream made sense.
type meshBuilder struct {
	adjacency
	gates []corner       // for each rim, the corner that faces the edge where it grows
	loops map[int]corner // the second gate of a symbol S that ends a topology split
}

func (m *meshBuilder) addSymbols(source symbolSource, count int, splits []topologySplit) bool {
	for i := range count {
		s, face := source.next(), m.addFace()
		if !m.attach(s, face, i) {
			return false
		}
		m.gates = append(m.gates, face)
		source.attached(m.adjacency, face)
		for ; len(splits) > 0 && splits[0].source == i; splits = splits[1:] {
			if m.loops[splits[0].target] = face.previous(); splits[0].right {
				m.loops[splits[0].target] = face.next()
			}
		}
	}
	return true
}

func (m *meshBuilder) addFace() corner {
	m.adjacency = append(m.adjacency, noCorner, noCorner, noCorner)
	return corner(len(m.adjacency) - 3)
}

// attach glues the face of the i-th symbol to the gates that it uses up.
func (m *meshBuilder) attach(s symbol, face corner, i int) bool {
	if s == symbolE {
		return true
	}
	gate := m.popGate()
	if !m.isOpen(gate) {
		return false
	}
	switch s {
	case symbolC:
		neighbour := m.alongRim(gate, corner.previous)
		return m.glue(face+1, gate) && m.glue(face+2, neighbour)
	case symbolS:
		other, isLoop := m.loops[i]
		if !isLoop {
			other = m.popGate()
		}
		return m.glue(face+1, gate) && m.glue(face+2, other)
	case symbolL:
		return m.glue(face+1, gate)
	case symbolR:
		return m.glue(face+2, gate)
	}
	return false
}

// closeRims adds the face at which the encoder started each part of the mesh, unless it started at a border.
func (m *meshBuilder) closeRims(closed *flagDecoder) bool {
	for gate := m.popGate(); gate != noCorner; gate = m.popGate() {
		if !closed.next() {
			continue
		}
		if !m.isOpen(gate) || len(m.adjacency) == cap(m.adjacency) {
			return false
		}
		second, third := m.alongRim(gate, corner.previous), m.alongRim(gate, corner.next)
		if face := m.addFace(); !m.glue(face, gate) || !m.glue(face+1, second) || !m.glue(face+2, third) {
			return false
		}
	}
	return true
}

func (m *meshBuilder) popGate() corner {
	n := len(m.gates) - 1
	if n < 0 {
		return noCorner
	}
	gate := m.gates[n]
	m.gates = m.gates[:n]
	return gate
}

func (m *meshBuilder) isOpen(c corner) bool { return c != noCorner && m.adjacency[c] == noCorner }

// glue makes a corner of a new face the opposite of an open one.
func (m *meshBuilder) glue(fresh, open corner) bool {
	if !m.isOpen(open) {
		return false
	}
	m.adjacency[fresh], m.adjacency[open] = open, fresh
	return true
}

// alongRim returns the corner that faces the rim's edge beside that of an open
// corner. It turns about the vertex that the two edges share.
func (m *meshBuilder) alongRim(open corner, turn func(corner) corner) corner {
	c := turn(open)
	for m.adjacency[c] != noCorner {
		c = turn(m.adjacency[c])
	}
	return c
}
