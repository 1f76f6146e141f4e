package camera

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// pupils bounds the rays that get through the lenses, so that few others are tried.
type pupils struct {
	// The exit pupil is a disk in the plane of the last surface's vertex. Its centre lies in the direction of the
	// point of the film. The table goes by that point's distance from the axis, in steps of 1/ringsPerUnit.
	exit         [pupilRings + 1]disk
	ringsPerUnit float32

	// The entrance pupil is a ball on the axis, which every ray from the scene to the film is headed for.
	entrance       geom.Vec
	entranceRadius float32
}

type disk struct{ centre, radius float32 }

const (
	pupilRings  = 64
	pupilMargin = 1.03 // for what lies between the rays that were tried
)

// newPupils bounds the rays that reach the film within some distance of the axis.
func newPupils(l *lenses, filmRadius float32) pupils {
	p := pupils{ringsPerUnit: pupilRings / filmRadius}
	var marginal []lensRay
	for ring := range p.exit {
		p.exit[ring], marginal = boundExitPupil(l, float32(ring)/p.ringsPerUnit, marginal)
	}
	farthest := func(z float32) (distance2 float32) {
		for _, r := range marginal {
			distance2 = max(distance2, r.origin.Sub(geom.Vec{Z: z}).Cross(r.dir).Len2())
		}
		return distance2
	}
	length := l.surfaces[len(l.surfaces)-1].z
	p.entrance.Z = minimise(farthest, -4*length, 4*length)
	p.entranceRadius = max(pupilMargin*geom.Sqrt(farthest(p.entrance.Z)), 1e-9)
	return p
}

// boundExitPupil returns a disk around the exit pupil for the point (x, 0) of the film. It finds the ray that gets through with
// most room to spare, and from there the marginal rays in several directions, which it appends as they leave the lenses.
func boundExitPupil(l *lenses, x float32, marginal []lensRay) (disk, []lensRay) {
	rear, film := &l.surfaces[0], geom.Vec{X: x}
	through := func(p geom.Vec) lensRay {
		r, _ := l.trace(film, p.Sub(film).Unit(), outwards, geom.Far)
		return r
	}
	closeness := func(x float32) float32 { return through(geom.Vec{X: x, Z: rear.z}).closeness }

	const scans = 64 // on either side of the axis
	width := 2 * rear.reach
	step, best, least := width/scans, float32(0), float32(math.Inf(1))
	for i := -scans; i <= scans; i++ {
		if c := closeness(float32(i) * step); c < least {
			best, least = float32(i)*step, c
		}
	}
	if refined := minimise(closeness, best-step, best+step); closeness(refined) < least {
		best = refined
	}
	if !(closeness(best) <= 1) {
		return disk{centre: best}, marginal
	}

	var rim [25]geom.Vec // over half a turn, for the pupil is symmetric
	inner := geom.Vec{X: best, Z: rear.z}
	for i := range rim {
		sin, cos := geom.SinCos(float32(i) / float32(2*(len(rim)-1)))
		inside, outside := inner, inner.AddScaled(geom.V(cos, sin, 0), 2*width)
		for range 22 {
			middle := inside.Add(outside).Scale(0.5)
			if r := through(middle); r.passes() {
				inside = middle
			} else {
				outside = middle
			}
		}
		rim[i], marginal = outside, append(marginal, through(inside))
	}
	bound := disk{centre: (rim[0].X + rim[len(rim)-1].X) / 2}
	for _, p := range rim {
		bound.radius = max(bound.radius, pupilMargin*p.Sub(geom.Vec{X: bound.centre, Z: rear.z}).Len())
	}
	return bound, marginal
}

// minimise is the ternary search for the least of a function that falls and then rises.
func minimise(f func(float32) float32, lo, hi float32) float32 {
	for range 32 {
		if a, b := geom.Lerp(0.4, lo, hi), geom.Lerp(0.6, lo, hi); f(a) < f(b) {
			hi = b
		} else {
			lo = a
		}
	}
	return (lo + hi) / 2
}

// exitAt returns the exit pupil for a point of the film. Its radius is zero if no light gets there.
func (p *pupils) exitAt(film geom.Vec) (centre geom.Vec, radius float32) {
	distance := film.Len()
	place := min(distance*p.ringsPerUnit, pupilRings*geom.BelowOne)
	near, far := p.exit[int(place)], p.exit[int(place)+1]
	if far.radius == 0 { // the pupil closes somewhere between them
		far = disk{near.centre, 2 * near.radius}
	}
	offset := geom.Lerp(place-geom.Floor(place), near.centre, far.centre)
	return film.Scale(offset / (distance + 1e-20)), max(near.radius, far.radius)
}
