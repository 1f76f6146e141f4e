package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// ball is a point or spot light that has a radius r. Each line that passes within r of its centre
// carries the radiance I/πr², where I is the point's intensity in the line's direction.
//
// The light starts where the line leaves the sphere. A point inside the sphere is lit by all of
// it, even if the ball is a spot light, as in Cycles. No light subpath starts inwards.
//
// A soft ball has no inside. From every point it looks like a disc of radius r that faces that point,
// which is Cycles' "soft falloff". Its light starts where the line is nearest to the centre. A line that
// misses the centre by b is within that outline only from b²/√(r² − b²) on, so it lights nothing before.
type ball point

// area returns that of the ball's outline.
func (b *ball) area() float32 { return geom.Pi * b.radius * b.radius }

// coneAt returns 1 − cos θ for the cone that the ball fills, at a squared distance from its centre.
func (b *ball) coneAt(distance2 float32) float32 {
	radius2 := b.radius * b.radius
	if b.soft {
		distance2 += radius2
	} else if distance2 <= radius2 {
		return 2
	}
	return coneHeight(radius2 / distance2)
}

// coneHeight returns 1 − cos θ, given sin²θ, without the cancellation.
func coneHeight(sin2 float32) float32 { return sin2 / (1 + geom.SafeSqrt(1-sin2)) }

// aimsAlongBeam reports whether sampleLi chooses among the directions of the beam, which are fewer than those of the cone.
func (b *ball) aimsAlongBeam(cone float32) bool { return b.outer < cone && cone < 2 }

// directPDF returns the density of sampleLi, given the cone and the density of the direction in the beam.
func (b *ball) directPDF(cone, beamPDF float32) float32 {
	if b.aimsAlongBeam(cone) {
		return beamPDF
	}
	return 1 / (2 * geom.Pi * cone)
}

// shinesOn reports whether p sees the ball against the direction dir.
func (b *ball) shinesOn(p, dir geom.Vec) bool {
	outward := p.Sub(b.toWorld.Origin())
	distance2, radius2 := outward.Len2(), b.radius*b.radius
	along, aside2 := outward.Dot(dir), outward.Cross(dir).Len2()
	if b.soft { // the tangent of the angle to the centre is less than r/d
		return along > 0 && aside2 < radius2*(along*along/distance2)
	}
	return distance2 <= radius2 || along > 0 && aside2 < radius2
}

// le completes a ray that has its direction and ends at p, and reports whether it has any light.
func (b *ball) le(r *Ray, p geom.Vec, w spectrum.Wavelengths) bool {
	return b.shinesOn(p, r.Dir) && b.complete(r, p, w)
}

// complete is le for a direction in which p is known to see the ball.
func (b *ball) complete(r *Ray, p geom.Vec, w spectrum.Wavelengths) bool {
	outward := p.Sub(b.toWorld.Origin())
	cone, halfChord := b.coneAt(outward.Len2()), b.halfChord(outward.Cross(r.Dir).Len2())
	isInside := cone == 2
	if isInside {
		halfChord = -halfChord
	}
	r.Distance = max(outward.Dot(r.Dir)-halfChord, 0)
	r.From = geom.Surface{P: p.AddScaled(r.Dir, -r.Distance)}
	if isInside {
		local, _ := b.local(r.Dir)
		r.setRadiance(w, (*point)(b).webAt(local))
		r.DirectPDF, r.EmissionPDF = 1/(4*geom.Pi), 0
		return true
	}
	if !(*point)(b).setRadiance(r, w) {
		return false
	}
	r.DirectPDF, r.EmissionPDF = b.directPDF(cone, r.EmissionPDF), r.EmissionPDF/b.area()
	return true
}

// halfChord returns how far beyond the centre the light starts, on a line that misses it by some squared distance.
func (b *ball) halfChord(aside2 float32) float32 {
	if b.soft {
		return 0
	}
	return geom.SafeSqrt(b.radius*b.radius - aside2)
}

func (b *ball) sampleLi(r *Ray, p geom.Vec, w spectrum.Wavelengths, u geom.Vec2) bool {
	outward := p.Sub(b.toWorld.Origin())
	cone := b.coneAt(outward.Len2())
	if b.aimsAlongBeam(cone) {
		r.Dir = (*point)(b).sampleDirection(u)
		return b.le(r, p, w)
	}
	axis := outward.Unit()
	if !axis.IsFinite() { // p is the centre
		axis = geom.Vec{Z: 1}
	}
	frame := geom.NewFrame(axis)
	r.Dir = frame.World(geom.SampleCone(u.X, u.Y, cone))
	return b.complete(r, p, w)
}

func (b *ball) sampleLe(r *Ray, w spectrum.Wavelengths, u *Uniforms) bool {
	r.Dir = (*point)(b).sampleDirection(u.Direction)
	x, y := geom.SampleDisk(u.Position.X, u.Position.Y)
	x, y = x*b.radius, y*b.radius
	frame := geom.NewFrame(r.Dir)
	r.From = geom.Surface{P: b.toWorld.Origin().Add(frame.World(geom.V(x, y, b.halfChord(x*x+y*y))))}
	shines := (*point)(b).setRadiance(r, w)
	r.EmissionPDF /= b.area()
	return shines
}

// pdfLi returns the density with which sampleLi gives an emitted ray that has reached p.
func (b *ball) pdfLi(r *Ray, p geom.Vec) float32 {
	cone := min(b.coneAt(p.Sub(b.toWorld.Origin()).Len2()), 1) // p is outside, whatever the rounding
	return b.directPDF(cone, (*point)(b).directionPDF(b.local(r.Dir)))
}
