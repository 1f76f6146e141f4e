package gltf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// The modes of a primitive. Lower ones are points and lines.
const (
	triangleList = 4 + iota
	triangleStrip
	triangleFan
)

// Emitters are copied for each node that uses them, up to these limits.
const (
	maxEmitterShapes    = 1_000_000
	maxEmitterTriangles = 50_000_000
)

// placeMeshes puts each mesh wherever a node uses it.
func (r *reader) placeMeshes() error {
	for i, places := range r.placed {
		if len(places) == 0 {
			continue
		}
		object := &model.Object{}
		for j := range r.doc.Meshes[i].Primitives {
			shape, err := r.shape(&r.doc.Meshes[i].Primitives[j])
			switch {
			case err != nil || shape.Mesh == nil:
			case len(places) > 1 && shape.Emission == nil:
				object.Shapes = append(object.Shapes, shape)
			default:
				err = r.placeCopies(shape, places)
			}
			if err != nil {
				return fmt.Errorf("mesh %d: primitive %d: %w", i, j, err)
			}
		}
		if len(object.Shapes) > 0 {
			for _, toWorld := range places {
				r.scene.Instances = append(r.scene.Instances, model.Instance{Object: object, ToWorld: toWorld})
			}
		}
	}
	return nil
}

func (r *reader) placeCopies(shape model.Shape, places []geom.Transform) error {
	for _, shape.ToWorld = range places {
		if shape.Emission != nil {
			r.emitters.shapes++
			r.emitters.triangles += len(shape.Mesh.Indices) / 3
		}
		if r.emitters.shapes > maxEmitterShapes || r.emitters.triangles > maxEmitterTriangles {
			return fmt.Errorf("emitters exceed the limit of %d shapes or %d triangles", maxEmitterShapes, maxEmitterTriangles)
		}
		r.scene.Shapes = append(r.scene.Shapes, shape)
	}
	return nil
}

// shape returns a primitive in its own space. It has no Mesh if there are no triangles.
func (r *reader) shape(p *primitive) (model.Shape, error) {
	mode := or(p.Mode, triangleList)
	position, hasPositions := p.Attributes["POSITION"]
	if mode < 0 || mode > triangleFan {
		return model.Shape{}, fmt.Errorf("unknown mode %d", mode)
	}
	if mode < triangleList || !hasPositions {
		r.warnf("points, lines and primitives without positions have no area, and are left out")
		return model.Shape{}, nil
	}
	if len(p.Targets) > 0 {
		r.warnf("morph targets are not supported, so meshes keep their base shape")
	}
	if _, ok := p.Attributes["COLOR_0"]; ok {
		r.warnf("vertex colours are not supported, and are left out")
	}
	a, err := r.appearance(p.Material)
	if err != nil {
		return model.Shape{}, err
	}
	m := &model.Mesh{}
	if m.Positions, err = r.positions(position); err != nil {
		return model.Shape{}, fmt.Errorf("POSITION: %w", err)
	}
	if err := r.readAttributes(m, p, a); err != nil {
		return model.Shape{}, err
	}
	corners, err := r.corners(p, len(m.Positions))
	if err != nil {
		return model.Shape{}, fmt.Errorf("indices: %w", err)
	}
	if m.Indices, err = triangles(corners, mode); err != nil || len(m.Indices) == 0 {
		return model.Shape{}, err
	}
	shape := a.shape
	shape.Mesh, shape.ToWorld = m, geom.Identity()
	return shape, nil
}

func (r *reader) positions(accessor int) ([]geom.Vec, error) {
	return r.points.get(accessor, func() ([]geom.Vec, error) {
		positions, err := readAccessor(r, accessor, func(e element) geom.Vec {
			return geom.V(float32(e.x), float32(e.y), float32(e.z))
		}, "VEC3")
		if i := slices.IndexFunc(positions, func(p geom.Vec) bool { return !p.IsFinite() }); i >= 0 {
			return nil, fmt.Errorf("accessor %d: element %d is not finite", accessor, i)
		}
		return positions, err
	})
}

// readAttributes reads the normals, and what else the material needs.
func (r *reader) readAttributes(m *model.Mesh, p *primitive, a *appearance) (err error) {
	direction := func(e element) geom.Vec {
		return geom.V(source.FiniteOrZero(e.x), source.FiniteOrZero(e.y), source.FiniteOrZero(e.z))
	}
	flipV := func(e element) geom.Vec2 { // glTF's v runs down an image
		return geom.Vec2{X: source.FiniteOrZero(e.x), Y: 1 - source.FiniteOrZero(e.y)}
	}
	if m.Normals, err = attribute(r, p, "NORMAL", &r.directions, direction, "VEC3"); err != nil {
		return err
	}
	if a.hasNormalMap {
		if m.Tangents, err = attribute(r, p, "TANGENT", &r.directions, direction, "VEC4"); err != nil {
			return err
		}
	}
	if a.texCoord != nil {
		name := "TEXCOORD_" + strconv.Itoa(*a.texCoord)
		if m.UVs, err = attribute(r, p, name, &r.uvs, flipV, "VEC2"); m.UVs == nil {
			r.warnf("material %d has textures, but is on a mesh without %s", *p.Material, name)
		}
	}
	return err
}

// attribute returns one value for each position of a primitive, or none if it lacks the attribute.
func attribute[T any](r *reader, p *primitive, name string, known *memo[int, []T], convert func(element) T, kind string) ([]T, error) {
	i, ok := p.Attributes[name]
	if !ok {
		return nil, nil
	}
	values, err := known.get(i, func() ([]T, error) { return readAccessor(r, i, convert, kind) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if want := r.doc.Accessors[p.Attributes["POSITION"]].Count; len(values) != want {
		return nil, fmt.Errorf("%s has %d elements, but POSITION has %d", name, len(values), want)
	}
	return values, nil
}

// corners returns the indices of a primitive, which by default takes its vertices in order.
func (r *reader) corners(p *primitive, vertices int) ([]uint32, error) {
	if p.Indices == nil {
		if err := r.spend(vertices, 1); err != nil {
			return nil, err
		}
		corners := make([]uint32, vertices)
		for i := range corners {
			corners[i] = uint32(i)
		}
		return corners, nil
	}
	var bad error
	corners, err := readAccessor(r, *p.Indices, func(e element) uint32 {
		if bad == nil && !(e.x >= 0 && e.x < float64(vertices) && e.x == math.Trunc(e.x)) {
			bad = fmt.Errorf("index %.10g is out of range: there are %d vertices", e.x, vertices)
		}
		return uint32(e.x)
	}, "SCALAR")
	return corners, errors.Join(err, bad)
}

// triangles turns the corners of a list, a strip or a fan into three for each triangle.
func triangles(corners []uint32, mode int) ([]uint32, error) {
	if mode == triangleList {
		if len(corners)%3 != 0 {
			return nil, fmt.Errorf("%d corners do not make whole triangles", len(corners))
		}
		return corners, nil
	}
	list := make([]uint32, 0, 3*max(len(corners)-2, 0))
	for i := 2; i < len(corners); i++ {
		a, b := corners[i-2], corners[i-1]
		if mode == triangleFan {
			a = corners[0]
		} else if i%2 == 1 {
			a, b = b, a
		}
		list = append(list, a, b, corners[i])
	}
	return list, nil
}
