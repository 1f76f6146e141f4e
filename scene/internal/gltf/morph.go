package gltf

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// morphWeights returns a node's weights, or else those of its mesh. It returns nil if they are all zero.
func (n *node) morphWeights(m *mesh) []float32 {
	weights := n.Weights
	if weights == nil {
		weights = m.Weights
	}
	if !slices.ContainsFunc(weights, func(w float32) bool { return w != 0 }) {
		return nil
	}
	return weights
}

// morph gives p a copy of its mesh, with the weighted sum of its targets added to each attribute.
func (p *part) morph(weights []float32) error {
	targets := len(p.primitive.Targets)
	if weights == nil || targets == 0 {
		return nil
	}
	p.markChangedLook()
	if len(weights) != targets {
		p.warnf("a mesh has %d morph targets but %d weights, so those without a partner are left out", targets, len(weights))
	}
	var errs [6]error
	m, weights := *p.shape.Mesh, weights[:min(len(weights), targets)]
	m.Positions, errs[0] = morphed(p, "POSITION", m.Positions, weights, addToVec, "VEC3")
	m.Normals, errs[1] = morphed(p, "NORMAL", m.Normals, weights, addToVec, "VEC3")
	m.Tangents, errs[2] = morphed(p, "TANGENT", m.Tangents, weights, addToVec, "VEC3", "VEC4")
	m.Colors, errs[3] = morphed(p, "COLOR_0", m.Colors, weights, addToColour, "VEC3", "VEC4")
	for i, set := range p.uvSets {
		uvs := uvsOf(&m, i)
		*uvs, errs[4+i] = morphed(p, fmt.Sprint("TEXCOORD_", set), *uvs, weights, addToUV, "VEC2")
	}
	p.shape.Mesh = &m
	return cmp.Or(cmp.Or(errs[:]...), p.countCopies(&m, 1))
}

// displacement is a change to any attribute. The components that its accessor lacks are zero.
type displacement [4]float32

// morphed returns the values of one attribute, which are shared still if no target changes them.
func morphed[T any](p *part, name string, base []T, weights []float32, add func(T, displacement) T, types ...string) ([]T, error) {
	var sums []displacement
	for target, weight := range weights {
		accessor, ok := p.primitive.Targets[target][name]
		if !ok || weight == 0 || base == nil {
			continue
		}
		deltas, err := p.known.displacements.get(attributeKey{accessor: accessor}, func() ([]displacement, error) {
			return readAccessor(p.reader, accessor, func(e element) displacement { return finiteComponents(e) }, types...)
		})
		if err == nil && len(deltas) != len(base) {
			deltas, err = nil, p.miscounted("a morph target", len(deltas), true)
		}
		if err == nil {
			err = p.countMorphing(len(base))
		}
		if err != nil {
			return nil, fmt.Errorf("morph target %d: %s: %w", target, name, err)
		}
		if sums == nil {
			sums = make([]displacement, len(base))
		}
		for i := range deltas {
			for c, x := range deltas[i] {
				sums[i][c] += weight * x
			}
		}
	}
	if sums == nil {
		return base, nil
	}
	values := make([]T, len(base))
	for i, sum := range sums {
		values[i] = add(base[i], sum)
	}
	return values, nil
}

// countMorphing bounds the work, since any number of nodes and targets can share one accessor.
func (r *reader) countMorphing(values int) error {
	const limit = 1 << 30
	if r.copied.displacements += int64(values); r.copied.displacements > limit {
		return fmt.Errorf("morphing exceeds the limit of %d displacements", limit)
	}
	return nil
}

func finiteSum(a, b float32) float32 { return source.FiniteOrZero(float64(a + b)) }

func addToVec(v geom.Vec, d displacement) geom.Vec {
	return geom.V(finiteSum(v.X, d[0]), finiteSum(v.Y, d[1]), finiteSum(v.Z, d[2]))
}

// addToUV takes coordinates whose v runs up, and a displacement whose v runs down.
func addToUV(uv geom.Vec2, d displacement) geom.Vec2 {
	return geom.Vec2{X: finiteSum(uv.X, d[0]), Y: finiteSum(uv.Y, -d[1])}
}

func addToColour(colour geom.RGBA, d displacement) geom.RGBA {
	for c := range colour {
		colour[c] = unit(finiteSum(colour[c], d[c]))
	}
	return colour
}
