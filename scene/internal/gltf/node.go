package gltf

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

const maxNesting = 10_000

// walkScene places the camera and the lights, and notes where the meshes go.
func (r *reader) walkScene() error {
	roots, err := r.roots()
	if err != nil {
		return err
	}
	r.toWorld, r.placed = make([]*geom.Transform, len(r.doc.Nodes)), make([]placements, len(r.doc.Meshes))
	return r.walk(roots, geom.Identity(), 0)
}

// roots returns the nodes of the default scene or, if there are no scenes, those without a parent.
func (r *reader) roots() ([]int, error) {
	if len(r.doc.Scenes) > 0 {
		return follow("scene", r.doc.Scenes, or(r.doc.Scene, 0), func(s *scene) ([]int, error) { return s.Nodes, nil })
	}
	isChild := map[int]bool{}
	for _, n := range r.doc.Nodes {
		for _, child := range n.Children {
			isChild[child] = true
		}
	}
	var roots []int
	for i := range r.doc.Nodes {
		if !isChild[i] {
			roots = append(roots, i)
		}
	}
	return roots, nil
}

func (r *reader) walk(nodes []int, parent geom.Transform, depth int) error {
	for _, i := range nodes {
		toWorld, err := follow("node", r.doc.Nodes, i, func(n *node) (*geom.Transform, error) {
			switch {
			case r.toWorld[i] != nil:
				return nil, errors.New("it is in a cycle, or has two parents")
			case depth == maxNesting:
				return nil, fmt.Errorf("nodes are nested beyond the limit of %d", maxNesting)
			}
			local, err := n.transform()
			if err != nil {
				return nil, err
			}
			r.toWorld[i] = new(parent.Mul(local))
			return r.toWorld[i], r.visit(i)
		})
		if err == nil {
			err = r.walk(r.doc.Nodes[i].Children, *toWorld, depth+1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// visit places what a node holds.
func (r *reader) visit(i int) error {
	n, toWorld := &r.doc.Nodes[i], *r.toWorld[i]
	if x, y, z := axes(&toWorld); !x.IsFinite() || !y.IsFinite() || !z.IsFinite() || !toWorld.Origin().IsFinite() {
		return errors.New("its transform is not finite")
	}
	_, invertible := toWorld.Inverse()
	hidden := !invertible && !leavesArea(&toWorld)
	if hidden {
		r.warnf("nodes whose scale is zero are left out")
	}
	if n.Mesh != nil {
		if err := exists("mesh", r.doc.Meshes, *n.Mesh); err != nil {
			return err
		}
		switch places := &r.placed[*n.Mesh]; {
		case n.Skin != nil, !invertible && !hidden: // a skin places its mesh whatever the node's transform
			places.deformed = append(places.deformed, i)
		case invertible:
			places.rigid = append(places.rigid, toWorld)
		}
	}
	if n.Camera != nil && !hidden {
		if err := r.placeCamera(n, toWorld); err != nil {
			return err
		}
	}
	if light := n.Extensions.Punctual.Light; light != nil && !hidden {
		return r.placeLight(*light, toWorld)
	}
	return nil
}

// leavesArea reports whether t takes space to at least a plane.
func leavesArea(t *geom.Transform) bool {
	x, y, z := axes(t)
	return max(x.Cross(y).MaxAbs(), y.Cross(z).MaxAbs(), z.Cross(x).MaxAbs()) > 0
}

// transform returns the map from a node's space to its parent's.
func (n *node) transform() (geom.Transform, error) {
	var err error
	numbers := func(name string, given []float32, otherwise ...float32) []float32 {
		if len(given) == len(otherwise) {
			return given
		}
		if given != nil {
			err = fmt.Errorf("its %s has %d numbers, not %d", name, len(given), len(otherwise))
		}
		return otherwise
	}
	vec := func(v []float32) geom.Vec { return geom.V(v[0], v[1], v[2]) }
	if n.Matrix != nil {
		m := numbers("matrix", n.Matrix, make([]float32, 16)...)
		return geom.FromColumns(vec(m), vec(m[4:]), vec(m[8:]), vec(m[12:])), err
	}
	t, q, s := numbers("translation", n.Translation, 0, 0, 0), numbers("rotation", n.Rotation, 0, 0, 0, 1), numbers("scale", n.Scale, 1, 1, 1)

	// The quaternion (a, w), of any length, turns v to v + 2 a × (a × v + w v) / |(a, w)|².
	a, w := vec(q), q[3]
	turn := func(v geom.Vec) geom.Vec { return v.AddScaled(a.Cross(a.Cross(v).AddScaled(v, w)), 2/(a.Len2()+w*w)) }
	return geom.FromColumns(turn(geom.Vec{X: s[0]}), turn(geom.Vec{Y: s[1]}), turn(geom.Vec{Z: s[2]}), vec(t)), err
}

// facing returns a node's transform without its scale, and with z reversed:
// glTF's cameras and lights point along −z.
func facing(toWorld geom.Transform) (geom.Transform, error) {
	x, y, z := axes(&toWorld)
	x, y, z = unitOrZero(x), unitOrZero(y), unitOrZero(z)
	// An axis whose scale is zero follows from the other two.
	forward, up := cmp.Or(z, unitOrZero(x.Cross(y))).Neg(), cmp.Or(y, z.Cross(x))
	right := forward.Cross(up).Unit()
	if !(geom.Abs(right.Len2()-1) < 1e-3) {
		return geom.Transform{}, errors.New("its transform is too nearly singular to give it a direction")
	}
	return geom.FromColumns(right, right.Cross(forward), forward, toWorld.Origin()), nil
}
