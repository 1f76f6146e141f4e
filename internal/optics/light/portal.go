package light

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// portal is the window through which alone a sky shines, as the map from the world
// to a space in which it is the unit square at z = 0, with the sky towards +z.
//
// Such a sky starts no light subpaths. What stands outside the window casts its
// shadow in but is not lit, so a subpath could start neither there nor at the window.
type portal geom.Transform

func newPortal(fromSquare *geom.Transform) *portal {
	if fromSquare == nil {
		return nil
	}
	toSquare, _ := fromSquare.Inverse()
	return (*portal)(&toSquare)
}

// admits reports whether a ray from the sky reaches p, and notes that no subpath could have started with it.
func (w *portal) admits(r *Ray, p geom.Vec) bool {
	if w == nil {
		return true
	}
	r.EmissionPDF = 0
	toSquare := (*geom.Transform)(w)
	from, out := toSquare.Point(p), toSquare.Vector(r.Dir.Neg())
	at := from.AddScaled(out, -from.Z/out.Z)
	return from.Z < 0 && out.Z > 0 && at.X >= 0 && at.X <= 1 && at.Y >= 0 && at.Y <= 1
}
