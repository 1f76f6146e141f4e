package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/subdiv"
)

func (e *element) triangleMesh(s *model.Shape) {
	if s.Mesh = e.controlMesh(3); s.Mesh != nil {
		e.addVertexData(s.Mesh)
		s.Mesh.Tangents = perVertex[geom.Vec](e, e.find("S", typeTriple), s.Mesh)
	}
}

func (e *element) loopSubdiv(s *model.Shape) {
	control := e.controlMesh(3)
	levels := e.integer(e.either("levels", "nlevels"), 3, 0, subdiv.MaxLevels)
	e.ignore("scheme")
	if control == nil {
		return
	}
	mesh, err := subdiv.Loop(control, levels)
	e.setGenerated(s, mesh, err)
}

// patchBudget is the number of triangles that the bilinear meshes of a scene share.
const patchBudget = 1 << 21

func (e *element) bilinearMesh(s *model.Shape) {
	control := e.controlMesh(4)
	e.ignore("emissionfilename") // it only guides pbrt's sampling
	if control == nil {
		return
	}
	e.addVertexData(control)
	e.setGenerated(s, subdiv.Bilinear(control, isTextured(s), patchBudget/e.patchMeshes), nil)
	if s.Emission != nil && s.Emission.Power > 0 { // each patch has that power, and its triangles share it
		shared := *s.Emission
		shared.Power *= float32(len(control.Indices)/4) / float32(len(s.Mesh.Indices)/3)
		s.Emission = &shared
	}
}

func isTextured(s *model.Shape) bool {
	if s.Emission != nil {
		if _, constant := s.Emission.Radiance.Constant(); !constant {
			return true
		}
	}
	return s.Alpha != nil || s.Material != nil && (s.Material.NeedsUV() || s.Material.NeedsTangents())
}

// setGenerated gives s a mesh whose triangles the file does not list, unless there was an error in making it.
func (e *element) setGenerated(s *model.Shape, mesh *model.Mesh, err error) {
	if err != nil {
		e.fail(e.pos, "%w", err)
		return
	}
	s.Mesh = mesh
	for _, vectors := range [2][]geom.Vec{mesh.Positions, mesh.Normals} {
		for _, v := range vectors {
			e.requireFinite(v.MaxAbs(), "size")
		}
	}
	if e.generated += len(mesh.Indices) / 3; e.generated > maxGenerated {
		e.fail(e.pos, "subdivision and tessellation give more than %d triangles in all", maxGenerated)
	}
}

// controlMesh reads the positions and indices of faces with so many corners, or returns nil after an error.
func (e *element) controlMesh(corners int) *model.Mesh {
	points, indices := e.find("P", typeTriple), e.find("indices", typeInteger)
	e.ignore("faceIndices", "discarddegenerateUVs")
	m := &model.Mesh{Positions: e.points(points)}
	switch {
	case !e.require(points, "point3 P"):
	case indices == nil && len(m.Positions) == corners:
		m.Indices = []uint32{0, 1, 2, 3}[:corners]
	case !e.require(indices, "integer indices"):
	case indices.count()%corners != 0:
		e.fail(indices.pos, "%q needs a multiple of %d values, not %d", indices, corners, indices.count())
	default:
		m.Indices = unsigned(indices.ints)
	}
	for i, v := range m.Indices {
		if int64(v) >= int64(len(m.Positions)) {
			e.fail(indices.pos, "index %d (value %d of %q) is out of range: the mesh has %s",
				indices.ints[i], i+1, indices, plural(len(m.Positions), "point"))
			break
		}
	}
	if e.err != nil || len(m.Indices) == 0 {
		e.ignoreRest()
		return nil
	}
	return m
}

func (e *element) addVertexData(m *model.Mesh) {
	m.Normals = perVertex[geom.Vec](e, e.find("N", typeTriple), m)
	m.UVs = perVertex[geom.Vec2](e, e.find(e.either("uv", "st"), typePair|typeFloat), m)
}

// perVertex returns the vectors of p if there is one for each position. As in pbrt, a mesh does without them otherwise.
func perVertex[V geom.Vec | geom.Vec2](e *element, p *param, m *model.Mesh) []V {
	values := vectors[V](e, p)
	if values != nil && len(values) != len(m.Positions) {
		e.warn(p.pos, "%q does not have one value for each point; it is left out", p)
		return nil
	}
	return values
}
