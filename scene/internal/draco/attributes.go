package draco

import "math"

// coding is how the values of an attribute are turned into integers.
type coding byte

const (
	codingNone       coding = iota // they are stored as they are
	codingInteger                  // they are integers already
	codingQuantised                // steps in a range
	codingOctahedral               // unit vectors, as two steps on an unfolded octahedron
)

// The types of number that glTF allows.
const (
	typeInt8 = 1 + iota
	typeUint8
	typeInt16
	typeUint16
	typeInt32
	typeUint32
	typeFloat32 = 9
)

// attribute is an Attribute as it is being decoded. Until the last step, its
// values are in the order of its group.
type attribute struct {
	Attribute
	isPosition bool
	dataType   byte
	coding     coding
	integers   []int32
}

// group is some attributes that have their values in the same order.
type group struct {
	*traversal // nil in a sequential stream, whose values are in the order of the points
	attributes []attribute
	count      int     // of values
	valueOf    []int32 // by point
}

// attributes reads all that follows the connectivity.
func (r *reader) attributes(c *connectivity) (decoded []Attribute) {
	groups := make([]group, r.byte())
	for i := range groups {
		groups[i] = r.groupOrder(c)
	}
	for i := range groups {
		groups[i].attributes = r.attributeHeaders()
	}
	var positions positionAt
	for _, g := range groups {
		for i := range g.attributes {
			a := &g.attributes[i]
			if !r.reserve(c.points+2*g.count, a.Components) {
				return nil
			}
			r.storedValues(a, g, positions)
			if positions == nil && a.isPosition && a.Components == 3 && len(a.integers) == 3*g.count {
				positions = func(at corner) vector {
					p := a.integers[3*g.valueOf[c.indices[at]]:]
					return vector{int64(p[0]), int64(p[1]), int64(p[2])}
				}
			}
		}
		for _, a := range g.attributes {
			if r.dequantise(&a); r.err != nil {
				return nil
			}
			decoded = append(decoded, g.byPoint(a.Attribute))
		}
	}
	return decoded
}

// groupOrder reads in which order a group has its values.
func (r *reader) groupOrder(c *connectivity) (g group) {
	if !r.reserve(c.points+len(c.indices), 2) {
		return g
	}
	g.valueOf = make([]int32, c.points)
	if c.whole == nil {
		for i := range g.valueOf {
			g.valueOf[i] = int32(i)
		}
		g.count = c.points
		return g
	}

	const depthFirst, byPredictionDegree = 0, 1
	table, seams, hasSeams := c.whole, int(r.byte()), r.byte() != 0
	if hasSeams {
		if seams >= len(c.cut) {
			r.malformed("an attribute has seams that are not stored")
			return g
		}
		table = c.cut[seams]
	}
	g.traversal = newTraversal(table)
	switch method := r.byte(); method {
	case depthFirst:
		g.depthFirst()
	case byPredictionDegree:
		g.byPredictionDegree()
	default:
		r.unsupported("traversal %d", method)
	}
	for at, point := range c.indices {
		if g.valueOf[point] = int32(g.valueAt(corner(at))); g.valueOf[point] < 0 {
			r.malformed("a vertex has no value")
		}
	}
	g.count = len(g.corners)
	return g
}

func (r *reader) attributeHeaders() (attributes []attribute) {
	const position = 0
	for n := r.varint(); n > 0 && r.err == nil; n-- {
		a := attribute{isPosition: r.byte() == position, dataType: r.byte()}
		a.Components = int(r.byte())
		r.byte() // whether it is normalised, which glTF's accessor says too
		a.ID = uint32(r.varint())
		if a.Components == 0 {
			r.malformed("an attribute has no components")
		}
		if a.dataType != typeFloat32 && (a.dataType < typeInt8 || a.dataType > typeUint32) {
			r.unsupported("numbers of type %d", a.dataType)
		}
		attributes = append(attributes, a)
	}
	for i := range attributes {
		attributes[i].coding = coding(r.byte())
	}
	return attributes
}

// storedValues reads an attribute's integers, or its values if they are not coded.
func (r *reader) storedValues(a *attribute, g group, positions positionAt) {
	switch {
	case a.coding == codingNone:
		size := 4
		if a.dataType != typeFloat32 {
			size = 1 << ((a.dataType - typeInt8) / 2)
		}
		a.Values = make([]float32, g.count*a.Components)
		for i := range a.Values {
			a.Values[i] = a.number(uint32(r.unsigned(size)))
		}
	case a.coding == codingInteger || a.coding == codingQuantised:
		a.integers = r.integers(g, a.Components, positions)
	case a.coding == codingOctahedral && a.Components == 3:
		a.integers = r.integers(g, 2, positions)
	default:
		r.unsupported("attribute coding %d for %d components", a.coding, a.Components)
	}
}

// number interprets bits as the attribute's type of number.
func (a *attribute) number(bits uint32) float32 {
	switch a.dataType {
	case typeInt8:
		return float32(int8(bits))
	case typeInt16:
		return float32(int16(bits))
	case typeInt32:
		return float32(int32(bits))
	case typeFloat32:
		return math.Float32frombits(bits)
	}
	return float32(bits)
}

// dequantise turns an attribute's integers into its values.
func (r *reader) dequantise(a *attribute) {
	switch a.coding {
	case codingInteger:
		a.Values = make([]float32, len(a.integers))
		for i, n := range a.integers {
			a.Values[i] = a.number(uint32(n))
		}
	case codingQuantised:
		least := make([]float32, a.Components)
		for i := range least {
			least[i] = r.float32()
		}
		extent := r.float32()
		step := extent / float32(r.largestStep(1))
		a.Values = make([]float32, len(a.integers))
		for i, n := range a.integers {
			a.Values[i] = least[i%len(least)] + float32(float32(n)*step)
		}
	case codingOctahedral:
		o := octahedron(r.largestStep(2) / 2)
		a.Values = make([]float32, 0, len(a.integers)/2*3)
		for i := 0; i < len(a.integers); i += 2 {
			v := o.unitVector(a.integers[i], a.integers[i+1])
			a.Values = append(a.Values, v.X, v.Y, v.Z)
		}
	}
}

// largestStep reads a number of bits, and returns the largest integer that has so many.
func (r *reader) largestStep(fewestBits byte) int32 {
	bits := r.byte()
	if bits < fewestBits || bits > 30 {
		r.malformed("an attribute is quantised to %d bits", bits)
	}
	return 1<<bits - 1
}

// byPoint puts the values of an attribute in the order of the points.
func (g group) byPoint(a Attribute) Attribute {
	stored, n := a.Values, a.Components
	a.Values = make([]float32, 0, n*len(g.valueOf))
	for _, value := range g.valueOf {
		a.Values = append(a.Values, stored[n*int(value):][:n]...)
	}
	return a
}
