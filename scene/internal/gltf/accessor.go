package gltf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Accessors may overlap or have no data at all, so what they expand to is
// limited by the size of the buffers.
const (
	numbersPerByte = 16
	spareNumbers   = 1_000_000
)

// componentType is one of OpenGL's codes for a type of number.
type componentType int

const (
	int8Type    componentType = 5120
	uint8Type   componentType = 5121
	int16Type   componentType = 5122
	uint16Type  componentType = 5123
	uint32Type  componentType = 5125
	float32Type componentType = 5126
)

var (
	componentSizes = map[componentType]int{int8Type: 1, uint8Type: 1, int16Type: 2, uint16Type: 2, uint32Type: 4, float32Type: 4}
	widths         = map[string]int{"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
)

// decode returns the number at the start of data, and the largest of its type.
func (t componentType) decode(data []byte) (x, largest float64) {
	switch t {
	case int8Type:
		return float64(int8(data[0])), math.MaxInt8
	case uint8Type:
		return float64(data[0]), math.MaxUint8
	case int16Type:
		return float64(int16(binary.LittleEndian.Uint16(data))), math.MaxInt16
	case uint16Type:
		return float64(binary.LittleEndian.Uint16(data)), math.MaxUint16
	case uint32Type:
		return float64(binary.LittleEndian.Uint32(data)), math.MaxUint32
	}
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(data))), 1
}

// element is a scalar or a vector, of which the first three components are kept.
type element struct{ x, y, z float64 }

// array is a run of elements whose data is known to be there.
type array struct {
	view
	component   componentType
	size, width int // the bytes of a component, and the components of an element
	normalised  bool
}

// array returns the elements that a, whose type is known, has in a bufferView.
func (r *reader) array(a accessor) (array, error) {
	v, err := r.view(*a.BufferView)
	if err != nil {
		return array{}, err
	}
	size, width := componentSizes[a.ComponentType], widths[a.Type]
	if v.stride == 0 {
		v.stride = size * width
	}
	switch {
	case size == 0:
		return array{}, fmt.Errorf("unknown componentType %d", a.ComponentType)
	case v.stride < size*width:
		return array{}, fmt.Errorf("elements of %d bytes cannot have a byteStride of %d", size*width, v.stride)
	case a.ByteOffset < 0 || a.ByteOffset > len(v.data)-size*width || a.Count-1 > (len(v.data)-size*width-a.ByteOffset)/v.stride:
		return array{}, fmt.Errorf("%d elements at offset %d do not fit in the %d bytes of bufferView %d", a.Count, a.ByteOffset, len(v.data), *a.BufferView)
	}
	v.data = v.data[a.ByteOffset:]
	return array{v, a.ComponentType, size, width, a.Normalized}, nil
}

func (a *array) at(i int) element {
	var e [4]float64
	for c := range a.width {
		x, largest := a.component.decode(a.data[i*a.stride+c*a.size:])
		if a.normalised && a.component != float32Type {
			x = max(x/largest, -1)
		}
		e[c] = x
	}
	return element{e[0], e[1], e[2]}
}

// readAccessor returns the elements of an accessor, which must be of the given kind.
func readAccessor[T any](r *reader, i int, convert func(element) T, kind string) ([]T, error) {
	return follow("accessor", r.doc.Accessors, i, func(a *accessor) (values []T, err error) {
		if a.Type != kind {
			return nil, fmt.Errorf("its type is %.20q where %s is needed", a.Type, kind)
		}
		if a.Count <= 0 {
			return nil, fmt.Errorf("its count is %d", a.Count)
		}
		var dense array // of no width, and so all zeros, if there is no bufferView
		if a.BufferView != nil {
			if dense, err = r.array(*a); err != nil {
				return nil, err
			}
		}
		if err := r.spend(a.Count, widths[a.Type]); err != nil {
			return nil, err
		}
		values = make([]T, a.Count)
		for j := range values {
			values[j] = convert(dense.at(j))
		}
		if a.Sparse != nil {
			err = r.substitute(*a, func(j int, e element) { values[j] = convert(e) })
		}
		return values, err
	})
}

// substitute calls set for each element that a sparse accessor replaces.
func (r *reader) substitute(a accessor, set func(int, element)) error {
	s, count := a.Sparse, a.Count
	if s.Count > count {
		return fmt.Errorf("it replaces %d elements of %d", s.Count, count)
	}
	places, err := r.array(accessor{
		BufferView: &s.Indices.BufferView, ByteOffset: s.Indices.ByteOffset,
		ComponentType: s.Indices.ComponentType, Count: s.Count, Type: "SCALAR",
	})
	if err != nil {
		return fmt.Errorf("sparse indices: %w", err)
	}
	a.BufferView, a.ByteOffset, a.Count = &s.Values.BufferView, s.Values.ByteOffset, s.Count
	values, err := r.array(a)
	if err != nil {
		return fmt.Errorf("sparse values: %w", err)
	}
	for j := range s.Count {
		place := places.at(j).x
		if !(place >= 0 && place < float64(count)) {
			return fmt.Errorf("sparse index %.0f is out of range: there are %d elements", place, count)
		}
		set(int(place), values.at(j))
	}
	return nil
}

// spend takes count elements of the given width out of the budget.
func (r *reader) spend(count, width int) error {
	if int64(count) > r.budget/int64(width) {
		return errors.New("the meshes declare far more elements than the file has data for")
	}
	r.budget -= int64(count) * int64(width)
	return nil
}
