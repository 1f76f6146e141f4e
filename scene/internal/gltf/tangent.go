package gltf

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// lacksTangents reports whether the material needs smooth tangents that the file does not give.
// With flat normals, each triangle's own are right.
func (p *part) lacksTangents() bool {
	m := p.shape.Mesh
	return p.shape.Material.NeedsTangents() && m.Tangents == nil && m.Normals != nil && m.UVs != nil
}

// withTangents returns a copy of m with the tangents that normal maps are baked against (Mikkelsen 2008).
// A vertex has the mean of its triangles' directions of u, each projected across its normal and weighted
// by the angle at the corner. Vertices that are alike count as one, and triangles on which the texture
// is mirrored count apart, so a vertex between the two kinds is split.
func withTangents(m *model.Mesh) *model.Mesh {
	type likeness struct {
		position, normal geom.Vec
		uv               geom.Vec2
		sign             float32
	}
	var (
		out      = &model.Mesh{Indices: make([]uint32, len(m.Indices))}
		vertices = map[uint64]uint32{} // those of out, by the vertex of m and the sign
		sums     = map[likeness]*geom.Vec{}
		sumOf    []*geom.Vec // by the vertex of out
	)
	for first := 0; first < len(m.Indices); first += 3 {
		corners := [3]uint32(m.Indices[first:])
		direction, sign := triangleTangent(m, corners)
		for k, from := range corners {
			key := uint64(from)<<32 | uint64(math.Float32bits(sign))
			to, ok := vertices[key]
			if !ok {
				like := likeness{m.Positions[from], m.Normals[from], m.UVs[from], sign}
				if sums[like] == nil {
					sums[like] = new(geom.Vec)
				}
				to = uint32(len(sumOf))
				vertices[key], sumOf, out.TangentSigns = to, append(sumOf, sums[like]), append(out.TangentSigns, sign)
				appendVertex(out, m, from)
			}
			normal, p := m.Normals[from].UnitOrZero(), m.Positions[from]
			across := func(v geom.Vec) geom.Vec { return v.AddScaled(normal, -v.Dot(normal)).UnitOrZero() }
			cos := across(m.Positions[corners[(k+1)%3]].Sub(p)).Dot(across(m.Positions[corners[(k+2)%3]].Sub(p)))
			*sumOf[to] = sumOf[to].AddScaled(across(direction), float32(math.Acos(float64(geom.Clamp(cos, -1, 1)))))
			out.Indices[first+k] = to
		}
	}
	out.Tangents = make([]geom.Vec, len(sumOf))
	for i, sum := range sumOf {
		out.Tangents[i] = sum.UnitOrZero()
	}
	return out
}

// triangleTangent returns the direction in which u grows, or zero if there is none, and −1 if the texture is mirrored.
func triangleTangent(m *model.Mesh, corners [3]uint32) (direction geom.Vec, sign float32) {
	a, b, c := corners[0], corners[1], corners[2]
	ab, ac := m.Positions[b].Sub(m.Positions[a]), m.Positions[c].Sub(m.Positions[a])
	du1, dv1, du2, dv2 := m.UVs[b].X-m.UVs[a].X, m.UVs[b].Y-m.UVs[a].Y, m.UVs[c].X-m.UVs[a].X, m.UVs[c].Y-m.UVs[a].Y
	area := du1*dv2 - du2*dv1
	if area == 0 {
		return geom.Vec{}, 1
	}
	sign = geom.CopySign(1, area)
	return ab.Scale(dv2).AddScaled(ac, -dv1).UnitOrZero().Scale(sign), sign
}

func appendVertex(to, from *model.Mesh, i uint32) {
	to.Positions, to.Normals, to.UVs = append(to.Positions, from.Positions[i]), append(to.Normals, from.Normals[i]), append(to.UVs, from.UVs[i])
	if from.SecondUVs != nil {
		to.SecondUVs = append(to.SecondUVs, from.SecondUVs[i])
	}
	if from.Colors != nil {
		to.Colors = append(to.Colors, from.Colors[i])
	}
}
