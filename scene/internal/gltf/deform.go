package gltf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// deform returns a copy of the shape with its vertices in world space, where a skin puts them, or else
// the transform of a place, which may be singular. Inner is what has been taken off their coordinates.
func (p *part) deform(at place, inner survey.Point) (model.Shape, error) {
	shape := p.shape
	toWorld, err := p.skinning(at.skin)
	if err != nil {
		return shape, err
	}
	if toWorld == nil {
		if at.skin != nil { // the primitive has no joints
			at.toWorld = p.states[at.node].toWorld
		}
		toWorld = func(int) survey.Transform { return at.toWorld }
	}
	m := *shape.Mesh
	m.Positions, m.Normals, m.Tangents = slices.Clone(m.Positions), slices.Clone(m.Normals), slices.Clone(m.Tangents)
	for i := range m.Positions {
		t := toWorld(i).Between(inner, p.scene.Origin)
		if m.Positions[i] = t.Point(survey.PointOf(m.Positions[i])).Rounded(); !m.Positions[i].IsFinite() {
			return shape, fmt.Errorf("vertex %d is moved to a position that is not finite", i)
		}
		if m.Normals != nil {
			m.Normals[i] = cofactors(t, m.Normals[i]).UnitOrZero()
		}
		if m.Tangents != nil {
			m.Tangents[i] = t.Vector(survey.PointOf(m.Tangents[i])).Rounded().UnitOrZero()
		}
	}
	first := toWorld(int(m.Indices[0])).Rounded()
	shape.Mesh, shape.Reversed = &m, first.Determinant() < 0
	return shape, nil
}

// skinning returns the transform of each vertex under linear blend skinning,
// or nil if there is no skin or the primitive has no joints.
func (v *vertexReader) skinning(skin *int) (func(vertex int) survey.Transform, error) {
	const maxSets = 8 // of four joints each
	if skin == nil {
		return nil, nil
	}
	matrices, err := v.joints(*skin)
	if err != nil {
		return nil, err
	}
	var joints, weights [][][4]float32
	for set := range maxSets {
		j, jointErr := v.influences(fmt.Sprint("JOINTS_", set))
		w, weightErr := v.influences(fmt.Sprint("WEIGHTS_", set))
		if err := errors.Join(jointErr, weightErr); err != nil {
			return nil, err
		}
		if j == nil || w == nil {
			break
		}
		for i := range j {
			for k, joint := range j[i] {
				if w[i][k] > 0 && !(joint >= 0 && joint < float32(len(matrices))) {
					return nil, fmt.Errorf("JOINTS_%d: joint %g does not exist: skin %d has %d", set, joint, *skin, len(matrices))
				}
			}
		}
		joints, weights = append(joints, j), append(weights, w)
	}
	if joints == nil {
		return nil, nil
	}
	return func(vertex int) survey.Transform { return blendJoints(matrices, joints, weights, vertex) }, nil
}

// blendJoints returns the weighted mean of the matrices of a vertex's joints, or the identity if it has none.
func blendJoints(matrices []survey.Transform, joints, weights [][][4]float32, vertex int) survey.Transform {
	mean, total := survey.Identity(), 0.0
	for set := range joints {
		for k, weight := range weights[set][vertex] {
			if weight <= 0 {
				continue
			}
			total += float64(weight)
			share, joint := float64(weight)/total, &matrices[int(joints[set][vertex][k])]
			mix := func(a, b survey.Point) survey.Point { return a.Scale(1 - share).Add(b.Scale(share)) }
			mean = survey.Transform{X: mix(mean.X, joint.X), Y: mix(mean.Y, joint.Y), Z: mix(mean.Z, joint.Z), Origin: mix(mean.Origin, joint.Origin)}
		}
	}
	return mean
}

func (r *reader) joints(skin int) ([]survey.Transform, error) {
	return r.skins.get(skin, func() ([]survey.Transform, error) { return follow("skin", r.doc.Skins, skin, r.jointMatrices) })
}

// jointMatrices returns, for each joint, its node's transform times its inverse bind matrix.
func (r *reader) jointMatrices(s *skin) ([]survey.Transform, error) {
	var inverseBinds []survey.Transform
	if s.InverseBindMatrices != nil {
		var err error
		inverseBinds, err = r.inverseBinds.get(*s.InverseBindMatrices, func() ([]survey.Transform, error) {
			return readAccessor(r, *s.InverseBindMatrices, func(e element) survey.Transform { return fromColumns(e) }, "MAT4")
		})
		if err != nil {
			return nil, err
		}
		if len(inverseBinds) < len(s.Joints) {
			return nil, fmt.Errorf("it has %d joints, but %d inverse bind matrices", len(s.Joints), len(inverseBinds))
		}
	}
	matrices := make([]survey.Transform, len(s.Joints))
	for i, node := range s.Joints {
		if err := exists("node", r.doc.Nodes, node); err != nil {
			return nil, err
		}
		switch state := r.states[node]; {
		case state == nil:
			r.warnf("joints that are not in the scene keep their bind pose")
			matrices[i] = survey.Identity()
		case inverseBinds == nil:
			matrices[i] = state.toWorld
		default:
			matrices[i] = state.toWorld.Mul(inverseBinds[i])
		}
	}
	return matrices, nil
}
