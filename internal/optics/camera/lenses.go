package camera

import (
	"errors"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// lenses is a system of lenses in the camera's space, before a film at z = 0 (Kolb, Mitchell and Hanrahan 1995).
type lenses struct {
	surfaces []lensSurface // from the film outwards
	aperture *model.Aperture

	// etendue is that of a beam in the scene over that at the film. It is one if there is air at both ends.
	etendue float32
}

type lensSurface struct {
	z         float32 // where it meets the axis
	curvature float32 // positive if its centre is on the scene's side, and zero for a stop
	eta       float32 // the index on the film's side over that on the scene's
	opening   float32 // a radius
	reach     float32 // the radius beyond which it is opaque, which differs for a stop that is not round
}

// CheckLenses says why a system of lenses cannot form an image of what is at some distance from the film, if it cannot.
func CheckLenses(system *model.LensSystem, distance float32) error {
	_, err := focus(system.Surfaces, float64(distance))
	return err
}

// focus returns how far behind the last surface the film must be. It takes the system for a
// thick lens, whose principal planes follow from its paraxial ray transfer matrix (a b; c d).
// If the distance is too short, it gives the nearest focus along with its error.
func focus(surfaces []model.LensSurface, distance float64) (back float64, err error) {
	a, b, c, d, index, length := 1.0, 0.0, 0.0, 1.0, 1.0, 0.0
	for i, s := range surfaces {
		if s.Radius != 0 {
			ratio := index / float64(s.Index)
			bend := (ratio - 1) / float64(s.Radius)
			c, d = bend*a+ratio*c, bend*b+ratio*d
		}
		if index = float64(s.Index); i < len(surfaces)-1 {
			gap := float64(s.Thickness)
			a, b, length = a+gap*c, b+gap*d, length+gap
		}
	}
	const shortest, longest = 1e-6, 1e3
	focalLength := -1 / c
	if !(focalLength > shortest && focalLength < longest) {
		return 0, errors.New("these lenses do not bring light to a focus")
	}
	front, rear := (d-(a*d-b*c))/c, (1-a)/c // how far behind the first and last surfaces the principal planes are
	between := length + rear - front
	span := distance - between
	if span < 4*focalLength {
		span, err = 4*focalLength, fmt.Errorf("these lenses cannot focus nearer than %.3g", 4*focalLength+between)
	}
	back = rear + 2*focalLength/(1+math.Sqrt(1-4*focalLength/span))
	if !(back > shortest && back < longest) {
		return 0, errors.New("the image of these lenses does not lie behind them")
	}
	return back, err
}

func newLenses(system *model.LensSystem, distance float32) lenses {
	l := lenses{aperture: system.Aperture, etendue: 1}
	back, _ := focus(system.Surfaces, float64(distance))
	z, stopReach := float32(back), reachOf(system.Aperture)
	for i := len(system.Surfaces) - 1; i >= 0; i-- {
		s := system.Surfaces[i]
		surface := lensSurface{z: z, eta: s.Index, opening: s.Opening, reach: s.Opening}
		if i > 0 {
			surface.eta, z = s.Index/system.Surfaces[i-1].Index, z+system.Surfaces[i-1].Thickness
		}
		if s.Radius == 0 {
			surface.reach *= stopReach
		} else {
			surface.curvature, l.etendue = -1/s.Radius, l.etendue*surface.eta*surface.eta
		}
		l.surfaces = append(l.surfaces, surface)
	}
	return l
}

// lensRay is a ray on its way through the lenses.
type lensRay struct {
	origin, dir   geom.Vec // the direction has unit length
	transmittance float32  // of the stops

	// closeness is the most, over the surfaces, of the squared distance from the axis over the squared
	// reach. It is infinite if the ray has missed a surface or been totally reflected.
	closeness float32
}

func (r *lensRay) passes() bool { return r.closeness <= 1 }

// The ways through the lenses.
const outwards, inwards = 1, -1

// trace takes a ray through all the surfaces, or until its closeness is above a limit. Going
// inwards, the origin may be anywhere on the ray's line. It also returns where it met the first.
func (l *lenses) trace(origin, dir geom.Vec, way, limit float32) (r lensRay, first geom.Vec) {
	r = lensRay{origin: origin, dir: dir, transmittance: 1}
	for i := 0; i < len(l.surfaces) && r.closeness <= limit; i++ {
		s := &l.surfaces[i]
		if way == inwards {
			s = &l.surfaces[len(l.surfaces)-1-i]
		}
		const rounding = 1e-7
		if t := s.refract(&r, way); !(t > -rounding || way == inwards && i == 0 && t > -geom.Far) {
			r.closeness = float32(math.Inf(1))
			break
		}
		if i == 0 {
			first = r.origin
		}
		r.closeness = max(r.closeness, (r.origin.X*r.origin.X+r.origin.Y*r.origin.Y)/(s.reach*s.reach))
		if s.curvature == 0 && l.aperture != nil && r.passes() {
			r.transmittance *= transmittanceAt(l.aperture, r.origin.X/s.opening, r.origin.Y/s.opening)
		}
	}
	return r, first
}

// refract takes a ray to the surface and bends it there. It returns how far that was, or −geom.Far if
// the ray does not get through. The quadratic is written about the vertex, so that it holds for a plane too.
func (s *lensSurface) refract(r *lensRay, way float32) (distance float32) {
	o, c := r.origin.Sub(geom.Vec{Z: s.z}), s.curvature
	f, g := c*o.Len2()-2*o.Z, r.dir.Z-c*o.Dot(r.dir)
	cos := geom.Sqrt(g*g - c*f)
	if g*way > 0 {
		distance = f / (g + way*cos)
	} else {
		distance = (g - way*cos) / c
	}
	o = o.AddScaled(r.dir, distance)
	normal := geom.V(-c*o.X, -c*o.Y, 1-c*o.Z)
	if !(normal.Z > 0 && o.IsFinite()) {
		return -geom.Far
	}
	if r.origin = o.Add(geom.Vec{Z: s.z}); c == 0 {
		return distance
	}
	eta := s.eta
	if way == inwards {
		eta = 1 / eta
	}
	cosT2 := 1 - eta*eta*(1-cos*cos)
	if !(cosT2 > 0) {
		return -geom.Far
	}
	r.dir = r.dir.Scale(eta).AddScaled(normal, way*(geom.Sqrt(cosT2)-eta*cos)).Unit()
	return distance
}
