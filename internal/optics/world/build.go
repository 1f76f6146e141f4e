package world

import (
	"cmp"
	"errors"
	"math"
	"runtime"
	"slices"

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
func Build(scene *model.Scene) (*World, error) { return build(scene, nil) }

func build(scene *model.Scene, cache *Cache) (*World, error) {
	w := &World{Camera: scene.Camera, Film: scene.Film, Sensor: cmp.Or(scene.Sensor, spectrum.Observer), MaxDepth: scene.MaxDepth, Origin: scene.Origin}
	b := builder{world: w, cache: cache, media: map[*model.Medium]*medium.Medium{}, materials: map[*bsdf.Material]bool{}}
	b.hiddenMedia, b.smoothTerminator, b.groups = map[*model.Medium]*medium.Medium{}, scene.SmoothTerminator, newGrouper()
	w.CameraMedium = b.medium(scene.Camera.Medium)

	boxes, err := b.addInstances(scene.Instances)
	if err != nil {
		return nil, err
	}
	if err := b.addShapes(&w.root, scene.Shapes, false).build(boxes); err != nil {
		return nil, err
	}
	w.Census.count(&w.root)
	w.Moves = w.ShapesMove || w.Camera.Moves()
	w.PassThrough = w.PassThrough || b.hidesBoundary && len(b.media) > 0
	w.setSlack(boxes)
	w.placeSolids(scene.Instances)

	b.addAreaLights()
	for i := range scene.Lights {
		l := &scene.Lights[i]
		b.addLight(cache.light(l, b.medium(l.Medium)), b.groups.ofLight(l))
	}
	if w.Glows {
		w.GlowGroup = b.groups.of("", "volumes", "")
	}
	w.Lights, w.LightGroups = light.NewSet(b.lights, w.Bounds()), b.groups.finish()
	w.Census.Instances, w.Census.Materials, w.Census.Media = len(w.instances), len(b.materials), len(b.media)
	return w, nil
}

type builder struct {
	world     *World
	cache     *Cache // or nil
	lights    []light.Light
	media     map[*model.Medium]*medium.Medium
	materials map[*bsdf.Material]bool

	hiddenMedia      map[*model.Medium]*medium.Medium
	emitters         []emitter
	groups           grouper
	labels           labeller
	primitives       int
	smoothTerminator bool
	hidesBoundary    bool // something that may divide media is hidden from the camera
}

// setSlack takes the boxes of the instances. The slack is many times the Offset of a typical shape, since a ray
// may meet layers at a slant. It also covers the rounding of distances to the largest shape, and from the camera.
func (w *World) setSlack(instances []geom.Box) {
	extents := w.root.extents
	for _, box := range instances {
		if !box.IsEmpty() {
			extents = append(extents, box.MaxAbs())
		}
	}
	if len(extents) > 0 {
		slices.Sort(extents)
		w.extent = extents[len(extents)-1]
		w.slack = shape.OffsetRatio * (32*extents[(len(extents)-1)/2] + 2*max(w.extent, w.Camera.ToWorld.Origin().MaxAbs()))
	}
}

// addInstances builds each object once, and returns the bounds of the instances.
func (b *builder) addInstances(instances []model.Instance) ([]geom.Box, error) {
	var builds errgroup.Group
	builds.SetLimit(runtime.GOMAXPROCS(0))
	type appearance struct {
		*model.Object
		hidden bool
	}
	objects := map[appearance]*group{}
	for _, in := range instances {
		key := appearance{in.Object, in.HiddenFromCamera}
		if objects[key] == nil {
			objects[key] = new(group)
			pending := b.addShapes(objects[key], in.Object.Shapes, key.hidden)
			builds.Go(func() error { return pending.build(nil) })
		}
		determinant := in.ToWorld.Determinant()
		placed := instance{object: objects[key], toWorld: in.ToWorld, mirrors: determinant < 0, scale: float32(math.Cbrt(math.Abs(determinant)))}
		placed.toObject, _ = in.ToWorld.Inverse()
		placed.stretch, placed.number, placed.motions = stretchOf(&in.ToWorld), uint32(len(b.world.instances)), in.Motions
		placed.name = in.Name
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
	cache     *Cache
	triangles []bvh.Mesh
	hasSolids bool
}

func (b *builder) addShapes(g *group, shapes []model.Shape, hidden bool) pendingGroup {
	pending := pendingGroup{group: g, cache: b.cache}
	g.reserveCurves(shapes)
	for i := range shapes {
		s := &shapes[i]
		prim, invisible := b.primitive(s, hidden || s.HiddenFromCamera)
		pending.hasSolids = pending.hasSolids || prim.solid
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
			prim.mesh.ByWinding = prim.culled
		} else {
			prim.quadric = shape.NewQuadric(s.Quadric, s.ToWorld, s.Reversed)
		}
		if s.Emission != nil && s.Material != nil {
			prim.emitsBehind = s.Emission.TwoSided
			b.emitters = append(b.emitters, emitter{prim, triangles, s.Emission, b.groups.ofShape(s), invisible})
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
func (b *builder) primitive(s *model.Shape, hidden bool) (primitive *Primitive, invisible bool) {
	primitive = &Primitive{Material: s.Material, Alpha: s.Alpha, Inside: b.medium(s.Inside), Outside: b.medium(s.Outside), firstLight: -1}
	primitive.label = b.labels.label(s)
	b.describe(primitive, s, hidden)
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
	primitive.Pane = s.Material != nil && s.Material.IsClearPane() && primitive.Alpha == nil && s.Emission == nil
	b.world.PassThrough = b.world.PassThrough || !invisible && (s.Material == nil || primitive.Alpha != nil || primitive.Pane)
	return primitive, invisible
}

// describe gives a primitive what decides how it nests among others, and how the camera and its own rays see it.
func (b *builder) describe(p *Primitive, s *model.Shape, hidden bool) {
	b.primitives++
	if index := s.Material.Index(); index != nil {
		p.index = max(index.Mean(), 1e-3)
	}
	opaque := s.Material != nil && s.Material.OnlyReflects()

	// An index under one is relative to the matter around it, and not a real one.
	p.solid, p.priority, p.number = s.Solid && (p.index == 0 || p.index >= 1), s.Priority, b.primitives
	p.hidden, p.culled = hidden, s.CullBackFaces && s.Material != nil && p.index == 0
	p.smoothed = b.smoothTerminator && s.Mesh != nil && len(s.Mesh.Normals) > 0 && opaque && s.Alpha == nil && s.Inside == s.Outside
	b.world.Smoothed = b.world.Smoothed || p.smoothed
	if b.hidesBoundary = b.hidesBoundary || hidden && !opaque; hidden && s.Inside != s.Outside {
		p.Inside = b.hiddenMedium(s.Inside)
	}
}

// hiddenMedium is medium for what fills a shape that is hidden from the camera.
func (b *builder) hiddenMedium(m *model.Medium) *medium.Medium {
	if m != nil && b.hiddenMedia[m] == nil {
		hidden := *b.medium(m)
		hidden.Hidden, b.hiddenMedia[m] = true, &hidden
	}
	return b.hiddenMedia[m]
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
	for i, prim := range g.quadrics {
		g.measure(prim, boxes[i])
	}
	for i, mesh := range g.triangles {
		box, finite := geom.BoxAround(mesh.Positions)
		if !finite || !box.IsEmpty() && box.MaxAbs() > model.MaxCoordinate {
			return errTooFar
		}
		g.measure(g.meshes[i], box)
	}
	if g.hasSolids {
		g.findShells()
	}
	g.tree = g.cache.tree(g.triangles, boxes)
	return nil
}

func (g *group) measure(prim *Primitive, box geom.Box) {
	if !box.IsEmpty() {
		prim.size, g.extents = box.Size().Len(), append(g.extents, box.MaxAbs())
	}
}

func (c *Census) count(g *group) {
	c.Triangles += g.tree.Triangles()
	c.Quadrics += len(g.quadrics)
}
