package gltf

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// Emitting, morphed, skinned and flattened meshes are copied for each node that uses them, up to these limits.
const (
	maxCopiedShapes    = 1_000_000
	maxCopiedTriangles = 50_000_000
)

// pose is a mesh with one set of weights for its morph targets, and the places where nodes put it.
type pose struct {
	mesh    int
	weights []float32 // nil if all are zero
	places  []place

	posedMesh
}

// posedMesh is the shapes of a pose, in the space of its mesh.
type posedMesh struct {
	parts []part
	box   geom.Box
}

type poseKey struct {
	mesh    int
	weights string
}

// place is one copy of a mesh. If it has a skin, toWorld is only that of its first joint.
type place struct {
	node    int
	toWorld survey.Transform
	skin    *int
}

// findPoses returns what the scene's nodes show, in the order of the meshes.
func (r *reader) findPoses() ([]*pose, error) {
	var poses []*pose
	known := map[poseKey]*pose{}
	err := r.eachNode(func(i int) error {
		n := &r.doc.Nodes[i]
		if n.Mesh == nil {
			return nil
		}
		if err := exists("mesh", r.doc.Meshes, *n.Mesh); err != nil {
			return err
		}
		places, err := r.places(i)
		if len(places) == 0 {
			return err
		}
		weights := n.morphWeights(&r.doc.Meshes[*n.Mesh])
		key := poseKey{*n.Mesh, fmt.Sprint(weights)}
		if known[key] == nil {
			known[key] = &pose{mesh: *n.Mesh, weights: weights}
			poses = append(poses, known[key])
		}
		known[key].places = append(known[key].places, places...)
		return nil
	})
	slices.SortStableFunc(poses, func(a, b *pose) int { return cmp.Compare(a.mesh, b.mesh) })
	return poses, err
}

// places returns where a node shows its mesh.
func (r *reader) places(node int) ([]place, error) {
	n, state := &r.doc.Nodes[node], r.states[node]
	if state.hidden {
		r.markChangedLook()
		return nil, nil
	}
	if n.Skin != nil { // it places its mesh whatever the node's transform
		if n.Extensions.Instancing.Attributes != nil {
			r.warnf("a skinned mesh is shown once, without its instances")
		}
		joints, err := r.joints(*n.Skin)
		if len(joints) == 0 {
			return []place{{node, state.toWorld, n.Skin}}, err
		}
		return []place{{node, joints[0], n.Skin}}, nil
	}
	instances, err := r.copies.get(n, func() ([]trs, error) { return r.instances(n) })
	if err != nil {
		return nil, err
	}
	places := []place{{node: node, toWorld: state.toWorld}}
	if instances != nil {
		r.markChangedLook()
		places = slices.Repeat(places, len(instances))
	}
	for i, instance := range instances {
		if places[i].toWorld = state.toWorld.Mul(instance.transform()); !isFinite(places[i].toWorld) {
			return nil, fmt.Errorf("the transform of instance %d is not finite", i)
		}
	}
	shown := slices.DeleteFunc(places, func(p place) bool { return !leavesArea(p.toWorld) })
	if len(shown) < len(places) && !r.animated { // it is how an animation hides things
		r.warnf("meshes whose scale is zero are left out")
	}
	return shown, nil
}

// readParts gives a pose its shapes.
func (r *reader) readParts(p *pose) (err error) {
	if p.weights != nil {
		p.posedMesh, err = r.morphMesh(p.mesh, p.weights)
		return err
	}
	p.posedMesh, err = r.unmorphed.get(p.mesh, func() (posedMesh, error) { return r.morphMesh(p.mesh, nil) })
	p.parts = slices.Clone(p.parts) // for recentre
	return err
}

func (r *reader) morphMesh(mesh int, weights []float32) (posedMesh, error) {
	unmorphed, err := r.meshParts(mesh)
	m := posedMesh{slices.Clone(unmorphed), geom.EmptyBox()}
	for i := range m.parts {
		part := &m.parts[i]
		if err := part.morph(weights); err != nil {
			return m, part.locate(err)
		}
		if part.lacksTangents() {
			part.shape.Mesh = withTangents(part.shape.Mesh)
		}
		m.box = m.box.Union(part.shape.Mesh.Bounds())
	}
	return m, err
}

// placePose adds the copies of a mesh to the scene. The shapes of each copy stay next to each other.
func (r *reader) placePose(p *pose) error {
	if len(p.parts) == 0 {
		return nil
	}
	inner := p.recentre(r.scene.Origin)
	if inner != (survey.Point{}) {
		r.markChangedLook()
	}
	var rigid []model.Instance
	for _, place := range p.places {
		toWorld := place.toWorld.Between(inner, r.scene.Origin).Rounded()
		if _, invertible := toWorld.Inverse(); invertible && place.skin == nil {
			rigid, r.boxes = append(rigid, model.Instance{ToWorld: toWorld, Name: r.objectName(place.node)}), append(r.boxes, toWorld.Box(p.box))
		} else if err := r.placeDeformed(p, place, inner); err != nil {
			return err
		}
	}
	object := &model.Object{}
	var copied []model.Shape
	for _, part := range p.parts {
		if len(rigid) > 1 && part.shape.Emission == nil {
			object.Shapes = append(object.Shapes, part.shape)
			continue
		}
		if copied = append(copied, part.shape); part.shape.Emission != nil {
			if err := r.countCopies(part.shape.Mesh, len(rigid)); err != nil {
				return part.locate(err)
			}
		}
	}
	for _, in := range rigid {
		for _, shape := range copied {
			shape.ToWorld, shape.Name = in.ToWorld, in.Name
			r.scene.Shapes = append(r.scene.Shapes, shape)
		}
		if in.Object = object; len(object.Shapes) > 0 {
			r.scene.Instances = append(r.scene.Instances, in)
		}
	}
	return nil
}

func (r *reader) placeDeformed(p *pose, at place, inner survey.Point) error {
	for _, part := range p.parts {
		if err := r.countCopies(part.shape.Mesh, 1); err != nil {
			return part.locate(err)
		}
		shape, err := part.deform(at, inner)
		if err != nil {
			return part.locate(fmt.Errorf("in node %d: %w", at.node, err))
		}
		shape.Name = r.objectName(at.node)
		r.scene.Shapes, r.boxes = append(r.scene.Shapes, shape), append(r.boxes, shape.Mesh.Bounds())
	}
	return nil
}

// objectName returns the name of a node that has a mesh, or else that of its mesh, or else its number.
func (r *reader) objectName(node int) string {
	n := &r.doc.Nodes[node]
	if name := cmp.Or(n.Name, r.doc.Meshes[*n.Mesh].Name); name != "" {
		return name
	}
	return fmt.Sprint("node ", node)
}

// countCopies counts a mesh with more than three vertices a triangle by its vertices.
func (r *reader) countCopies(m *model.Mesh, copies int) error {
	r.copied.shapes += int64(copies)
	r.copied.triangles += int64(copies) * int64(max(len(m.Indices), len(m.Positions))/3)
	if r.copied.shapes > maxCopiedShapes || r.copied.triangles > maxCopiedTriangles {
		return fmt.Errorf("emitting, morphed and skinned meshes exceed the limit of %d shapes or %d triangles", maxCopiedShapes, maxCopiedTriangles)
	}
	return nil
}
