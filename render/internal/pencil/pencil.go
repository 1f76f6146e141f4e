// Package pencil has the geometry of bundles of rays that mirrors and glass have bent. It traces none
// itself: packages merging and manifold fit the pencils, and package path confirms what they say.
//
// # The camera's pencils
//
// A merge blurs because it credits a photon to a camera path that ends somewhere else. A pencil instead
// finds the camera path that ends at the photon. It is the bundle of rays through one cell of the film, as mirrors and
// glass bend it, in the linear approximation about its axial ray (Shinya, Takahashi and Naito 1987). The inverse of that map
// is one step of Newton's method on the specular manifold (Jakob and Marschner 2012), and a ray then confirms the step.
//
// A pencil covers a camera path that lands where the map says, within a tolerance. The same test divides all camera
// paths between the pencils and the gather points, and cells do not overlap. So no light is lost or counted
// twice, however poor the maps are, and the Jacobian of a pencil's own map is the exact one to use.
//
// # Light pencils
//
// A light pencil does the same for a small lamp. It is the rays through one cell of the lamp's chart, as
// mirrors and glass bend them. It lets a camera vertex sample that lamp through the specular chain, which is manifold
// next-event estimation (Hanika, Droske and Fascione 2015). Newton's method runs on a polynomial that has been fitted
// to the chain, so it needs no rays and finds every chain that has a pencil. One ray from the lamp then confirms it.
//
// Whether a pencil covers a path depends on that path alone. So every strategy can tell, and allow for this one in its weight.
package pencil

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Landing is where a ray has met a surface. The normal is the geometric one, on the side that the ray came from.
type Landing struct{ P, Normal geom.Vec }

// MinNormalCosine keeps the light on one face of an edge from leaking to the other.
const MinNormalCosine = 0.5

// Patch is the piece of surface that a pencil lands on, as far as that is flat.
type Patch struct {
	Landing           // of the pencil's axial ray
	Thickness float32 // how far from the tangent plane it reaches
}

// Faces reports whether another landing is on a surface that faces about the same way.
func (p *Patch) Faces(l Landing) bool { return p.Normal.Dot(l.Normal) >= MinNormalCosine }

// Holds reports whether it is on the patch.
func (p *Patch) Holds(l Landing) bool {
	return p.Faces(l) && geom.Abs(l.P.Sub(p.P).Dot(p.Normal)) < p.Thickness
}
