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

	// A ray that leaves the surface on the side of its normal is in Outside,
	// and otherwise in Inside. If the two are the same, it stays in its medium.
	Inside, Outside *Medium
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
