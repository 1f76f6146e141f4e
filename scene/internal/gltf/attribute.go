package gltf

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/draco"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// vertexReader reads the attributes and indices of one primitive.
type vertexReader struct {
	*reader
	primitive *primitive
	decoded   *draco.Mesh // nil unless the primitive is compressed with Draco
	count     int         // of the vertices, once their positions have been read
}

// attributeKey says where the values of an attribute come from.
type attributeKey struct {
	accessor int
	decoded  *draco.Attribute // nil if they are the accessor's own
}

// attributes keeps those that have been read, since primitives share them.
type attributes struct {
	positions, normals, tangents memo[attributeKey, []geom.Vec]
	tangentSigns                 memo[attributeKey, []float32]
	displacements                memo[attributeKey, []displacement]
	uvs                          memo[attributeKey, []geom.Vec2]
	colours                      memo[attributeKey, []geom.RGBA]
	influences                   memo[attributeKey, [][4]float32]
}

// decompress decodes the primitive's Draco data, if it has any.
func (v *vertexReader) decompress() (err error) {
	if c := v.primitive.Extensions.Draco; c != nil {
		v.decoded, err = v.dracoMesh(c.BufferView)
	}
	return err
}

// attribute returns one value for each vertex, or none if the primitive lacks the attribute.
// Its accessor must be of one of the given types.
func attribute[T any](v *vertexReader, name string, known *memo[attributeKey, []T], convert func(element) T, types ...string) ([]T, error) {
	i, ok := v.primitive.Attributes[name]
	if !ok {
		return nil, nil
	}
	key := attributeKey{accessor: i}
	if v.decoded != nil {
		if id, compressed := v.primitive.Extensions.Draco.Attributes[name]; !compressed {
			v.markChangedLook()
		} else if key.decoded = v.decoded.Attribute(id); key.decoded == nil {
			return nil, fmt.Errorf("%s: the Draco data has no attribute %d", name, id)
		}
	}
	values, err := known.get(key, func() ([]T, error) {
		if key.decoded != nil {
			return readDecoded(v.reader, key, convert, types)
		}
		return readAccessor(v.reader, i, convert, types...)
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if name != "POSITION" && len(values) != v.count {
		return nil, v.miscounted(name, len(values), key.decoded == nil)
	}
	return values, nil
}

// miscounted returns the error for an attribute that has not one value for each vertex. Compressing
// a mesh with Draco changes its vertices, so one that was left outside the stream gets only a warning.
func (v *vertexReader) miscounted(name string, count int, plain bool) error {
	if v.decoded != nil && plain {
		v.warnf("%s does not fit the vertices that Draco has compressed, and is left out", name)
		return nil
	}
	return fmt.Errorf("%s has %d elements, but POSITION has %d", name, count, v.count)
}

// readDecoded is readAccessor for an accessor that only describes what Draco has decoded.
func readDecoded[T any](r *reader, key attributeKey, convert func(element) T, types []string) ([]T, error) {
	return follow("accessor", r.doc.Accessors, key.accessor, func(a *accessor) ([]T, error) {
		if err := a.checkType(types); err != nil {
			return nil, err
		}
		numbers, e := key.decoded.Values, make(element, widths[a.Type])
		if key.decoded.Components != len(e) {
			return nil, fmt.Errorf("its type is %s, but the Draco data has %d components", a.Type, key.decoded.Components)
		}
		if err := r.spend(len(numbers), 1); err != nil {
			return nil, err
		}
		values := make([]T, len(numbers)/len(e))
		for i := range values {
			for c := range e {
				e[c] = float64(numbers[i*len(e)+c])
			}
			if a.Normalized {
				a.ComponentType.normalise(e)
			}
			values[i] = convert(e)
		}
		return values, nil
	})
}

func (v *vertexReader) positions() ([]geom.Vec, error) {
	positions, err := attribute(v, "POSITION", &v.known.positions, func(e element) geom.Vec {
		return geom.V(float32(e[0]), float32(e[1]), float32(e[2]))
	}, "VEC3")
	if i := slices.IndexFunc(positions, func(p geom.Vec) bool { return !p.IsFinite() }); i >= 0 {
		return nil, fmt.Errorf("POSITION: accessor %d: element %d is not finite", v.primitive.Attributes["POSITION"], i)
	}
	v.count = len(positions)
	if v.decoded != nil && len(positions) > 0 && slices.ContainsFunc(v.decoded.Indices, func(i uint32) bool { return int(i) >= v.count }) {
		return nil, fmt.Errorf("POSITION has %d elements, but the Draco data has more vertices", v.count)
	}
	return positions, err
}

// finiteComponents returns an element of up to four numbers, with zero for any that is absent or not finite.
func finiteComponents(e element) (four [4]float32) {
	for c, x := range e {
		four[c] = source.FiniteOrZero(x)
	}
	return four
}

func direction(e element) geom.Vec {
	c := finiteComponents(e)
	return geom.V(c[0], c[1], c[2])
}

func (v *vertexReader) normals() ([]geom.Vec, error) {
	return attribute(v, "NORMAL", &v.known.normals, direction, "VEC3")
}

func (v *vertexReader) tangents() (tangents []geom.Vec, signs []float32, err error) {
	if tangents, err = attribute(v, "TANGENT", &v.known.tangents, direction, "VEC4"); err != nil {
		return nil, nil, err
	}
	signs, err = attribute(v, "TANGENT", &v.known.tangentSigns, func(e element) float32 {
		if e[3] < 0 {
			return -1
		}
		return 1
	}, "VEC4")
	return tangents, signs, err
}

// uvs turns a set of texture coordinates upright: glTF's v runs down an image.
func (v *vertexReader) uvs(set int) ([]geom.Vec2, error) {
	return attribute(v, fmt.Sprint("TEXCOORD_", set), &v.known.uvs, func(e element) geom.Vec2 {
		return geom.Vec2{X: source.FiniteOrZero(e[0]), Y: 1 - source.FiniteOrZero(e[1])}
	}, "VEC2")
}

func (v *vertexReader) colours() ([]geom.RGBA, error) {
	return attribute(v, "COLOR_0", &v.known.colours, func(e element) geom.RGBA {
		colour := geom.RGBA(opaqueWhite)
		for c, x := range e {
			colour[c] = unit(source.FiniteOrZero(x))
		}
		return colour
	}, "VEC3", "VEC4")
}

// influences reads four joints, or their weights, for each vertex.
func (v *vertexReader) influences(name string) ([][4]float32, error) {
	return attribute(v, name, &v.known.influences, finiteComponents, "VEC4")
}

// corners returns the indices of the primitive, which by default takes its vertices in order.
func (v *vertexReader) corners() ([]uint32, error) {
	if v.primitive.Indices == nil {
		if err := v.spend(v.count, 1); err != nil {
			return nil, err
		}
		corners := make([]uint32, v.count)
		for i := range corners {
			corners[i] = uint32(i)
		}
		return corners, nil
	}
	var bad error
	corners, err := readAccessor(v.reader, *v.primitive.Indices, func(e element) uint32 {
		if x := e[0]; bad == nil && !(x >= 0 && x < float64(v.count) && x == math.Trunc(x)) {
			bad = fmt.Errorf("index %.10g is out of range: there are %d vertices", x, v.count)
		}
		return uint32(e[0])
	}, "SCALAR")
	return corners, errors.Join(err, bad)
}

// triangles returns three indices for each triangle of a list, a strip or a fan.
func (v *vertexReader) triangles(mode int) ([]uint32, error) {
	if v.decoded != nil {
		return v.decoded.Indices, v.spend(len(v.decoded.Indices), 1)
	}
	corners, err := v.corners()
	if err != nil {
		return nil, fmt.Errorf("indices: %w", err)
	}
	if mode == triangleList {
		if len(corners)%3 != 0 {
			return nil, fmt.Errorf("%d corners do not make whole triangles", len(corners))
		}
		return corners, nil
	}
	list := make([]uint32, 0, 3*max(len(corners)-2, 0))
	for i := 2; i < len(corners); i++ {
		a, b := corners[i-2], corners[i-1]
		if mode == triangleFan {
			a = corners[0]
		} else if i%2 == 1 {
			a, b = b, a
		}
		list = append(list, a, b, corners[i])
	}
	return list, nil
}
