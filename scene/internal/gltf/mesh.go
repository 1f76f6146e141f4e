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

// part is a primitive that has triangles, as a shape in the space of its mesh.
type part struct {
	*vertexReader
	shape       model.Shape
	uvSets      []int // that the shape's UVs and SecondUVs come from
	mesh, index int
}

// locate adds the way to the primitive to an error.
func (p *part) locate(err error) error {
	return fmt.Errorf("mesh %d: primitive %d: %w", p.mesh, p.index, err)
}

// meshParts returns the parts of a mesh, which the caller must not change.
func (r *reader) meshParts(mesh int) ([]part, error) {
	return r.parts.get(mesh, func() (parts []part, err error) {
		for i := range r.doc.Meshes[mesh].Primitives {
			p := part{vertexReader: &vertexReader{reader: r, primitive: &r.doc.Meshes[mesh].Primitives[i]}, mesh: mesh, index: i}
			if err := p.read(); err != nil {
				return nil, p.locate(err)
			}
			if p.shape.Mesh != nil {
				parts = append(parts, p)
			}
		}
		return parts, nil
	})
}

// read sets the shape, unless there are no triangles.
func (p *part) read() (err error) {
	m, mode := &model.Mesh{}, or(p.primitive.Mode, triangleList)
	if mode < 0 || mode > triangleFan {
		return fmt.Errorf("unknown mode %d", mode)
	}
	if mode >= triangleList {
		if err := p.decompress(); err != nil {
			return err
		}
		if m.Positions, err = p.positions(); err != nil {
			return err
		}
	}
	if len(m.Positions) == 0 {
		p.warnf("points, lines and primitives without positions have no area, and are left out")
		return nil
	}
	if m.Colors, err = p.colours(); err != nil {
		return err
	}
	tint := p.tintOf(m.Colors)
	if tint == (vertexTint{}) {
		m.Colors = nil
	}
	a, err := p.appearance(p.primitive.Material, tint)
	if err != nil {
		return err
	}
	if err := p.readNormals(m, a); err != nil {
		return err
	}
	if err := p.readUVs(m, a); err != nil {
		return err
	}
	if m.Indices, err = p.triangles(mode); err != nil || len(m.Indices) == 0 {
		return err
	}
	p.shape = a.shape
	p.shape.Mesh, p.shape.ToWorld = m, geom.Identity()
	return nil
}

// vertexTint says whether any vertex of a mesh may be other than white, and other than opaque.
type vertexTint struct{ colour, alpha bool }

func (p *part) tintOf(colours []geom.RGBA) vertexTint {
	morphs := colours != nil && slices.ContainsFunc(p.primitive.Targets, func(target map[string]int) bool {
		_, ok := target["COLOR_0"]
		return ok
	})
	return vertexTint{
		colour: morphs || slices.ContainsFunc(colours, func(c geom.RGBA) bool { return [3]float32(c[:3]) != white }),
		alpha:  morphs || slices.ContainsFunc(colours, func(c geom.RGBA) bool { return c[3] != 1 }),
	}
}

// readNormals reads the tangents too if the material needs them. Without normals they do not count.
func (p *part) readNormals(m *model.Mesh, a *appearance) (err error) {
	if m.Normals, err = p.normals(); err != nil || !a.shape.Material.NeedsTangents() {
		return err
	}
	if _, given := p.primitive.Attributes["TANGENT"]; given || m.Normals != nil {
		p.markChangedLook()
	}
	if m.Normals != nil {
		m.Tangents, m.TangentSigns, err = p.tangents()
	}
	return err
}

// readUVs reads the texture coordinates that the material needs.
func (p *part) readUVs(m *model.Mesh, a *appearance) (err error) {
	p.uvSets = a.uvSets
	if len(p.uvSets) == 0 && (p.keepUVs || a.shape.Material.NeedsTangents()) { // they orient the anisotropy
		p.uvSets = []int{0}
	}
	for i, set := range p.uvSets {
		uvs := uvsOf(m, i)
		if *uvs, err = p.uvs(set); err != nil {
			return err
		}
		if *uvs == nil && len(a.uvSets) > 0 {
			p.warnf("material %d has textures, but is on a mesh without TEXCOORD_%d", *p.primitive.Material, set)
		}
	}
	if len(p.uvSets) > 1 && m.SecondUVs == nil {
		m.SecondUVs, err = make([]geom.Vec2, p.count), p.spend(p.count, 2)
		copy(m.SecondUVs, m.UVs)
	}
	return err
}

// uvsOf returns the first or the second of a mesh's sets of texture coordinates.
func uvsOf(m *model.Mesh, i int) *[]geom.Vec2 {
	return [maxUVSets]*[]geom.Vec2{&m.UVs, &m.SecondUVs}[i]
}
