//go:build generate

package main

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

var (
	wineglass = outline{
		{0, 0.002}, {0.02, 0.0012}, {0.038, 0}, {0.041, 0}, {0.041, 0.002}, {0.036, 0.003}, {0.012, 0.006}, {0.0042, 0.012},
		{0.0031, 0.03}, {0.003, 0.07}, {0.0038, 0.089}, {0.008, 0.097}, {0.018, 0.102}, {0.036, 0.114}, {0.0485, 0.142},
		{0.0448, 0.175}, {0.0342, 0.213}, {0.0338, 0.2155}, {0.0324, 0.2152}, {0.0328, 0.2126},
		{0.0432, 0.175}, {0.0467, 0.142}, {0.0346, 0.1156}, {0.016, 0.1042}, {0.005, 0.102}, {0, 0.102},
	}
	tumbler = outline{
		{0, 0.002}, {0.026, 0.002}, {0.032, 0}, {0.036, 0}, {0.039, 0}, {0.0393, 0.003}, {0.0398, 0.012}, {0.0425, 0.08},
		{0.0428, 0.088}, {0.0428, 0.09}, {0.0402, 0.09}, {0.0402, 0.088}, {0.0399, 0.08}, {0.0368, 0.028}, {0.036, 0.017},
		{0.027, 0.015}, {0, 0.015},
	}
)

// quarter spins points through a right angle. The scene mirrors that for the rest, which keeps the files small.
func quarter(points []r2.Vec) grid { return sector(points, 12, 48) }

// filledTo returns the outline of a liquid in the vessel o. It reaches a little into the wall, and climbs it in a meniscus.
func (o outline) filledTo(level float64) (liquid []r2.Vec) {
	const overlap, climb, width = 0.0004, 0.0016, 0.0012
	wall := o.smooth()
	i := len(wall) - 1
	for ; wall[i].Y < level; i-- {
		along := r2.Unit(r2.Sub(wall[i-1], wall[i]))
		liquid = append(liquid, r2.Add(wall[i], r2.Scale(overlap, r2.Vec{X: along.Y, Y: -along.X})))
	}
	liquid[0].X = 0
	low, high := wall[i+1], wall[i]
	edge := low.X + (high.X-low.X)*(level+climb-low.Y)/(high.Y-low.Y) + overlap
	liquid = append(liquid, r2.Vec{X: edge, Y: level + climb})
	for _, in := range []float64{0.1, 0.3, 0.7, 1.3, 2.2, 3.5, 6, 10} {
		liquid = append(liquid, r2.Vec{X: edge - in*width, Y: level + climb*math.Exp(-in)})
	}
	return append(liquid, r2.Vec{Y: level})
}

// ice returns a cube from −1 to 1 whose edges have melted: a superellipsoid (Barr 1981).
func ice() grid {
	const rows, columns, roundness = 16, 32, 0.24
	point := func(latitude, longitude, exponent float64) r3.Vec {
		power := func(x float64) float64 { return math.Copysign(math.Pow(math.Abs(math.Round(x*1e9)/1e9), exponent), x) }
		across := power(math.Cos(latitude))
		return r3.Vec{X: across * power(math.Cos(longitude)), Y: power(math.Sin(latitude)), Z: across * power(math.Sin(longitude))}
	}
	g := make(grid, rows+1)
	for i := range g {
		for j := range columns + 1 {
			latitude, longitude := math.Pi*(float64(i)/rows-0.5), 2*math.Pi*float64(j)/columns
			g[i] = append(g[i], vertex{point(latitude, longitude, roundness), r3.Unit(point(latitude, longitude, 2-roundness))})
		}
	}
	return g
}
