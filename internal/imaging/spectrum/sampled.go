package spectrum

import (
	"math"
	"unsafe"
)

// Lanes is the number of wavelengths that a path carries.
const Lanes = 8

// Sampled holds the values of a spectrum at a path's [Wavelengths]. The
// receiver of a method may be one of its arguments. The lanes are written out
// because the compiler does not unroll loops.
type Sampled [Lanes]float32

// Fill sets every lane to x.
func (s *Sampled) Fill(x float32) {
	s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7] = x, x, x, x, x, x, x, x
}

// Scale sets s = a·x.
func (s *Sampled) Scale(a *Sampled, x float32) {
	s[0] = a[0] * x
	s[1] = a[1] * x
	s[2] = a[2] * x
	s[3] = a[3] * x
	s[4] = a[4] * x
	s[5] = a[5] * x
	s[6] = a[6] * x
	s[7] = a[7] * x
}

// Mul sets s = a·b.
func (s *Sampled) Mul(a, b *Sampled) {
	s[0] = a[0] * b[0]
	s[1] = a[1] * b[1]
	s[2] = a[2] * b[2]
	s[3] = a[3] * b[3]
	s[4] = a[4] * b[4]
	s[5] = a[5] * b[5]
	s[6] = a[6] * b[6]
	s[7] = a[7] * b[7]
}

// MulScale sets s = a·b·x.
func (s *Sampled) MulScale(a, b *Sampled, x float32) {
	s[0] = a[0] * b[0] * x
	s[1] = a[1] * b[1] * x
	s[2] = a[2] * b[2] * x
	s[3] = a[3] * b[3] * x
	s[4] = a[4] * b[4] * x
	s[5] = a[5] * b[5] * x
	s[6] = a[6] * b[6] * x
	s[7] = a[7] * b[7] * x
}

// AddScaled adds a·x to s.
func (s *Sampled) AddScaled(a *Sampled, x float32) {
	s[0] += a[0] * x
	s[1] += a[1] * x
	s[2] += a[2] * x
	s[3] += a[3] * x
	s[4] += a[4] * x
	s[5] += a[5] * x
	s[6] += a[6] * x
	s[7] += a[7] * x
}

// Mean returns the average of the lanes.
func (s *Sampled) Mean() float32 {
	return (((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))) * (1.0 / Lanes)
}

// Max returns the largest lane, if any is not negative.
func (s *Sampled) Max() float32 {
	// Such floats order as their bits do, and integers compare without a branch.
	bits := (*[Lanes]int32)(unsafe.Pointer(s))
	return math.Float32frombits(uint32(max(max(bits[0], bits[1], bits[2], bits[3]), max(bits[4], bits[5], bits[6], bits[7]))))
}

// larger is the built-in max without its slow care for NaN.
func larger(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}

// smaller is the built-in min without its slow care for NaN.
func smaller(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}
