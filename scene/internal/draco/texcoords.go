package draco

import "math"

// texCoords predicts that a face has the same shape in the texture as in space.
// Given two of its corners, that leaves two places for the third, one on each
// side of their edge, and the stream says which.
func (r *reader) texCoords(s sequence, positions positionAt) predictor {
	sides := r.sides(len(s.corners))
	uv := func(i int) vector { return vector{x: int64(s.at(i)[0]), y: int64(s.at(i)[1])} }
	return func(i int, guess []int32) {
		c := s.corners[i]
		from, to := s.valueAt(c.next()), s.valueAt(c.previous())
		if from >= i {
			s.previous(i, guess)
			return
		}
		copy(guess, s.at(from))
		if to >= i || uv(from) == uv(to) {
			return
		}
		origin := positions(c.next())
		edge, tip := positions(c.previous()).sub(origin), positions(c).sub(origin)
		length2 := edge.dot(edge)
		if length2 == 0 {
			return
		}
		if len(sides) == 0 {
			r.malformed("it has too few orientations for its texture coordinates")
			return
		}

		// The tip's distances along the edge and from it, both times the edge's length.
		along := tip.dot(edge)
		altitude := tip.sub(edge.scale(along).divide(length2))
		across := floorSqrt(uint64(altitude.dot(altitude) * length2))
		if !sides[len(sides)-1] {
			across = -across
		}
		sides = sides[:len(sides)-1]

		e := uv(to).sub(uv(from))
		p := uv(from).scale(length2).add(e.scale(along)).add(vector{x: e.y, y: -e.x}.scale(across)).divide(length2)
		guess[0], guess[1] = int32(p.x), int32(p.y)
	}
}

// sides reads the orientations of up to limit faces, last first. A flag says that one is like the one before.
func (r *reader) sides(limit int) []bool {
	count := int(r.int32())
	if count < 0 || count > limit {
		r.malformed("it has more orientations than texture coordinates")
		return nil
	}
	sides, same, side := make([]bool, count), r.flags(), true
	for i := range sides {
		side = side == same.next()
		sides[i] = side
	}
	return sides
}

func floorSqrt(n uint64) int64 {
	root := min(uint64(math.Sqrt(float64(n)))+1, math.MaxUint32)
	for root*root > n {
		root--
	}
	return int64(root)
}
