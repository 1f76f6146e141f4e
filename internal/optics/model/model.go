// Package model is what a scene file says, in terms common to all formats.
// The readers produce a Scene, and package world makes it ready for rays.
//
// Conventions are pbrt-v4's. Readers check what they put here: numbers are
// finite, transforms invertible and indices in range.
package model

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Limits on what a scene may ask for.
const (
	MaxResolution = 1 << 15 // pixels along one side of the film
	MaxPixels     = 1 << 27 // pixels in all
	MaxDepth      = 1024    // scattering events on a path
)

// MaxCoordinate is how far from the origin a shape may reach. It keeps the squares of areas within single precision.
const MaxCoordinate = 1e9

// Scene is the content of a scene file.
type Scene struct {
	Camera    Camera
	Film      Film
	MaxDepth  int // most scattering events on a path
	Shapes    []Shape
	Instances []Instance
	Lights    []Light
	Sensor    *spectrum.Sensor // nil for the standard observer

	// Cameras lists those that a user may choose from, if the format can have several. The first is Camera.
	Cameras []NamedCamera

	// SmoothTerminator starts rays from the curved surface that a mesh's normals stand for, so that
	// a coarse mesh has no notches in its shadow line. It is not pbrt's look.
	SmoothTerminator bool

	// DefaultSky asks for the studio's sky if the scene has no light at all, as a model gets it.
	DefaultSky bool

	// Up is the axis that a model's file has as its vertical. Zero means +y.
	Up geom.Vec

	// Upright is the direction, in the camera's space, that the file has stood its camera up along. It is zero if that is not known.
	Upright geom.Vec

	// Origin is what a reader took off all coordinates, to keep their detail in single precision.
	Origin [3]float64

	// Revision is the number of the last change to how this scene looks, or zero if it looks as in
	// the first release. It keeps a checkpoint of an earlier look from being blended with this one.
	Revision int
}

// Shape is a piece of geometry with all that is attached to it. Exactly one of
// Mesh, Quadric and Curve is set.
type Shape struct {
	Mesh    *Mesh
	Quadric *Quadric
	Curve   *Curve
	ToWorld geom.Transform

	// Reversed turns the surface inside out, like pbrt's ReverseOrientation.
	// A transform that mirrors needs no help from it.
	Reversed bool

	Material *bsdf.Material // nil for an invisible boundary between media
	Emission *Emission      // nil for none
	Alpha    *texture.Float // coverage; nil for opaque

	// What the file calls the object that the shape is a part of, and its material. Each is empty if it gives none.
	Name, MaterialName string

	// A ray that leaves the surface on the side of its normal is in Outside,
	// and otherwise in Inside. If the two are the same, it stays in its medium.
	Inside, Outside *Medium

	// Solid says that the shape bounds matter whose real index is its material's, and which is filled with Inside.
	// What lies on its other side is found from the solids around it, and is Outside where there are none.
	// It holds only if the shape is closed, alone or with the other Solid shapes that share its edges.
	Solid bool

	// Priority decides which of two solids fills the space where they overlap: the higher, or else the smaller.
	Priority int

	HiddenFromCamera bool // the camera's own rays pass through it; it lights and shadows as usual
	CullBackFaces    bool // likewise, but only where they meet its back
}

// Object is a group of shapes that is stored once and placed many times.
// Its shapes do not emit: readers place emitting shapes directly in the Scene.
type Object struct {
	Shapes []Shape
}

// Instance places an Object.
type Instance struct {
	Object  *Object
	ToWorld geom.Transform // as the shutter opens

	// Motions is nil if it stands still. Otherwise their product, the outermost first, takes the place of ToWorld.
	Motions []*geom.Motion

	HiddenFromCamera bool // as for each of its shapes

	Name string // if it is set, it takes the place of its shapes' names
}

// Box returns a box that holds, at every time, the part of the Object that is within b.
func (in *Instance) Box(b geom.Box) geom.Box {
	if in.Motions == nil {
		return in.ToWorld.Box(b)
	}
	for _, m := range slices.Backward(in.Motions) {
		b = m.Box(b)
	}
	return b
}
