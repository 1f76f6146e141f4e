// Package draco decodes the triangle meshes of KHR_draco_mesh_compression.
//
// It follows version 2.2 of the Draco bitstream specification, the one that the
// extension requires. A stream has two parts. The connectivity is either a list
// of indices, or the symbols of Edgebreaker (Rossignac 1999). Each attribute is
// then a sequence of integers in the order of a traversal of that connectivity,
// stored as entropy-coded corrections to a prediction from those before it.
//
// A sequential stream keeps the order of its points. Edgebreaker keeps none, and
// this package numbers the points of such a stream in an order of its own.
package draco

// Mesh is a decoded mesh.
type Mesh struct {
	Points     int      // distinct combinations of attribute values: what glTF calls vertices
	Indices    []uint32 // three for each triangle, all below Points
	Attributes []Attribute
}

// Attribute has some numbers for each point of a mesh.
type Attribute struct {
	ID         uint32 // by which glTF refers to it
	Components int
	Values     []float32 // Components for each point. Integers are not normalised.
}

// Attribute returns the attribute that has an ID, or nil if there is none.
func (m *Mesh) Attribute(id uint32) *Attribute {
	for i := range m.Attributes {
		if m.Attributes[i].ID == id {
			return &m.Attributes[i]
		}
	}
	return nil
}

// A regular mesh takes far less than a bit for each triangle, so counts cannot
// be checked against the bytes that follow them. Instead a stream may make the
// decoder allocate only so many numbers.
const (
	baseBudget    = 1 << 24
	budgetPerByte = 1 << 14
	maxBudget     = 1 << 30
)

// Decode returns the mesh in a Draco stream.
func Decode(data []byte) (*Mesh, error) {
	return decode(data, int(min(baseBudget+budgetPerByte*int64(len(data)), maxBudget)))
}

// The ways to store connectivity.
const (
	methodSequential = iota
	methodEdgebreaker
)

func decode(data []byte, budget int) (*Mesh, error) {
	r := &reader{data: data, budget: budget}
	var c connectivity
	switch method := r.header(); {
	case r.err != nil:
	case method == methodSequential:
		c = r.sequential()
	case method == methodEdgebreaker:
		c = r.edgebreaker()
	default:
		r.unsupported("connectivity method %d", method)
	}
	attributes := r.attributes(&c)
	if r.err != nil {
		return nil, r.err
	}
	return &Mesh{Points: c.points, Indices: c.indices, Attributes: attributes}, nil
}

// header reads up to the connectivity, and returns how that is stored.
func (r *reader) header() (method byte) {
	const triangleMesh, hasMetadata = 1, 0x8000
	if string(r.bytes(5)) != "DRACO" {
		r.err = nil
		r.malformed(`it does not start with "DRACO"`)
	}
	if major, minor := r.byte(), r.byte(); major != 2 || minor != 2 {
		r.unsupported("version %d.%d of the bitstream (glTF requires 2.2)", major, minor)
	}
	if r.byte() != triangleMesh {
		r.unsupported("a point cloud")
	}
	method = r.byte()
	if r.unsigned(2)&hasMetadata != 0 {
		for n := r.varint(); n > 0 && r.err == nil; n-- {
			r.varint() // the attribute that it belongs to
			r.skipMetadata()
		}
		r.skipMetadata()
	}
	return method
}

// skipMetadata passes over a tree of named values, which is stored in preorder.
func (r *reader) skipMetadata() {
	skipName := func() { r.bytes(int(r.byte())) }
	for pending := 0; r.err == nil; pending-- {
		for n := r.varint(); n > 0 && r.err == nil; n-- {
			skipName()
			r.bytes(r.varint())
		}
		if pending += r.varint(); pending == 0 {
			return
		}
		skipName()
	}
}
