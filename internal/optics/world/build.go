package world

import (
	"cmp"
	"errors"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

var errTooFar = errors.New("a shape lies more than 1e9 units from the origin, too far to trace in single precision")

// Build makes a scene ready for rays.
func Build(scene *model.Scene) (*World, error) {
	w := &World{Camera: scene.Camera, Film: scene.Film, Sensor: cmp.Or(scene.Sensor, spectrum.Observer), MaxDepth: scene.MaxDepth, Origin: scene.Origin}
	b := builder{world: w, media: map[*model.Medium]*medium.Medium{}, materials: map[*bsdf.Material]bool{}}
	w.CameraMedium = b.medium(scene.Camera.Medium)

	boxes, err := b.addInstances(scene.Instances)
	if err != nil {
		return nil, err
	}
	if err := b.addShapes(&w.root, scene.Shapes).build(boxes); err != nil {
		return nil, err
	}
	w.Census.count(&w.root)
	w.Moves = w.ShapesMove || w.Camera.Moves()

	for i := range scene.Lights {
		b.lights = append(b.lights, light.New(&scene.Lights[i], b.medium(scene.Lights[i].Medium)))
	}
	w.Lights = light.NewSet(b.lights, w.Bounds())
	w.Census.Instances, w.Census.Materials, w.Census.Media = len(w.instances), len(b.materials), len(b.media)
	return w, nil
}

type builder struct {
	world     *World
	lights    []light.Light
	media     map[*model.Medium]*medium.Medium
	materials map[*bsdf.Material]bool
}

// addInstances builds each object once, and returns the bounds of the instances.
func (b *builder) addInstances(instances []model.Instance) ([]geom.Box, error) {
	var builds errgroup.Group
	builds.SetLimit(runtime.GOMAXPROCS(0))
	objects := map[*model.Object]*group{}
	for _, in := range instances {
		if objects[in.Object] == nil {
			objects[in.Object] = new(group)
			pending := b.addShapes(objects[in.Object], in.Object.Shapes)
			builds.Go(func() error { return pending.build(nil) })
		}
		placed := instance{object: objects[in.Object], toWorld: in.ToWorld, mirrors: in.ToWorld.Determinant() < 0}
		placed.toObject, _ = in.ToWorld.Inverse()
		placed.stretch, placed.number, placed.motions = stretchOf(&in.ToWorld), uint32(len(b.world.instances)), in.Motions
		b.world.ShapesMove = b.world.ShapesMove || in.Motions != nil
		b.world.instances = append(b.world.instances, placed)
	}
	if err := builds.Wait(); err != nil {
		return nil, err
	}
	for _, object := range objects {
		b.world.Census.count(object)
	}
	boxes := make([]geom.Box, len(instances))
	for i, in := range b.world.instances {
		boxes[i] = instances[i].Box(in.object.tree.Bounds())
	}
	return boxes, nil
}

// pendingGroup is a group that lacks only its tree.
type pendingGroup struct {
	*group
	triangles []bvh.Mesh
}

func (b *builder) addShapes(g *group, shapes []model.Shape) pendingGroup {
	pending := pendingGroup{group: g}
	g.reserveCurves(shapes)
	for i := range shapes {
		s := &shapes[i]
		prim, invisible := b.primitive(s)
		if s.Curve != nil {
			if !invisible {
				b.addCurve(g, s, prim)
			}
			continue
		}
		var triangles bvh.Mesh
		if s.Mesh != nil {
			triangles.Indices = s.Mesh.Indices
			prim.mesh, triangles.Positions = shape.NewMesh(s.Mesh, s.ToWorld, s.Reversed)
		} else {
			prim.quadric = shape.NewQuadric(s.Quadric, s.ToWorld, s.Reversed)
		}
		if s.Emission != nil && s.Material != nil {
			b.addLights(prim, &triangles, light.Emitter{
				Emission: s.Emission, Alpha: prim.Alpha, Invisible: invisible, Inside: prim.Inside, Outside: prim.Outside,
			})
		}
		switch {
		case invisible:
		case s.Mesh != nil:
			g.meshes, pending.triangles = append(g.meshes, prim), append(pending.triangles, triangles)
		default:
			g.quadrics = append(g.quadrics, prim)
		}
	}
	return pending
}

// reserveCurves makes room at once for what may be millions of pieces.
func (g *group) reserveCurves(shapes []model.Shape) {
	pieces := 0
	for i := range shapes {
		if c := shapes[i].Curve; c != nil {
			pieces += shape.MaxCurvePieces * len(c.Spans)
		}
	}
	g.curves, g.strands = make([]shape.Curve, 0, pieces), make([]*Primitive, 0, pieces)
}

func (b *builder) addCurve(g *group, s *model.Shape, prim *Primitive) {
	b.world.Census.Curves++
	g.curves = shape.AppendCurves(g.curves, s.Curve, s.ToWorld, s.Reversed, s.Material != nil && !s.Material.OnlyReflects())
	for len(g.strands) < len(g.curves) {
		g.strands = append(g.strands, prim)
	}
}

// primitive returns all of a Primitive but its geometry, and whether rays can ignore it.
func (b *builder) primitive(s *model.Shape) (primitive *Primitive, invisible bool) {
	primitive = &Primitive{Material: s.Material, Alpha: s.Alpha, Inside: b.medium(s.Inside), Outside: b.medium(s.Outside), firstLight: -1}
	if s.Alpha != nil {
		if alpha, constant := s.Alpha.Constant(); constant && (alpha <= 0 || alpha >= 1) {
			primitive.Alpha, invisible = nil, alpha <= 0
		}
	}
	if s.Material == nil {
		invisible = invisible || primitive.Inside == primitive.Outside
	} else {
		b.materials[s.Material] = true
	}
	switch {
	case s.Material != nil && s.Material.NeedsTangents():
		primitive.detail = shape.Tangents
	case s.Material != nil && s.Material.NeedsUV(), primitive.Alpha != nil, s.Emission != nil:
		primitive.detail = shape.Coordinates
	}
	b.world.PassThrough = b.world.PassThrough || !invisible && (s.Material == nil || primitive.Alpha != nil)
	return primitive, invisible
}

func (b *builder) addLights(prim *Primitive, triangles *bvh.Mesh, emitter light.Emitter) {
	prim.firstLight = len(b.lights)
	if prim.quadric != nil {
		b.lights = append(b.lights, emitter.Quadric(prim.quadric))
	}
	for i := range len(triangles.Indices) / 3 {
		t := shape.Triangle{Vertices: triangles.Vertices(i)}
		t.A, t.B, t.C = triangles.Corners(i)
		b.lights = append(b.lights, emitter.Triangle(&prim.mesh, t))
	}
}

func (b *builder) medium(m *model.Medium) *medium.Medium {
	if m != nil && b.media[m] == nil {
		b.media[m] = medium.New(m)
		b.world.Chromatic = b.world.Chromatic || !m.SigmaS.IsConstant() || b.media[m].IsColoured()
		b.world.Glows = b.world.Glows || b.media[m].Glows()
	}
	return b.media[m]
}

func (g pendingGroup) build(instances []geom.Box) error {
	boxes := make([]geom.Box, 0, len(g.quadrics)+len(g.curves)+len(instances))
	for _, prim := range g.quadrics {
		boxes = append(boxes, prim.quadric.Bounds())
	}
	for i := range g.curves {
		boxes = append(boxes, g.curves[i].Bounds())
	}
	boxes = append(boxes, instances...)
	for _, box := range boxes {
		if !box.IsEmpty() && !(box.MaxAbs() <= model.MaxCoordinate) {
			return errTooFar
		}
	}
	for _, mesh := range g.triangles {
		for _, p := range mesh.Positions {
			if !(p.MaxAbs() <= model.MaxCoordinate) {
				return errTooFar
			}
		}
	}
	g.tree = bvh.Build(g.triangles, boxes)
	return nil
}

func (c *Census) count(g *group) {
	c.Triangles += g.tree.Triangles()
	c.Quadrics += len(g.quadrics)
}
