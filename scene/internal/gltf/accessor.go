package gltf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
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
	widths         = map[string]int{"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
)

// decode returns the number at the start of data.
func (t componentType) decode(data []byte) float64 {
	switch t {
	case int8Type:
		return float64(int8(data[0]))
	case uint8Type:
		return float64(data[0])
	case int16Type:
		return float64(int16(binary.LittleEndian.Uint16(data)))
	case uint16Type:
		return float64(binary.LittleEndian.Uint16(data))
	case uint32Type:
		return float64(binary.LittleEndian.Uint32(data))
	}
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(data)))
}

// normalise takes integers of the type t to [0, 1], or to [−1, 1] if it is signed.
func (t componentType) normalise(e element) {
	var largest float64
	switch t {
	case int8Type:
		largest = math.MaxInt8
	case uint8Type:
		largest = math.MaxUint8
	case int16Type:
		largest = math.MaxInt16
	case uint16Type:
		largest = math.MaxUint16
	case uint32Type:
		largest = math.MaxUint32
	default:
		return
	}
	for c, x := range e {
		e[c] = max(x/largest, -1)
	}
}

// element holds the components of a scalar, a vector or a matrix. It is reused for the next one.
type element []float64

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

// at sets e to element i, and returns it.
func (a *array) at(i int, e element) element {
	for c := range a.width {
		e[c] = a.component.decode(a.data[i*a.stride+c*a.size:])
	}
	if a.normalised {
		a.component.normalise(e)
	}
	return e
}

func (a *accessor) checkType(types []string) error {
	if !slices.Contains(types, a.Type) {
		return fmt.Errorf("its type is %.20q where %s is needed", a.Type, strings.Join(types, " or "))
	}
	return nil
}

// readAccessor returns the elements of an accessor, which must be of one of the given types.
func readAccessor[T any](r *reader, i int, convert func(element) T, types ...string) ([]T, error) {
	return follow("accessor", r.doc.Accessors, i, func(a *accessor) (values []T, err error) {
		if err := a.checkType(types); err != nil {
			return nil, err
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
		e := make(element, widths[a.Type])
		for j := range values {
			values[j] = convert(dense.at(j, e))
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
	index, value := make(element, 1), make(element, values.width)
	for j := range s.Count {
		place := places.at(j, index)[0]
		if !(place >= 0 && place < float64(count)) {
			return fmt.Errorf("sparse index %.0f is out of range: there are %d elements", place, count)
		}
		set(int(place), values.at(j, value))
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
