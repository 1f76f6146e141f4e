package bvh

import "github.com/metrolight/metrolight/internal/numeric/geom"

// The box and triangle tests err by a few units in the last place of the
// coordinates involved. Boxes grow by this fraction of their own coordinates when
// they are built, and in effect by the same fraction of a ray's origin.
const padding = 0x1p-21

// minDir stands in for smaller components of a direction, to keep their inverses finite.
const minDir = 0x1p-60

// traverse is the Go twin of the assembly routines: see gen. It rounds the
// triangle test as they do, and so finds the same hits.
func (q *Query) traverse(stopAtFirst bool) int {
	slabs, shear := newSlabs(q.origin, q.dir), newShear(q.origin, q.dir)
	for q.top > 0 {
		q.top--
		if q.nears[q.top] > q.Far {
			continue
		}
		switch r := q.refs[q.top]; r.kind() {
		case nodeRef:
			q.pushChildren(&q.tree.nodes[r.index()], &slabs)
		case packRef:
			if q.intersect(r.index(), &shear, stopAtFirst) && stopAtFirst {
				return Occluded
			}
		default:
			return r.index()
		}
	}
	return Done
}

// slabs is a ray prepared for boxes: it meets a plane at plane × inverse − offset.
type slabs struct {
	inverse, nearOffset, farOffset [3]float32
	octant                         uint // bit i is set if the ray runs down axis i
}

func newSlabs(origin, dir geom.Vec) (s slabs) {
	slack := padding * origin.MaxAbs()
	for axis := range 3 {
		o, d := origin.Axis(axis), dir.Axis(axis)
		inverse := 1 / geom.CopySign(max(geom.Abs(d), minDir), d)
		if inverse < 0 {
			s.octant |= 1 << axis
		}
		shift := geom.CopySign(slack, d)
		s.inverse[axis], s.nearOffset[axis], s.farOffset[axis] = inverse, (o+shift)*inverse, (o-shift)*inverse
	}
	return s
}

// pushChildren stacks the children that the ray enters, with the nearest on top.
func (q *Query) pushChildren(n *node, s *slabs) {
	for i := width - 1; i >= 0; i-- {
		child := n.order[i] >> (3 * s.octant) % width
		near, far := float32(0), q.Far
		for axis := range 3 {
			side := s.octant >> axis & 1
			near = max(near, n.planes[axis][side][child]*s.inverse[axis]-s.nearOffset[axis])
			far = min(far, n.planes[axis][1-side][child]*s.inverse[axis]-s.farOffset[axis])
		}
		if near <= far {
			q.refs[q.top], q.nears[q.top] = n.child[child], near
			q.top++
		}
	}
}

// shear is a ray prepared for triangles: the map that takes it to the z axis.
type shear struct {
	kx, ky, kz int
	origin     geom.Vec // with its axes in that order
	x, y, z    float32
}

func newShear(origin, dir geom.Vec) shear {
	kz := 0
	for axis := 1; axis < 3; axis++ {
		if geom.Abs(dir.Axis(axis)) > geom.Abs(dir.Axis(kz)) {
			kz = axis
		}
	}
	kx, ky, z := (kz+1)%3, (kz+2)%3, 1/dir.Axis(kz)
	return shear{kx, ky, kz, geom.V(origin.Axis(kx), origin.Axis(ky), origin.Axis(kz)), dir.Axis(kx) * z, dir.Axis(ky) * z, z}
}

func (s *shear) corner(p *pack, corner, lane int) geom.Vec {
	z := p.corners[s.kz][corner][lane] - s.origin.Z
	return geom.Vec{
		X: fma(-s.x, z, p.corners[s.kx][corner][lane]-s.origin.X),
		Y: fma(-s.y, z, p.corners[s.ky][corner][lane]-s.origin.Y),
		Z: z,
	}
}

// crossing is where a ray meets a triangle.
type crossing struct{ t, edge1, edge2, edgeSum float32 }

// cross tests one triangle of a pack. A miss is at the distance zero.
func (s *shear) cross(p *pack, lane int) crossing {
	a, b, c := s.corner(p, 0, lane), s.corner(p, 1, lane), s.corner(p, 2, lane)
	e0, e1, e2 := edge(b, c), edge(c, a), edge(a, b)
	if !(min(e0, e1, e2) >= 0 || max(e0, e1, e2) <= 0) {
		return crossing{}
	}
	sum := e0 + e1 + e2
	return crossing{fma(e2, c.Z, fma(e1, b.Z, e0*a.Z)) * s.z / sum, e1, e2, sum}
}

// intersect tests a pack, and reports whether the ray hits any of it before Far.
func (q *Query) intersect(index int, s *shear, stopAtFirst bool) bool {
	var found [width]crossing
	nearest := -1
	for lane := range found {
		found[lane] = s.cross(&q.tree.packs[index], lane)
		if t := found[lane].t; t > 0 && t < q.Far && (nearest < 0 || !stopAtFirst && t < found[nearest].t) {
			nearest = lane
		}
	}
	if nearest < 0 {
		return false
	}
	if c := &found[nearest]; stopAtFirst || q.Offer(c.t) {
		q.Slot, q.edge1, q.edge2, q.edgeSum, q.lanes = Slot(index*int(packWords)+nearest), c.edge1, c.edge2, c.edgeSum, 0
		for lane := range found {
			if t := found[lane].t; t > 0 && t < q.Far {
				q.lanes |= 1 << lane
			}
		}
	}
	return true
}

// edge returns the z of a × b by Kahan's difference of products, whose sign is exact.
func edge(a, b geom.Vec) float32 {
	product := float32(a.Y * b.X)
	return fma(a.X, b.Y, -product) + fma(-a.Y, b.X, product)
}

// fma returns a·b + c without rounding the product.
func fma(a, b, c float32) float32 { return float32(float64(a)*float64(b) + float64(c)) }
