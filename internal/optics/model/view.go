package model

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Projection names a kind of camera.
type Projection uint8

// The projections.
const (
	Perspective Projection = iota
	Orthographic
	SphericalEqualArea
	SphericalLatLong
	Realistic // through a system of lenses
)

// Camera looks along the +z of its space, with +x to the right of the picture
// and +y up. In a right-handed world, ToWorld therefore mirrors.
type Camera struct {
	Projection Projection
	ToWorld    geom.Transform
	FOV        float32 // degrees across screen coordinates −1 to 1, in (0, 180)

	// Screen is the part of the screen plane that the film covers. If it is
	// nil, the shorter side of the film spans −1 to 1. For a spherical camera it is a part of the
	// chart's unit square, with y from the top, or nil for all of it.
	Screen *Window

	// SquarePixels makes Screen the least that the film covers: it grows about its
	// centre to the film's shape. Otherwise it is stretched to fit, as in pbrt.
	SquarePixels bool

	LensRadius    float32 // zero for a pinhole
	FocalDistance float32
	Medium        *Medium

	// The camera sees only what lies between Near and Far: along z in its space, or along each
	// ray for a spherical camera. The rest still lights and shadows. Zero is no limit.
	Near, Far float32

	// ZUp says that the scene is right-handed with z up, as Blender's are, whichever way the camera is turned.
	ZUp bool

	// Motion, unless it is nil, starts at ToWorld. A camera that has since been put elsewhere stands still.
	Motion *geom.Motion

	Lens *LensSystem // of a Realistic camera, which is focused at FocalDistance from its film
}

// Moves reports whether the camera follows its Motion.
func (c *Camera) Moves() bool { return c.Motion != nil && c.Motion.At(0) == c.ToWorld }

// NamedCamera is one of the cameras of a file, with the film that has its shape.
type NamedCamera struct {
	Name   string // may be empty, or the same as another's
	Camera Camera
	Film   Film
}

// Window is a rectangle with X0 < X1 and Y0 < Y1.
type Window struct{ X0, X1, Y0, Y1 float64 }

// Film says what picture to make.
type Film struct {
	Width, Height int

	// Crop is the part to render, in fractions of the film from its top left
	// corner, or nil for all of it. Each edge is rounded up to a whole pixel,
	// after a thousandth of a pixel is taken off.
	Crop *Window

	Filter Filter

	// Response takes linear sRGB radiance to the picture: exposure and white balance.
	Response spectrum.Matrix

	// MaxComponent is pbrt's maxcomponentvalue, or zero for no limit.
	MaxComponent float32

	// GBuffer asks for layers of albedo, normals, depth and variance beside the colours.
	GBuffer bool `json:",omitzero"`

	// CameraNormals puts the layer of normals in the camera's space, and not the world's.
	CameraNormals bool `json:"-"`
}

// Bounds returns the pixels that the crop leaves, which may be none.
func (f *Film) Bounds() image.Rectangle {
	if f.Crop == nil {
		return image.Rect(0, 0, f.Width, f.Height)
	}
	edge := func(fraction float64, size int) int { return int(math.Ceil(fraction*float64(size) - 1e-3)) }
	return image.Rect(edge(f.Crop.X0, f.Width), edge(f.Crop.Y0, f.Height), edge(f.Crop.X1, f.Width), edge(f.Crop.Y1, f.Height))
}

// FilterKind names a pixel filter.
type FilterKind uint8

// The pixel filters.
const (
	BoxFilter FilterKind = iota
	TriangleFilter
	GaussianFilter
	MitchellFilter
	SincFilter
)

// MaxFilterRadius limits a Filter, in pixels.
const MaxFilterRadius = 16

// Filter weighs the light that falls near a pixel.
type Filter struct {
	Kind             FilterKind
	XRadius, YRadius float32 // positive
	Sigma            float32 // Gaussian
	B, C             float32 // Mitchell
	Tau              float32 // sinc
}
