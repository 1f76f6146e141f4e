package spectrum

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A sigmoid is a reflectance of Jakob and Hanika's family,
//
//	S(p) = ½ + p / (2 √(1 + p²)),  p = X + Y t + Z t²,
//
// where t is the wavelength as abscissa gives it.
type sigmoid r3.Vec

// abscissa is the wavelength of each cell, shifted and scaled so that the eye
// sees from about −1 to 1, which keeps the coefficients well conditioned.
var abscissa = tabulate(func(n int) float64 { return (centre(n) - 550) / 150 })

// at returns the reflectance in cell n, and its derivative with respect to p.
func (c sigmoid) at(n int) (value, slope float64) {
	t := float64(abscissa.cell(n))
	p := c.X + t*(c.Y+t*c.Z)
	r := 1 / math.Sqrt(1+p*p)
	return 0.5 + 0.5*p*r, 0.5 * r * r * r
}

// colour returns the colour of a reflectance in s, and its derivatives with respect to the coefficients.
func (s *Space) colour(c sigmoid) (rgb r3.Vec, jacobian basis) {
	var dx, dy, dz r3.Vec
	for n := range s.reflected {
		value, slope := c.at(n)
		t := float64(abscissa.cell(n))
		d := r3.Scale(slope, s.reflected[n])
		rgb = r3.Add(rgb, r3.Scale(value, s.reflected[n]))
		dx, dy, dz = r3.Add(dx, d), r3.Add(dy, r3.Scale(t, d)), r3.Add(dz, r3.Scale(t*t, d))
	}
	return rgb, basis{dx, dy, dz}
}

// fit returns the reflectance whose colour in s is nearest to target, starting
// from c. The method is Levenberg and Marquardt's: Newton's, but damped in
// proportion to the squared error, and more whenever a step fails. If no
// reflectance has the colour, the damping keeps the curve from growing so steep
// that no slope is left to follow.
func (s *Space) fit(target r3.Vec, c sigmoid) sigmoid {
	const maxSteps, stalled, minLambda = 100, 0.9999, 0.1
	tolerance := 1e-5*r3.Norm(target) + 1e-12
	rgb, jacobian := s.colour(c)
	miss, lambda := r3.Sub(target, rgb), minLambda
	for step := 0; step < maxSteps && r3.Norm(miss) > tolerance; step++ {
		damping := lambda * r3.Norm2(miss) / (1 + r3.Norm2(r3.Vec(c)))
		normal := jacobian.each(jacobian.transposed)
		normal[0].X += damping
		normal[1].Y += damping
		normal[2].Z += damping
		next := sigmoid(r3.Add(r3.Vec(c), normal.solve(jacobian.transposed(miss))))
		rgb, nextJacobian := s.colour(next)
		nextMiss := r3.Sub(target, rgb)
		switch remaining := r3.Norm(nextMiss) / r3.Norm(miss); {
		case remaining < stalled:
			c, jacobian, miss, lambda = next, nextJacobian, nextMiss, max(lambda/4, minLambda)
		case remaining <= 1: // no reflectance has the target's colour
			return next
		default:
			lambda *= 10
		}
	}
	return c
}
