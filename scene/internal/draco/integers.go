package draco

// The ways to predict a value from those before it.
const (
	predictNothing        = -2
	predictPrevious       = 0
	predictParallelogram  = 1
	predictParallelograms = 4
	predictTexCoords      = 5
	predictNormal         = 6
)

// A predictor writes its guess at the i-th value, and may look at those before it.
type predictor func(i int, guess []int32)

// A corrector replaces a stored correction by the value that it makes of a guess.
type corrector func(guess, correction []int32)

// sequence is the integers of one attribute. Each starts as a correction, and becomes a value in its turn.
type sequence struct {
	*traversal
	integers   []int32
	components int
}

func (s sequence) at(i int) []int32 { return s.integers[i*s.components:][:s.components] }

// integers reads the values of a group for one attribute. After an error it returns nil.
func (r *reader) integers(g group, components int, positions positionAt) []int32 {
	const wrapped, octahedral = 1, 3
	method, correction := int8(r.byte()), byte(0)
	if method != predictNothing {
		correction = r.byte()
	}
	s := sequence{g.traversal, r.corrections(g.count, components, correction != octahedral), components}
	if r.err != nil || method == predictNothing {
		return s.integers
	}
	if method != predictPrevious && g.traversal == nil {
		method = predictPrevious // the other methods need to know which faces adjoin
	}

	var predict predictor
	var correct corrector
	switch {
	case correction == wrapped:
		predict = r.predictor(method, s, positions)
		correct = r.wrapping()
	case correction == octahedral && components == 2:
		o := r.octahedron()
		predict, correct = s.previous, o.correct
		if method == predictNormal && positions != nil {
			predict = s.normals(positions, o, r.flags())
		} else if method != predictPrevious {
			r.unsupported("prediction %d for normals", method)
		}
	default:
		r.unsupported("prediction transform %d", correction)
	}
	guess := make([]int32, components)
	for i := 0; i < g.count && r.err == nil; i++ {
		predict(i, guess)
		correct(guess, s.at(i))
	}
	if r.err != nil {
		return nil
	}
	return s.integers
}

// corrections reads count tuples. Signed numbers have their sign in the lowest bit.
func (r *reader) corrections(count, components int, signed bool) []int32 {
	var codes []uint32
	if entropyCoded := r.byte() != 0; entropyCoded {
		codes = r.symbols(count, components)
	} else {
		size := int(r.byte())
		if size > 4 {
			r.malformed("a number has %d bytes", size)
		}
		for i := 0; i < count*components && r.err == nil; i++ {
			codes = append(codes, uint32(r.unsigned(size)))
		}
	}
	if r.err != nil {
		return nil
	}
	integers := make([]int32, len(codes))
	for i, code := range codes {
		if integers[i] = int32(code); signed {
			integers[i] = int32(code>>1) ^ -int32(code&1)
		}
	}
	return integers
}

// predictor reads what a method needs, for any attribute but normals.
func (r *reader) predictor(method int8, s sequence, positions positionAt) predictor {
	switch {
	case method == predictPrevious:
		return s.previous
	case method == predictParallelogram:
		return s.oneParallelogram
	case method == predictParallelograms:
		return r.parallelograms(s)
	case method == predictTexCoords && s.components == 2 && positions != nil:
		return r.texCoords(s, positions)
	}
	r.unsupported("prediction %d for %d components", method, s.components)
	return nil
}

// wrapping reads the range of the values. Corrections are taken modulo its size.
func (r *reader) wrapping() corrector {
	least, most := r.int32(), r.int32()
	return func(guess, correction []int32) {
		for i, g := range guess {
			value := min(max(g, least), most) + correction[i]
			if value > most {
				value -= most - least + 1
			} else if value < least {
				value += most - least + 1
			}
			correction[i] = value
		}
	}
}

// previous guesses that a value repeats.
func (s sequence) previous(i int, guess []int32) {
	if i == 0 {
		clear(guess)
		return
	}
	copy(guess, s.at(i-1))
}
