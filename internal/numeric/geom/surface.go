package geom

// Surface describes a point on a shape, in world space.
type Surface struct {
	P      Vec
	Ng, Ns Vec     // unit geometric and shading normals, in the same hemisphere
	Offset float32 // how far off the surface a ray must start to be sure of missing it
	Extent float32 // about how large the whole shape is; zero if that is not known
	Fibre  bool    // the surface is a round strand along Dpdu, and all the rest is filled in

	// The rest is filled in only for materials that ask for it.
	UV         Vec2
	Dpdu, Dpdv Vec  // shading tangents, perpendicular to Ns
	Mirrored   bool // v grows against Ns × Dpdu

	// These are filled in along with UV, and are UV and White where a shape has none.
	SecondUV Vec2
	Color    RGBA
}

// RGBA is a colour in linear sRGB, and its alpha.
type RGBA [4]float32

// White is opaque white.
var White = RGBA{1, 1, 1, 1}

// RayOrigin returns the point from which a ray in direction d can start without
// hitting this surface again.
func (s *Surface) RayOrigin(d Vec) Vec { return s.P.AddScaled(s.Ng, CopySign(s.Offset, s.Ng.Dot(d))) }
