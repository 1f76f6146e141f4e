package model

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Mesh is an indexed triangle mesh in its own space. Shapes may share one, and
// nothing changes it. A triangle faces the side from which its corners run
// anticlockwise, unless there are normals, which then decide.
type Mesh struct {
	Positions []geom.Vec
	Normals   []geom.Vec  // one per position, or none; any length, zero included
	Tangents  []geom.Vec  // one per position, or none
	UVs       []geom.Vec2 // one per position, or none; v runs up an image
	SecondUVs []geom.Vec2 // likewise
	Colors    []geom.RGBA // one per position, or none; each number in [0, 1]
	Indices   []uint32    // three per triangle

	// TangentSigns has 1 or −1 for each of the Tangents, or is empty. It is glTF's w: in the mesh's own
	// space, the green of a normal map lies along sign × normal × tangent. Without it the UVs decide.
	TangentSigns []float32

	// Objects names the triangles, in their order, if the file has several objects in one mesh. A Shape's Name comes first.
	Objects []ObjectRun
}

// ObjectRun gives a name to the triangles from First on.
type ObjectRun struct {
	First int
	Name  string
}

// Bounds returns a box around the triangles.
func (m *Mesh) Bounds() geom.Box {
	box := geom.EmptyBox()
	for _, i := range m.Indices {
		box = box.Grow(m.Positions[i])
	}
	return box
}

// WithVertices returns a mesh that has some of the vertices of m, in the order given, and no triangles yet.
func (m *Mesh) WithVertices(chosen []uint32) *Mesh {
	return &Mesh{
		Positions: gather(m.Positions, chosen), Normals: gather(m.Normals, chosen), Colors: gather(m.Colors, chosen),
		Tangents: gather(m.Tangents, chosen), TangentSigns: gather(m.TangentSigns, chosen),
		UVs: gather(m.UVs, chosen), SecondUVs: gather(m.SecondUVs, chosen),
	}
}

func gather[T any](values []T, chosen []uint32) []T {
	if len(values) == 0 {
		return nil
	}
	gathered := make([]T, len(chosen))
	for i, index := range chosen {
		gathered[i] = values[index]
	}
	return gathered
}

// QuadricKind names a surface of revolution.
type QuadricKind uint8

// The kinds of Quadric.
const (
	Sphere QuadricKind = iota
	Cylinder
	Disk
)

// Quadric is a surface of revolution about the z axis, facing outwards, or
// towards +z if it is a disk.
type Quadric struct {
	Kind        QuadricKind
	Radius      float32 // positive
	InnerRadius float32 // of a disk; less than Radius
	ZMin, ZMax  float32 // ZMin < ZMax, within ±Radius for a sphere; both are the height of a disk
	PhiMax      float32 // in radians, in (0, 2π]
}

// Curve is a strand: a round tube, or a flat ribbon. It does not emit.
type Curve struct {
	Spans  []CurveSpan
	Ribbon bool
}

// CurveSpan is a cubic Bézier curve, whose width changes evenly along it.
type CurveSpan struct {
	Points  [4]geom.Vec
	Widths  [2]float32  // at its ends; not negative
	Normals [2]geom.Vec // of a ribbon, at its ends
}
