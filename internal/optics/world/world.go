// Package world is a scene made ready for rays: its shapes in hierarchies, and
// its lights and media tied to them.
package world

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// World is immutable, and safe for concurrent use.
type World struct {
	Camera       model.Camera
	CameraMedium *medium.Medium
	Film         model.Film
	Sensor       *spectrum.Sensor
	MaxDepth     int
	Lights       *light.Set
	LightGroups  []LightGroup // by light.Group
	GlowGroup    light.Group  // of the light that media emit
	Census       Census
	Origin       [3]float64 // as in model.Scene

	// What the scene uses, so that it need not pay for the rest.
	PassThrough bool // rays may pass through some surface
	Chromatic   bool // some medium scatters some wavelengths more than others
	Glows       bool // some medium emits
	Moves       bool // something moves while the shutter is open, if only the camera
	ShapesMove  bool // some shape does
	Smoothed    bool // some mesh has a smooth terminator

	root      group
	instances []instance
	extent    float32 // the largest coordinate of any shape
	slack     float32 // along a ray, within which a second hit may be a layer of the first

	solids       []solid
	solidBoxes   *bvh.Tree // nil if there are none
	filledSolids bool      // some solid has a medium of its own
}

// Census counts what is in a World. Shapes in an instanced object count once.
type Census struct {
	Triangles, Quadrics, Curves, Instances, Materials, Media int
}

// Bounds returns a box around every shape.
func (w *World) Bounds() geom.Box { return w.root.tree.Bounds() }

// Primitive is a shape, with what is attached to it.
type Primitive struct {
	Material        *bsdf.Material // nil if it only divides media
	Alpha           *texture.Float // nil if it is opaque
	Inside, Outside *medium.Medium

	// Ambiguous is set where the camera's rays find other layers than a light subpath does, so that it cannot be connected to the camera.
	Ambiguous bool

	// Pane is set on thin glass that does not emit. Rays pass through it, unless it reflects them.
	Pane bool

	nests          bool // it bounds a solid that may touch another
	hidden, culled bool // from the camera: on both sides, and from behind
	smoothed       bool // its facets must not notch its terminator
	covers         bool // another layer lies under this hit
	emitsBehind    bool
	solid          bool // if it is closed

	detail     shape.Detail
	firstLight int // that of the first triangle, or −1
	mesh       shape.Mesh
	quadric    *shape.Quadric
	label      *label

	index    float32  // the mean index of refraction, or zero if it does not refract
	size     float32  // the diagonal of its box
	priority int      // as a solid
	number   int      // in the order of the scene
	shells   []*shell // by triangle, or one for all, or none
}

// hidesFrom reports whether a ray from the camera along dir passes through the primitive, where its normal is n.
func (p *Primitive) hidesFrom(n, dir geom.Vec) bool { return p.hidden || p.culled && n.Dot(dir) > 0 }

// ShowsTo reports whether a point of the primitive whose normal is n may be connected to a camera in the direction toCamera.
func (p *Primitive) ShowsTo(n, toCamera geom.Vec) bool {
	return !p.Ambiguous && !p.hidesFrom(n, toCamera.Neg())
}

// MediumBeyond returns the medium of a ray that leaves the primitive along dir, where the
// normal is n, having arrived in the medium current.
func (p *Primitive) MediumBeyond(n, dir geom.Vec, current *medium.Medium) *medium.Medium {
	switch {
	case p.Inside == p.Outside:
		return current
	case n.Dot(dir) > 0:
		return p.Outside
	}
	return p.Inside
}

// group is shapes under one tree. The tree's boxes are its quadrics, its curves and then,
// at the root, the instances.
type group struct {
	tree             *bvh.Tree
	meshes, quadrics []*Primitive
	curves           []shape.Curve
	strands          []*Primitive // of each curve
	shells           []*shell
	extents          []float32 // the largest coordinate of each mesh and quadric
}

type instance struct {
	object            *group
	toWorld, toObject geom.Transform
	stretch           float32 // at least the most by which toWorld lengthens a coordinate
	scale             float32 // the mean factor on lengths
	mirrors           bool
	firstSolid        int            // in the World
	number            uint32         // in the World
	name              string         // as in model.Instance
	motions           []*geom.Motion // if there are any, the transforms hold only as the shutter opens
}
