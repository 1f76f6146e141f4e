package stage

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Both are in units of the diagonal of the scene's bounds.
const (
	groundReach = 100  // from its middle to each side, which brings its edge close to the horizon
	groundGap   = 5e-4 // below the lowest point, so that it hides no floor that is there already
)

// addGround lays a diffuse square under the lowest point of the scene.
func (b *builder) addGround() {
	b.note("a ground of colour %v", *b.Ground)
	e := b.extent()
	box, lowest := e.box, e.lowest
	if box.IsEmpty() {
		box, lowest = geom.Box{Min: geom.V(-1, -1, -1), Max: geom.V(1, 1, 1)}, 0
	}
	size, centre, up := box.Size().Len(), box.Centre(), b.axes.up
	centre = centre.AddScaled(up, lowest-groundGap*size-centre.Dot(up))

	const maxReach = 2e8 // well within what package world can trace
	reach := min(groundReach*size, maxReach)
	mesh := &model.Mesh{Indices: []uint32{0, 1, 2, 0, 2, 3}}
	for _, corner := range [][2]float32{{-1, 1}, {1, 1}, {1, -1}, {-1, -1}} {
		mesh.Positions = append(mesh.Positions, centre.AddScaled(b.axes.right, corner[0]*reach).AddScaled(b.axes.front, corner[1]*reach))
	}
	b.ground = bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: texture.ConstantColor(spectrum.SRGB.Table(rgb(b.Ground), spectrum.Albedo))})
	b.scene.Shapes = append(b.scene.Shapes, model.Shape{Mesh: mesh, ToWorld: geom.Identity(), Material: b.ground, Name: "ground", MaterialName: "ground"})
}

// placement is a group of shapes at one place in the world.
type placement struct {
	shapes  []model.Shape
	toWorld geom.Transform
	box     geom.Box
}

// extent is the bounds of a scene, and the least height of any of its points.
type extent struct {
	box    geom.Box
	lowest float32
}

func emptyExtent() extent { return extent{geom.EmptyBox(), geom.Far} }

func (e extent) union(other extent) extent {
	return extent{e.box.Union(other.box), min(e.lowest, other.lowest)}
}

func (e extent) moved(by, up geom.Vec) extent {
	if e.box.IsEmpty() {
		return e
	}
	return extent{geom.Box{Min: e.box.Min.Add(by), Max: e.box.Max.Add(by)}, e.lowest + by.Dot(up)}
}

// extentOf measures heights along a signed axis. The box of a rotated instance reaches
// lower than its shapes, so those that could hold the lowest point are looked into.
func extentOf(s *model.Scene, up geom.Vec) extent {
	floor := func(b geom.Box) float32 { return min(b.Min.Dot(up), b.Max.Dot(up)) }
	bounds, lowest := tightBounds(s.Shapes, geom.Identity()), float32(geom.Far)
	if !bounds.IsEmpty() {
		lowest = floor(bounds)
	}
	var placements []placement
	objects := map[*model.Object]geom.Box{}
	for _, in := range s.Instances {
		own, ok := objects[in.Object]
		if !ok {
			own = tightBounds(in.Object.Shapes, geom.Identity())
			objects[in.Object] = own
		}
		if !own.IsEmpty() {
			p := placement{in.Object.Shapes, in.ToWorld, in.ToWorld.Box(own)}
			placements, bounds = append(placements, p), bounds.Union(p.box)
		}
	}
	slices.SortFunc(placements, func(a, b placement) int { return cmp.Compare(floor(a.box), floor(b.box)) })
	for _, p := range placements {
		if floor(p.box) >= lowest {
			break
		}
		lowest = min(lowest, floor(tightBounds(p.shapes, p.toWorld)))
	}
	return extent{bounds, lowest}
}

// tightBounds returns the bounds of the visible shapes of a group, once it is transformed.
func tightBounds(shapes []model.Shape, outer geom.Transform) geom.Box {
	box := geom.EmptyBox()
	for i := range shapes {
		s := &shapes[i]
		switch toWorld := outer.Mul(s.ToWorld); {
		case s.Material == nil:
		case s.Mesh != nil:
			for _, index := range s.Mesh.Indices {
				box = box.Grow(toWorld.Point(s.Mesh.Positions[index]))
			}
		case s.Curve != nil:
			box = box.Union(shape.CurveBounds(s.Curve, toWorld))
		case s.Quadric != nil:
			box = box.Union(quadricBounds(shape.NewQuadric(s.Quadric, toWorld, false)))
		}
	}
	return box
}

func quadricBounds(q *shape.Quadric) geom.Box {
	if centre, r, ok := q.Ball(); ok {
		return geom.Box{Min: centre.Sub(geom.V(r, r, r)), Max: centre.Add(geom.V(r, r, r))}
	}
	return q.Bounds()
}
