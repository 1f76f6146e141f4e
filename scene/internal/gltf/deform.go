package gltf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// deform returns a copy of a shape with its vertices in world space, where a
// node's skin puts them, or else the node's transform, which may be singular.
func (v *vertexReader) deform(shape model.Shape, node int) (model.Shape, error) {
	toWorld, err := v.skinning(v.doc.Nodes[node].Skin)
	if err != nil {
		return shape, err
	}
	if toWorld == nil {
		toWorld = func(int) geom.Transform { return *v.toWorld[node] }
	}
	m := *shape.Mesh
	m.Positions, m.Normals, m.Tangents = slices.Clone(m.Positions), slices.Clone(m.Normals), slices.Clone(m.Tangents)
	for i := range m.Positions {
		t := toWorld(i)
		if m.Positions[i] = t.Point(m.Positions[i]); !m.Positions[i].IsFinite() {
			return shape, fmt.Errorf("vertex %d is moved to a position that is not finite", i)
		}
		if m.Normals != nil {
			m.Normals[i] = unitOrZero(cofactors(&t, m.Normals[i]))
		}
		if m.Tangents != nil {
			m.Tangents[i] = unitOrZero(t.Vector(m.Tangents[i]))
		}
	}
	first := toWorld(int(m.Indices[0]))
	shape.Mesh, shape.Reversed = &m, first.Determinant() < 0
	return shape, nil
}

// cofactors applies the matrix of the cofactors of t to a normal. Unlike the
// transposed inverse it exists for a singular t, and it turns with the winding if t mirrors.
func cofactors(t *geom.Transform, n geom.Vec) geom.Vec {
	x, y, z := axes(t)
	return y.Cross(z).Scale(n.X).AddScaled(z.Cross(x), n.Y).AddScaled(x.Cross(y), n.Z)
}

func axes(t *geom.Transform) (x, y, z geom.Vec) {
	return geom.V(t[0], t[4], t[8]), geom.V(t[1], t[5], t[9]), geom.V(t[2], t[6], t[10])
}

func unitOrZero(v geom.Vec) geom.Vec {
	if v = v.Scale(1 / v.MaxAbs()).Unit(); v.IsFinite() {
		return v
	}
	return geom.Vec{}
}

// skinning returns the transform of each vertex under linear blend skinning,
// or nil if there is no skin or the primitive has no joints.
func (v *vertexReader) skinning(skin *int) (func(vertex int) geom.Transform, error) {
	const maxSets = 8 // of four joints each
	if skin == nil {
		return nil, nil
	}
	matrices, err := v.skins.get(*skin, func() ([]geom.Transform, error) { return follow("skin", v.doc.Skins, *skin, v.jointMatrices) })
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
	return func(vertex int) geom.Transform { return blendJoints(matrices, joints, weights, vertex) }, nil
}

// blendJoints returns the weighted mean of the matrices of a vertex's joints, or the identity if it has none.
func blendJoints(matrices []geom.Transform, joints, weights [][][4]float32, vertex int) geom.Transform {
	mean, total := geom.Identity(), float32(0)
	for set := range joints {
		for k, weight := range weights[set][vertex] {
			if weight <= 0 {
				continue
			}
			total += weight
			for i, x := range &matrices[int(joints[set][vertex][k])] {
				mean[i] = (1-weight/total)*mean[i] + weight/total*x
			}
		}
	}
	return mean
}

// jointMatrices returns, for each joint, its node's transform times its inverse bind matrix.
func (r *reader) jointMatrices(s *skin) ([]geom.Transform, error) {
	var inverseBinds []geom.Transform
	if s.InverseBindMatrices != nil {
		var err error
		inverseBinds, err = readAccessor(r, *s.InverseBindMatrices, func(e element) geom.Transform {
			column := func(c int) geom.Vec { return geom.V(float32(e[4*c]), float32(e[4*c+1]), float32(e[4*c+2])) }
			return geom.FromColumns(column(0), column(1), column(2), column(3))
		}, "MAT4")
		if err != nil {
			return nil, err
		}
		if len(inverseBinds) < len(s.Joints) {
			return nil, fmt.Errorf("it has %d joints, but %d inverse bind matrices", len(s.Joints), len(inverseBinds))
		}
	}
	matrices := make([]geom.Transform, len(s.Joints))
	for i, node := range s.Joints {
		if err := exists("node", r.doc.Nodes, node); err != nil {
			return nil, err
		}
		switch toWorld := r.toWorld[node]; {
		case toWorld == nil:
			r.warnf("joints that are not in the scene keep their bind pose")
			matrices[i] = geom.Identity()
		case inverseBinds == nil:
			matrices[i] = *toWorld
		default:
			matrices[i] = toWorld.Mul(inverseBinds[i])
		}
	}
	return matrices, nil
}
