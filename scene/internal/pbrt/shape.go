package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

func (r *reader) addShape(s *statement) {
	e := r.element(s)
	switch s.kind() {
	case "bilinearmesh":
		r.patchMeshes++
	case "loopsubdiv":
		e.countSubdivision()
	}
	if r.placed = append(r.placed, e); e.members != nil {
		*e.members = append(*e.members, e)
		return
	}
	if s.kind() == "model" {
		r.later(e.placeModel)
		return
	}
	r.later(func() {
		switch shape, motion, ok := e.shape(); {
		case !ok:
		case motion != nil:
			r.moving = withMoving(r.moving, &shape, motion)
		default:
			r.scene.Shapes = append(r.scene.Shapes, shape)
		}
	})
}

// shapeTypes has functions that set the Mesh, the Quadric or the Curve of a shape, unless it has no surface.
var shapeTypes = map[string]func(*element, *model.Shape){
	"sphere":       (*element).sphere,
	"cylinder":     (*element).cylinder,
	"disk":         (*element).disk,
	"trianglemesh": (*element).triangleMesh,
	"plymesh":      (*element).plyMesh,
	"loopsubdiv":   (*element).loopSubdiv,
	"bilinearmesh": (*element).bilinearMesh,
	"curve":        (*element).curve,

	// pbrt-v3 only.
	"cone": (*element).unsupportedShape, "paraboloid": (*element).unsupportedShape, "hyperboloid": (*element).unsupportedShape,
	"heightfield": (*element).unsupportedShape, "nurbs": (*element).unsupportedShape,
}

// shape builds a shape, and reports whether there is anything to it. If it moves, its motion takes it to the world.
func (e *element) shape() (s model.Shape, motion *geom.Motion, ok bool) {
	defer e.finish()
	m := e.material.get()
	s = model.Shape{Reversed: e.reversed, Material: m.Material, Alpha: e.alpha(m), Name: e.meshName(), MaterialName: e.ownMaterialName()}
	s.Inside, s.Outside = e.mediaAround()
	e.setFlags(&s)
	if e.emission != nil {
		if s.Emission = e.emission.get(); s.Material == nil {
			e.warn(e.pos, `a shape with the "interface" material does not emit; its area light is left out`)
			s.Emission = nil
		}
	}
	e.setNames(&s)
	e.centreOnShape()
	flattened := e.isFlattened()
	if motion = e.shapeMotion(&s); motion != nil {
		s.ToWorld = geom.Identity()
	} else if !flattened {
		s.ToWorld = e.startTransform()
	}
	if setGeometry, ok := shapeTypes[e.kind()]; ok {
		if setGeometry(e, &s); flattened {
			e.flatten(&s)
		}
		bounds := worldBounds(&s)
		if e.checkRange("shape", bounds); motion != nil {
			e.checkRange("shape", motion.Box(bounds))
		}
	} else {
		e.fail(e.pos, "unknown shape %q%s", e.kind(), suggest(e.kind(), append(keys(shapeTypes), "model")))
	}
	return s, motion, s.Quadric != nil || s.Curve != nil || s.Mesh != nil && len(s.Mesh.Indices) > 0
}

// setFlags reads the parameters that our extensions give to every shape.
func (e *element) setFlags(s *model.Shape) {
	s.HiddenFromCamera = s.HiddenFromCamera || !e.boolean("visibletocamera", true)
	s.Priority = e.integer("priority", s.Priority, -maxPriority, maxPriority)
	s.Solid = e.boolean("solid", s.Solid || e.has("priority"))
	if s.HiddenFromCamera || s.Solid {
		e.markNewerLook()
	}
}

// alpha returns the shape's coverage times its material's, or nil if that is one.
func (e *element) alpha(m material) *texture.Float {
	alpha := e.ownAlpha()
	switch {
	case alpha == nil:
		alpha = m.opacity
	case m.opacity != nil:
		alpha = alpha.Scale(m.opacity)
	}
	if alpha != nil {
		if x, constant := alpha.Constant(); constant && x >= 1 {
			return nil
		}
	}
	return alpha
}

// ownAlpha reads "alpha". In pbrt-v3 only meshes have it, and it cuts them only where it is zero.
func (e *element) ownAlpha() *texture.Float {
	if e.v3 && e.kind() != "trianglemesh" && e.kind() != "plymesh" {
		return nil
	}
	alpha := e.floatOrNil("alpha")
	if e.v3 && alpha != nil {
		return alpha.Squared().AtLeast(positive.lo)
	}
	return alpha
}

func (e *element) unsupportedShape(*model.Shape) {
	e.warn(e.pos, "shape %q is not supported; it is left out", e.kind())
	e.ignoreRest()
}

func (e *element) sphere(s *model.Shape) {
	q := e.quadric(model.Sphere)
	q.ZMin, q.ZMax = e.zRange(q.Radius)
	q.ZMin, q.ZMax = max(q.ZMin, -q.Radius), min(q.ZMax, q.Radius)
	e.setQuadric(s, q, q.ZMin < q.ZMax)
}

func (e *element) cylinder(s *model.Shape) {
	q := e.quadric(model.Cylinder)
	q.ZMin, q.ZMax = e.zRange(1)
	e.setQuadric(s, q, q.ZMin < q.ZMax)
}

func (e *element) disk(s *model.Shape) {
	q := e.quadric(model.Disk)
	height := e.float("height", 0, anyNumber)
	q.ZMin, q.ZMax, q.InnerRadius = height, height, e.float("innerradius", 0, notNegative)
	e.setQuadric(s, q, q.InnerRadius < q.Radius)
}

func (e *element) quadric(kind model.QuadricKind) *model.Quadric {
	degrees := geom.Clamp(e.float("phimax", 360, anyNumber), 0, 360)
	return &model.Quadric{Kind: kind, Radius: e.float("radius", 1, notNegative), PhiMax: degrees / 180 * geom.Pi}
}

func (e *element) zRange(extent float32) (lo, hi float32) {
	a, b := e.float("zmin", -extent, anyNumber), e.float("zmax", extent, anyNumber)
	return min(a, b), max(a, b)
}

func (e *element) setQuadric(s *model.Shape, q *model.Quadric, hasExtent bool) {
	if !hasExtent || q.Radius == 0 || q.PhiMax == 0 {
		e.warn(e.pos, "this %s has no area; it is left out", e.kind())
		return
	}
	s.Quadric = q
	if s.ToWorld.Determinant() < 0 { // in pbrt, a mirror image of a quadric is inside out
		s.Reversed = !s.Reversed
		e.markChangedLook()
	}
}
