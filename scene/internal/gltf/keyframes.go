package gltf

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// The ways to interpolate, which appendix C of the specification defines.
const (
	stepInterpolation   = "STEP"
	linearInterpolation = "LINEAR"
	cubicInterpolation  = "CUBICSPLINE"
)

// keyframes are the values that one property takes at some times.
type keyframes struct {
	interpolation string
	times         []float64 // in seconds, and in order
	values        []float64 // for each time: its value or, for a cubic spline, its in-tangent, value and out-tangent
	width         int       // the numbers in one value
	rotates       bool      // the values are quaternions
}

// numbersKey is an accessor, and the type that is asked of it.
type numbersKey struct {
	accessor     int
	accessorType string
}

// numbers returns all the components of an accessor's elements, end to end.
func (r *reader) numbers(accessor int, accessorType string) ([]float64, error) {
	return r.keyNumbers.get(numbersKey{accessor, accessorType}, func() (numbers []float64, err error) {
		elements, err := readAccessor(r, accessor, func(e element) (v [4]float64) { copy(v[:], e); return v }, accessorType)
		for _, e := range elements {
			numbers = append(numbers, e[:widths[accessorType]]...)
		}
		if err == nil && slices.ContainsFunc(numbers, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat32) }) {
			err = fmt.Errorf("accessor %d: it has a number that is not finite", accessor)
		}
		return numbers, err
	})
}

// keyframes reads a sampler that drives a property.
func (r *reader) keyframes(s *animationSampler, p *property) (*keyframes, error) {
	k := &keyframes{interpolation: or(s.Interpolation, linearInterpolation), rotates: p.rotates}
	valuesPerKey := 1
	switch k.interpolation {
	case stepInterpolation, linearInterpolation:
	case cubicInterpolation:
		valuesPerKey = 3
	default:
		return nil, fmt.Errorf("unknown interpolation %.40q", k.interpolation)
	}
	var err error
	if k.times, err = r.numbers(s.Input, "SCALAR"); err != nil {
		return nil, fmt.Errorf("input: %w", err)
	}
	if !slices.IsSorted(k.times) {
		return nil, errors.New("its times are not in order")
	}
	if k.values, err = r.numbers(s.Output, p.accessorType); err != nil {
		return nil, fmt.Errorf("output: %w", err)
	}
	k.width = p.elements * widths[p.accessorType]
	if need := len(k.times) * valuesPerKey * p.elements; len(k.values) != need*widths[p.accessorType] {
		return nil, fmt.Errorf("its output has %d elements, but its %d times need %d", len(k.values)/widths[p.accessorType], len(k.times), need)
	}
	return k, r.spend(k.width, 1)
}

// value returns that of the i-th keyframe.
func (k *keyframes) value(i int) []float64 {
	if k.interpolation == cubicInterpolation {
		i = 3*i + 1
	}
	return k.values[i*k.width:][:k.width]
}

// at returns the value at a time, which is that of the nearest keyframe before the first and after the last.
//
// A keyframe is used as it is at its own time. Files round their times, to single precision or to
// a few decimals, so one that is within that of the time counts: else a step could come a frame late.
func (k *keyframes) at(seconds float64) []float64 {
	tolerance := 5e-5 + 0x1p-22*math.Abs(seconds)
	next, _ := slices.BinarySearch(k.times, seconds+tolerance)
	i := max(next-1, 0)
	if next == 0 || next == len(k.times) || k.interpolation == stepInterpolation || seconds-k.times[i] < tolerance {
		return slices.Clone(k.value(i))
	}
	duration := k.times[next] - k.times[i]
	t, from, to := (seconds-k.times[i])/duration, k.value(i), k.value(next)
	a, b := 1-t, t
	switch {
	case k.interpolation == cubicInterpolation:
		a, b = (2*t-3)*t*t+1, (3-2*t)*t*t
	case k.rotates:
		a, b = slerpWeights(dot(from, to)/math.Sqrt(dot(from, from)*dot(to, to)), t)
	}
	sum := slices.Clone(from)
	if !slices.Equal(from, to) { // what stays the same keeps its last bit, so that it is known not to move
		for c := range sum {
			sum[c] = a*from[c] + b*to[c]
		}
	}
	if k.interpolation == cubicInterpolation { // a quaternion is normalised when it becomes a matrix
		outTangent, inTangent := k.values[(3*i+2)*k.width:], k.values[3*next*k.width:]
		for c := range sum {
			sum[c] += duration * t * (t - 1) * ((t-1)*outTangent[c] + t*inTangent[c])
		}
	}
	return sum
}

func dot(a, b []float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

// slerpWeights returns the weights of two quaternions, given the cosine between them, that
// lead a share t of the short way from the first to the second at an even speed.
func slerpWeights(cos, t float64) (a, b float64) {
	a, b = 1-t, t
	if angle := math.Acos(min(math.Abs(cos), 1)); angle > 1e-6 {
		a, b = math.Sin(angle*a)/math.Sin(angle), math.Sin(angle*b)/math.Sin(angle)
	}
	return a, math.Copysign(b, cos)
}
