package mlt

import "math"

// Layout says what the dimensions of a point mean, for the mutations that move
// only some of them. A target gives one through [Sample.Describe], and must not
// change it afterwards. If it gives none, the lens is the first two dimensions,
// and all of them make one vertex.
type Layout struct {
	// The first Fixed dimensions decide the Lens and the Vertices, as the choice of
	// a bidirectional strategy decides which vertices a path has. No others may.
	Fixed int

	// Class is a small number, shared by points that suit the same moves, for a
	// Tuner to learn by. It may depend on any dimension.
	Class int

	Lens     Span   // decides where on the film the point is recorded
	Vertices []Span // at least one

	// Strategies, unless it is zero, says that dimension zero is Fixed and picks one
	// of so many ways to make the same paths, by which of as many equal parts it lies in.
	Strategies int
}

// Span is the dimensions from From up to, but not including, To.
type Span struct{ From, To int }

// Has reports whether dim is in s.
func (s Span) Has(dim int) bool { return uint(dim-s.From) < uint(s.To-s.From) }

var (
	allDimensions = Span{0, math.MaxInt}
	defaultLayout = Layout{Lens: Span{0, 2}, Vertices: []Span{allDimensions}}
)
