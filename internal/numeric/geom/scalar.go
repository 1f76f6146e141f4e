package geom

import "math"

// Constants in the precision that rendering uses.
const (
	Pi       float32 = math.Pi
	InvPi    float32 = 1 / math.Pi
	Far      float32 = 1e30        // a distance beyond every scene that is still safe to compute with
	BelowOne float32 = 1 - 0x1p-24 // the largest float32 less than one
)

// Sqrt returns √x. It compiles to one instruction.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// InvSqrt returns 1/√x, in a form whose root and division need not wait for each other.
func InvSqrt(x float32) float32 { return Sqrt(x) * (1 / x) }

// Select returns a if x has its sign bit set, and otherwise b. It has no branch to mispredict.
func Select(x, a, b float32) float32 { return [2]float32{b, a}[math.Float32bits(x)>>31] }

// SafeSqrt returns √x, or zero where rounding has made x negative.
func SafeSqrt(x float32) float32 {
	if x <= 0 {
		return 0
	}
	return Sqrt(x)
}

// Abs returns |x|.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// CopySign returns |x| with the sign of y.
func CopySign(x, y float32) float32 {
	return math.Float32frombits(math.Float32bits(x)&^(1<<31) | math.Float32bits(y)&(1<<31))
}

// Floor returns the greatest whole number not above x.
func Floor(x float32) float32 { return float32(math.Floor(float64(x))) }

// Clamp returns x limited to [lo, hi].
func Clamp(x, lo, hi float32) float32 {
	if x < lo {
		return lo
	}
	if x > hi {
		return hi
	}
	return x
}

// Lerp returns a at t = 0 and b at t = 1.
func Lerp(t, a, b float32) float32 { return a + t*(b-a) }

// Radians converts from degrees.
func Radians(degrees float32) float32 { return degrees * (math.Pi / 180) }

// SinCos returns the sine and cosine of an angle given in turns, for angles
// in [0, 1]. It has no branch, and its error is below 1e-6.
func SinCos(turns float32) (sin, cos float32) {
	// Taylor series of half the angle measured from a half turn, then the double-angle formulas.
	x := (turns - 0.5) * Pi
	q := x * x
	qq := q * q
	s := x * ((1 - q*(1.0/6)) + qq*((1.0/120-q*(1.0/5040))+qq*(1.0/362880-q*(1.0/39916800))))
	c := (1 - q*0.5) + qq*((1.0/24-q*(1.0/720))+qq*((1.0/40320-q*(1.0/3628800))+qq*(1.0/479001600)))
	return -2 * s * c, (s - c) * (s + c)
}

// Exp returns eˣ with a relative error below 1e-5, and zero below x = −87.
func Exp(x float32) float32 {
	if x < -87 {
		return 0
	}
	if x > 88 {
		return math.MaxFloat32
	}
	n := int32(x*math.Log2E+127.5) - 127
	r := x - float32(n)*math.Ln2
	q := r * r
	series := (1 + r) + q*((0.5+r*(1.0/6))+q*((1.0/24+r*(1.0/120))+q*(1.0/720)))
	return series * math.Float32frombits(uint32(n+127)<<23)
}

// Log returns the natural logarithm of a positive, normal x, to about 1e-6.
func Log(x float32) float32 {
	// x = m·2ⁿ with m in [√½, √2), and ln m = 2 artanh((m−1)/(m+1)).
	const rootHalf = 0x3f3504f3
	n := int32(math.Float32bits(x)-rootHalf) >> 23
	m := math.Float32frombits(math.Float32bits(x) - uint32(n)<<23)
	s := (m - 1) / (m + 1)
	q := s * s
	return float32(n)*math.Ln2 + s*(2+q*(2.0/3+q*(2.0/5+q*(2.0/7))))
}
