package model

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Emission makes a shape a diffuse area light of radiance Scale × Radiance.
type Emission struct {
	Radiance *texture.Color // of the illuminant role; a constant or an image
	Scale    float32
	TwoSided bool

	// Power, if positive, rescales each triangle or quadric by
	// Power / (π × area × sides), as pbrt-v4 does.
	Power float32

	Name, Group string // as a Light's
}

// LightKind names a light that has no shape.
type LightKind uint8

// The kinds of Light.
const (
	PointLight     LightKind = iota // at the origin of its space
	SpotLight                       // at the origin, shining along +z
	DistantLight                    // arriving from +z
	Sky                             // at infinity, in every direction
	RectangleLight                  // about the origin in the plane z = 0, shining along +z
	DiskLight                       // the ellipse within such a rectangle
)

// Light is a light that has no shape. Its intensity, irradiance or radiance is
// Scale × Spectrum, or Scale × Map for a sky that has one. A point light
// with a Map is a goniometric or a projection light, of Scale × Spectrum × Map.
//
// A light that has a size gives soft shadows, and is seen in mirrors and through glass.
// It casts no shadow, and what is behind it shows through it.
type Light struct {
	Kind     LightKind
	ToWorld  geom.Transform
	Spectrum *spectrum.Table
	Scale    float32
	Medium   *Medium // around a light that is not infinitely far away

	// A spot light fades between these half-angles, in radians.
	FalloffStart, FalloffEnd float32
	Falloff                  Falloff

	Map *SkyMap
	Web *photometry.Web // multiplies the intensity of a point or spot light

	// Radius, in the world, makes a point or spot light a ball of the same intensity. With
	// SoftFalloff, it is a disc that faces whatever it lights, as in Blender.
	Radius      float32
	SoftFalloff bool

	// Range, if positive, dims a point or spot light that has no Radius by 1 − (distance/Range)⁴, as in glTF.
	Range float32

	// AngularRadius, in radians, makes a distant light a disc of the same irradiance.
	AngularRadius float32

	// Width and Height are those of a rectangle or a disk, in its space. Spread is the half-angle in
	// radians to which its beam is narrowed, with no loss of power. Zero is the same as a right angle.
	Width, Height, Spread float32

	// HiddenFromCamera keeps a light that has a size, or a sky, from rays that come straight
	// from the camera. OnlyCamera keeps a sky or a distant light from all other rays, so it lights nothing.
	HiddenFromCamera, OnlyCamera bool

	// Portal, if set, is a window through which alone a sky shines. It places the
	// unit square of x and y in the world, with the sky on the side of +z.
	Portal *geom.Transform

	// What the file calls the light, and the light group that it puts it in. Each may be empty.
	Name, Group string
}

// IsInfinite reports whether the light is infinitely far away.
func (l *Light) IsInfinite() bool { return l.Kind == DistantLight || l.Kind == Sky }

// Falloff says how a spot light fades, as a function of t, which is linear in
// the cosine: one where the light starts to fade, and zero where it ends.
type Falloff uint8

// The kinds of Falloff.
const (
	SmoothFalloff  Falloff = iota // 3t² − 2t³, as in pbrt-v4 and Cycles
	QuarticFalloff                // t⁴, as in pbrt-v3
	SquareFalloff                 // t², as in KHR_lights_punctual
)

// SkyLayout says how a SkyMap covers the sphere.
type SkyLayout uint8

// The layouts of a SkyMap.
const (
	EqualArea SkyLayout = iota // Clarberg's octahedral map, as in pbrt-v4
	LatLong                    // x is the angle about z, and the top row is +z, as in pbrt-v3
	Slide                      // the square from (−1, −1) to (1, 1) at z = 1, with the top row at y = −1; not for a sky
)

// Chart returns the map from the unit square to directions.
func (l SkyLayout) Chart() geom.Chart {
	return [...]geom.Chart{EqualArea: geom.EqualArea, LatLong: geom.LatLong, Slide: geom.Perspective}[l]
}

// SkyMap is the radiance of a sky by direction.
type SkyMap struct {
	Layout        SkyLayout
	Width, Height int
	Pixels        []spectrum.RGB // linear sRGB, not negative, top row first

	// Bilinear interpolates a LatLong sky between the centres of its pixels. Otherwise
	// the radiance is constant over each pixel, as in pbrt-v4.
	Bilinear bool
}
