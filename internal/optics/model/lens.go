package model

// LensSystem is the spherical lenses and the stops of a Realistic camera. Lengths are in the units of the camera's space.
type LensSystem struct {
	Surfaces []LensSurface // from the scene to the film; one at least
	Diagonal float32       // of the film
	Aperture *Aperture     // the shape of the stops; nil for round ones
}

// LensSurface is a face of a lens, or a stop.
type LensSurface struct {
	Radius    float32 // of curvature: positive if it bulges towards the scene, and zero for a stop
	Thickness float32 // along the axis to the next surface; focusing decides that of the last
	Index     float32 // of refraction, behind it
	Opening   float32 // the radius within which it lets light through; positive
}

// Aperture is the transmittance over the square around a stop's opening. It is
// interpolated between the centres of its pixels, with zeros beyond them.
type Aperture struct {
	Width, Height int
	Values        []float32 // not negative; the first row is at +y, and starts at −x
}
