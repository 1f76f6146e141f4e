package draco

// symbolSource gives Edgebreaker's symbols.
type symbolSource interface {
	next() symbol
	// attached is told of the face that the last symbol made.
	attached(mesh adjacency, face corner)
}

// plainSymbols is the standard code: one bit for C, and three for each of the others.
type plainSymbols struct{ bitReader }

func (p *plainSymbols) next() symbol {
	if p.read(1) == 0 {
		return symbolC
	}
	return symbolS + symbol(p.read(2))
}

func (*plainSymbols) attached(adjacency, corner) {}

const minValence, maxValence = 2, 7

// valenceSymbols keeps a stack of symbols for each valence that the vertex at
// the gate may have so far (after Szymczak 2002).
type valenceSymbols struct {
	stacks  [maxValence - minValence + 1][]uint32
	context int

	// The corners of a vertex form a disjoint set. A root holds the negated
	// number of faces at the vertex, and any other corner holds its parent.
	sets []corner
}

func (r *reader) valenceSymbols() *valenceSymbols {
	v := new(valenceSymbols)
	for i := range v.stacks {
		v.stacks[i] = r.symbols(r.varint(), 1)
	}
	return v
}

func (v *valenceSymbols) next() symbol {
	stack := v.stacks[v.context]
	switch {
	case len(v.sets) == 0:
		return symbolE
	case len(stack) == 0:
		return symbolE + 1 // no mesh has it
	}
	v.stacks[v.context] = stack[:len(stack)-1]
	return symbol(stack[len(stack)-1])
}

func (v *valenceSymbols) attached(mesh adjacency, face corner) {
	v.sets = append(v.sets, -1, -1, -1)
	for c := face; c < face+3; c++ {
		if facing := mesh[c]; facing != noCorner {
			v.unite(c.next(), facing.previous())
			v.unite(c.previous(), facing.next())
		}
	}
	// A vertex on the rim has one edge more than it has faces.
	valence := 1 - int(v.sets[v.root(face+1)])
	v.context = min(valence, maxValence) - minValence
}

func (v *valenceSymbols) root(c corner) corner {
	for v.sets[c] >= 0 {
		c = v.sets[c]
	}
	return c
}

// unite puts the smaller set under the larger, which keeps the trees shallow.
func (v *valenceSymbols) unite(a, b corner) {
	if a, b = v.root(a), v.root(b); a == b {
		return
	}
	if v.sets[a] > v.sets[b] {
		a, b = b, a
	}
	v.sets[a], v.sets[b] = v.sets[a]+v.sets[b], a
}
