package geom

// Vec2 is a point or a vector of the plane: a position on the film, or a pair of texture coordinates or of uniform numbers.
type Vec2 struct{ X, Y float32 }

// Add returns a + b.
func (a Vec2) Add(b Vec2) Vec2 { return Vec2{a.X + b.X, a.Y + b.Y} }

// Sub returns a − b.
func (a Vec2) Sub(b Vec2) Vec2 { return Vec2{a.X - b.X, a.Y - b.Y} }

// Scale returns a × factor.
func (a Vec2) Scale(factor float32) Vec2 { return Vec2{factor * a.X, factor * a.Y} }

// AddScaled returns a + b × factor.
func (a Vec2) AddScaled(b Vec2, factor float32) Vec2 { return Vec2{a.X + factor*b.X, a.Y + factor*b.Y} }

// Dot returns the inner product.
func (a Vec2) Dot(b Vec2) float32 { return a.X*b.X + a.Y*b.Y }

// Cross returns the signed area of the parallelogram that a and b span.
func (a Vec2) Cross(b Vec2) float32 { return a.X*b.Y - a.Y*b.X }

// Len returns the length.
func (a Vec2) Len() float32 { return Sqrt(a.Dot(a)) }

// Solve2 returns the u for which u.X × first + u.Y × second is some sum.
func Solve2(first, second, sum Vec2) (u Vec2) {
	return Vec2{sum.Cross(second), first.Cross(sum)}.Scale(1 / first.Cross(second))
}
