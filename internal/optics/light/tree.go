package light

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// tree chooses a light by what it might give a point: its power, distance and
// bearing (Conty Estevez and Kulla 2018). Its root is its first node.
type tree []treeNode

// treeNode is a cluster of lights. Its first child follows it.
type treeNode struct {
	centre   geom.Vec
	radius2  float32
	axis     geom.Vec
	sin, cos float32 // of the angle from the axis within which all normals lie
	power    float32
	second   int32 // zero in a leaf
	light    *Light
}

// bound encloses the surfaces and normals of some lights.
type bound struct {
	box     geom.Box
	normals cone
	power   float32
	light   *Light
}

type cone struct {
	axis  geom.Vec
	angle float64
}

var allDirections = cone{geom.Vec{Z: 1}, math.Pi}

func newTree(lights []*Light) tree {
	bounds := make([]bound, len(lights))
	for i, l := range lights {
		bounds[i] = l.bound()
		bounds[i].power, bounds[i].light = l.power, l
	}
	t := make(tree, 0, 2*len(lights))
	t.add(bounds, 0, 0)
	return t
}

func (t *tree) add(bounds []bound, trail uint64, depth int) {
	index := len(*t)
	*t = append(*t, cluster(bounds))
	if len(bounds) == 1 {
		(*t)[index].light, bounds[0].light.bitTrail = bounds[0].light, trail
		return
	}
	middle := divide(bounds)
	t.add(bounds[:middle], trail, depth+1)
	(*t)[index].second = int32(len(*t))
	t.add(bounds[middle:], trail|1<<depth, depth+1)
}

// divide sorts lights along their longest extent and cuts at its middle. Each
// side gets at least a third of them, so that a trail fits in 64 bits.
func divide(bounds []bound) int {
	centres := geom.EmptyBox()
	for i := range bounds {
		centres = centres.Grow(bounds[i].box.Centre())
	}
	axis, size := 0, centres.Size()
	for size.Axis(axis) < size.MaxAbs() {
		axis++
	}
	slices.SortFunc(bounds, func(a, b bound) int { return cmp.Compare(a.box.Centre().Axis(axis), b.box.Centre().Axis(axis)) })
	middle, _ := slices.BinarySearchFunc(bounds, centres.Centre().Axis(axis), func(b bound, at float32) int {
		return cmp.Compare(b.box.Centre().Axis(axis), at)
	})
	third := (len(bounds) + 2) / 3
	return min(max(middle, third), len(bounds)-third)
}

func cluster(bounds []bound) treeNode {
	box, n := geom.EmptyBox(), treeNode{}
	for i := range bounds {
		box, n.axis, n.power = box.Union(bounds[i].box), n.axis.Add(bounds[i].normals.axis), n.power+bounds[i].power
	}
	if n.axis = n.axis.Unit(); !n.axis.IsFinite() {
		n.axis = allDirections.axis
	}
	var angle float64
	for i := 0; i < len(bounds) && angle < math.Pi; i++ {
		normals := bounds[i].normals
		angle = max(angle, normals.angle+math.Acos(float64(geom.Clamp(normals.axis.Dot(n.axis), -1, 1))))
	}
	sin, cos := math.Sincos(min(angle+1e-3, math.Pi))
	n.centre, n.radius2, n.sin, n.cos = box.Centre(), box.Size().Len2()/4+1e-20, float32(sin), float32(cos)
	return n
}

// importance guesses what a cluster gives p. It is zero only if it can give nothing.
func (n *treeNode) importance(p geom.Vec) float32 {
	span := p.Sub(n.centre)
	distance2 := span.Len2()
	if distance2 <= n.radius2 {
		return n.power / n.radius2
	}
	inverse := 1 / distance2
	cos := span.Dot(n.axis) * geom.Sqrt(inverse)
	if cos >= n.cos || n.cos <= -1 {
		return n.power * inverse
	}

	// Take the spread of the normals off the angle to p, and then the cluster's apparent size.
	sin := geom.SafeSqrt(1 - cos*cos)
	cos, sin = cos*n.cos+sin*n.sin, sin*n.cos-cos*n.sin
	sinSize2 := n.radius2 * inverse
	if cosSize := geom.SafeSqrt(1 - sinSize2); cos < cosSize {
		return n.power * inverse * geom.Clamp(cos*cosSize+sin*geom.Sqrt(sinSize2), 0, 1)
	}
	return n.power * inverse
}

// leftProbability returns the probability of going to the first child of node i, or NaN if neither can light p.
func (t tree) leftProbability(i int32, p geom.Vec) float32 {
	first := t[i+1].importance(p)
	return first / (first + t[t[i].second].importance(p))
}

// descent remembers the leftProbability of the nodes near a tree's root, as seen from one point. A vertex
// takes several light samples, which all start down the same way.
type descent struct {
	root          *treeNode
	from          geom.Vec
	known         uint32      // by bit, as in a heap: the children of place k are 2k and 2k+1
	probabilities [32]float32 // by place
}

// sample returns a light for p and its probability, or nil.
func (t tree) sample(p geom.Vec, u float32, last *descent) (*Light, float32) {
	if last.from != p || last.root != &t[0] {
		last.root, last.from, last.known = &t[0], p, 0
	}
	i, chance := int32(0), float32(1)
	for place := uint32(1); t[i].second != 0; {
		var first float32
		switch {
		case place >= uint32(len(last.probabilities)):
			first = t.leftProbability(i, p)
		case last.known>>place&1 == 0:
			first = t.leftProbability(i, p)
			last.probabilities[place], last.known = first, last.known|1<<place
		default:
			first = last.probabilities[place]
		}
		switch place = 2 * min(place, uint32(len(last.probabilities))); {
		case u < first:
			i, chance, u = i+1, chance*first, u/first
		case u >= first:
			i, chance, u, place = t[i].second, chance*(1-first), (u-first)/(1-first), place+1
		default:
			return nil, 0
		}
		u = geom.Clamp(u, 0, geom.BelowOne)
	}
	return t[i].light, chance
}

// pmf returns the probability that sample gives l.
func (t tree) pmf(l *Light, p geom.Vec) float32 {
	chance := float32(1)
	for i, trail := int32(0), l.bitTrail; t[i].second != 0; trail >>= 1 {
		if first := t.leftProbability(i, p); trail&1 == 0 {
			i, chance = i+1, chance*first
		} else {
			i, chance = t[i].second, chance*(1-first)
		}
		if !(chance > 0) {
			return 0
		}
	}
	return chance
}
