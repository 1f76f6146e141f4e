package gltf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/scene/internal/survey"
)

const maxNesting = 10_000

// nodeState is what a node of the scene has from itself and its ancestors.
type nodeState struct {
	toWorld survey.Transform
	aim     survey.Transform // the same with every scale of zero taken as one, which cameras and lights can fall back on
	hidden  bool
}

// walkScene finds the state of every node in the default scene.
func (r *reader) walkScene() error {
	if len(r.doc.Nodes) == 0 && len(r.doc.Scenes) == 0 && len(r.doc.Meshes) > 0 {
		r.warnf("the file is a library of meshes with no scene, so they are all shown as they are")
		for i := range r.doc.Meshes {
			r.doc.Nodes = append(r.doc.Nodes, node{Mesh: &i})
		}
	}
	roots, err := r.roots()
	if err != nil {
		return err
	}
	r.states = make([]*nodeState, len(r.doc.Nodes))
	return r.walk(roots, &nodeState{toWorld: survey.Identity(), aim: survey.Identity()}, 0)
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

// walk goes into hidden nodes too, since their cameras and joints still count.
func (r *reader) walk(nodes []int, parent *nodeState, depth int) error {
	for _, i := range nodes {
		state, err := follow("node", r.doc.Nodes, i, func(n *node) (*nodeState, error) {
			switch {
			case r.states[i] != nil:
				return nil, errors.New("it is in a cycle, or has two parents")
			case depth == maxNesting:
				return nil, fmt.Errorf("nodes are nested beyond the limit of %d", maxNesting)
			}
			return n.state(parent)
		})
		if err != nil {
			return err
		}
		r.states[i], r.walked = state, append(r.walked, i)
		if err := r.walk(r.doc.Nodes[i].Children, state, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (n *node) state(parent *nodeState) (*nodeState, error) {
	local, aim, err := n.transform()
	if err != nil {
		return nil, err
	}
	s := &nodeState{parent.toWorld.Mul(local), parent.aim.Mul(aim), parent.hidden || !or(n.Extensions.Visibility.Visible, true)}
	if !isFinite(s.toWorld) {
		return nil, errors.New("its transform is not finite")
	}
	return s, nil
}

// transform returns the map from a node's space to its parent's, as it is and without any scale of zero.
func (n *node) transform() (local, aim survey.Transform, err error) {
	numbers := func(name string, given []float64, otherwise ...float64) []float64 {
		if len(given) == len(otherwise) {
			return given
		}
		if given != nil {
			err = fmt.Errorf("its %s has %d numbers, not %d", name, len(given), len(otherwise))
		}
		return otherwise
	}
	if n.Matrix != nil {
		if local = fromColumns(numbers("matrix", n.Matrix, make([]float64, 16)...)); !leavesArea(local) {
			return local, survey.Identity(), err
		}
		return local, local, err
	}
	parts := trs{
		translation: survey.Point(numbers("translation", n.Translation, 0, 0, 0)),
		rotation:    [4]float64(numbers("rotation", n.Rotation, 0, 0, 0, 1)),
		scale:       survey.Point(numbers("scale", n.Scale, 1, 1, 1)),
	}
	return parts.transform(), parts.withoutZeroScale().transform(), err
}

// eachNode calls visit for the nodes of the scene, parents first.
func (r *reader) eachNode(visit func(i int) error) error {
	for _, i := range r.walked {
		if err := visit(i); err != nil {
			return fmt.Errorf("node %d: %w", i, err)
		}
	}
	return nil
}

// instances returns the transforms of a node's copies of its mesh (EXT_mesh_gpu_instancing),
// within the node's space. It returns nil if the node has just the usual one.
func (r *reader) instances(n *node) ([]trs, error) {
	const cost = 8 // of a copy, in numbers of the budget
	var copies []trs
	for _, a := range []struct {
		name, accessorType string
		field              func(*trs) []float64
	}{
		{"TRANSLATION", "VEC3", func(t *trs) []float64 { return t.translation[:] }},
		{"ROTATION", "VEC4", func(t *trs) []float64 { return t.rotation[:] }},
		{"SCALE", "VEC3", func(t *trs) []float64 { return t.scale[:] }},
	} {
		i, ok := n.Extensions.Instancing.Attributes[a.name]
		if !ok {
			continue
		}
		values, err := readAccessor(r, i, func(e element) (v [4]float64) { copy(v[:], e); return v }, a.accessorType)
		if err == nil && copies == nil {
			err = r.spend(len(values), cost)
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", a.name, err)
		case copies == nil:
			copies = slices.Repeat([]trs{{rotation: [4]float64{3: 1}, scale: survey.Point{1, 1, 1}}}, len(values))
		case len(values) != len(copies):
			return nil, fmt.Errorf("%s has %d elements, but there are %d instances", a.name, len(values), len(copies))
		}
		for j := range copies {
			copy(a.field(&copies[j]), values[j][:])
		}
	}
	return copies, nil
}
