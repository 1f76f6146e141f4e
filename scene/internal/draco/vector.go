package draco

// vector is a quantised position, or a product of such. Predictions are made in
// integers, so that the encoder and the decoder round alike.
type vector struct{ x, y, z int64 }

// positionAt gives the quantised position at a corner.
type positionAt func(corner) vector

func (a vector) add(b vector) vector   { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) sub(b vector) vector   { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) scale(k int64) vector  { return vector{a.x * k, a.y * k, a.z * k} }
func (a vector) divide(k int64) vector { return vector{a.x / k, a.y / k, a.z / k} }
func (a vector) dot(b vector) int64    { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vector) manhattan() int64      { return abs(a.x) + abs(a.y) + abs(a.z) }

func (a vector) cross(b vector) vector {
	return vector{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func abs(x int64) int64 { return max(x, -x) }
