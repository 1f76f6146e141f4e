package gltf

import (
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// The modes of a primitive. Lower ones are points and lines.
const (
	triangleList = 4 + iota
	triangleStrip
	triangleFan
)

// Emitting, skinned and flattened meshes are copied for each node that uses them, up to these limits.
const (
	maxCopiedShapes    = 1_000_000
	maxCopiedTriangles = 50_000_000
)

// placements says where nodes put one mesh.
type placements struct {
	rigid    []geom.Transform // which are invertible
	deformed []int            // the nodes that skin it or flatten it
}

// placeMeshes puts each mesh wherever a node uses it.
func (r *reader) placeMeshes() error {
	for i, places := range r.placed {
		if len(places.rigid)+len(places.deformed) == 0 {
			continue
		}
		object := &model.Object{}
		for j := range r.doc.Meshes[i].Primitives {
			if err := r.placePrimitive(&r.doc.Meshes[i].Primitives[j], places, object); err != nil {
				return fmt.Errorf("mesh %d: primitive %d: %w", i, j, err)
			}
		}
		if len(object.Shapes) > 0 {
			for _, toWorld := range places.rigid {
				r.scene.Instances = append(r.scene.Instances, model.Instance{Object: object, ToWorld: toWorld})
			}
		}
	}
	return nil
}

// placePrimitive adds a primitive to the scene, or to the object that will be instanced in its rigid places.
func (r *reader) placePrimitive(p *primitive, places placements, object *model.Object) error {
	v, err := r.newVertexReader(p)
	if err != nil {
		return err
	}
	shape, err := v.shape()
	if err != nil || shape.Mesh == nil {
		return err
	}
	copies := len(places.deformed)
	if shape.Emission != nil {
		copies += len(places.rigid)
	}
	if err := r.countCopies(shape.Mesh, copies); err != nil {
		return err
	}
	for _, node := range places.deformed {
		deformed, err := v.deform(shape, node)
		if err != nil {
			return fmt.Errorf("in node %d: %w", node, err)
		}
		r.scene.Shapes = append(r.scene.Shapes, deformed)
	}
	if len(places.rigid) > 1 && shape.Emission == nil {
		object.Shapes = append(object.Shapes, shape)
		return nil
	}
	for _, shape.ToWorld = range places.rigid {
		r.scene.Shapes = append(r.scene.Shapes, shape)
	}
	return nil
}

// countCopies counts a mesh with more than three vertices a triangle by its vertices.
func (r *reader) countCopies(m *model.Mesh, copies int) error {
	r.copied.shapes += int64(copies)
	r.copied.triangles += int64(copies) * int64(max(len(m.Indices), len(m.Positions))/3)
	if r.copied.shapes > maxCopiedShapes || r.copied.triangles > maxCopiedTriangles {
		return fmt.Errorf("emitting and skinned meshes exceed the limit of %d shapes or %d triangles", maxCopiedShapes, maxCopiedTriangles)
	}
	return nil
}

// shape returns the primitive in its own space. It has no Mesh if there are no triangles.
func (v *vertexReader) shape() (none model.Shape, err error) {
	p, m := v.primitive, &model.Mesh{}
	mode := or(p.Mode, triangleList)
	if mode < 0 || mode > triangleFan {
		return none, fmt.Errorf("unknown mode %d", mode)
	}
	if mode >= triangleList {
		if m.Positions, err = v.positions(); err != nil {
			return none, err
		}
	}
	if len(m.Positions) == 0 {
		v.warnf("points, lines and primitives without positions have no area, and are left out")
		return none, nil
	}
	if len(p.Targets) > 0 {
		v.warnf("morph targets are not supported, so meshes keep their base shape")
	}
	if m.Colors, err = v.colours(); err != nil {
		return none, err
	}
	tint := tintOf(m.Colors)
	if tint == (vertexTint{}) {
		m.Colors = nil
	}
	a, err := v.appearance(p.Material, tint)
	if err != nil {
		return none, err
	}
	if err := v.readShadingAttributes(m, a); err != nil {
		return none, err
	}
	if m.Indices, err = v.triangles(mode); err != nil || len(m.Indices) == 0 {
		return none, err
	}
	shape := a.shape
	shape.Mesh, shape.ToWorld = m, geom.Identity()
	return shape, nil
}

// vertexTint says whether any vertex of a mesh is other than white, and other than opaque.
type vertexTint struct{ colour, alpha bool }

func tintOf(colours []geom.RGBA) vertexTint {
	return vertexTint{
		colour: slices.ContainsFunc(colours, func(c geom.RGBA) bool { return [3]float32(c[:3]) != white }),
		alpha:  slices.ContainsFunc(colours, func(c geom.RGBA) bool { return c[3] != 1 }),
	}
}

// readShadingAttributes reads the normals, and the tangents and texture coordinates that the material needs.
func (v *vertexReader) readShadingAttributes(m *model.Mesh, a *appearance) (err error) {
	if m.Normals, err = v.directions("NORMAL", "VEC3"); err != nil {
		return err
	}
	if a.shape.Material.NeedsTangents() {
		if m.Tangents, err = v.directions("TANGENT", "VEC4"); err != nil {
			return err
		}
		if len(a.uvSets) == 0 { // they orient the anisotropy
			m.UVs, err = v.uvs(0)
		}
	}
	for i, set := range a.uvSets {
		uvs := [maxUVSets]*[]geom.Vec2{&m.UVs, &m.SecondUVs}[i]
		if *uvs, err = v.uvs(set); err != nil {
			return err
		}
		if *uvs == nil {
			v.warnf("material %d has textures, but is on a mesh without TEXCOORD_%d", *v.primitive.Material, set)
		}
	}
	if len(a.uvSets) > 1 && m.SecondUVs == nil {
		m.SecondUVs, err = make([]geom.Vec2, v.count), v.spend(v.count, 2)
		copy(m.SecondUVs, m.UVs)
	}
	return err
}
