package atmosphere

import (
	"iter"
	"math"
)

// ray starts at some height, at some cosine to the vertical.
type ray struct{ height, cos float64 }

// horizon returns the cosine below which a ray from some height meets the ground.
func horizon(height float64) float64 {
	return -math.Sqrt(height*(2*earthRadius+height)) / (earthRadius + height)
}

func (r ray) meetsGround() bool { return r.cos < horizon(r.height) }

// length returns how far the ray goes to the ground, or to the top of the atmosphere.
func (r ray) length() float64 {
	radius := earthRadius + r.height
	aside2 := radius * radius * (1 - r.cos*r.cos)
	if r.meetsGround() {
		return -radius*r.cos - math.Sqrt(max(earthRadius*earthRadius-aside2, 0))
	}
	return -radius*r.cos + math.Sqrt(max((earthRadius+topHeight)*(earthRadius+topHeight)-aside2, 0))
}

// heightAt returns the height at a distance along the ray.
func (r ray) heightAt(distance float64) float64 {
	radius := earthRadius + r.height
	return max(math.Sqrt(radius*radius+distance*(distance+2*radius*r.cos))-earthRadius, 0)
}

// step is a part of a ray, by its middle.
type step struct{ distance, height, length float64 }

// steps cuts the ray into n parts, in order. They are shortest where it is lowest, for there the air is densest.
func (r ray) steps(n int) iter.Seq[step] {
	length := max(r.length(), 0)
	lowest := min(max(-(earthRadius+r.height)*r.cos, 0), length)
	first, last := -math.Sqrt(lowest), math.Sqrt(length-lowest)
	at := func(i float64) float64 {
		x := first + (last-first)*i/float64(n)
		return lowest + x*math.Abs(x)
	}
	return func(yield func(step) bool) {
		for i := range n {
			start, end := at(float64(i)), at(float64(i+1))
			if middle := (start + end) / 2; !yield(step{middle, r.heightAt(middle), end - start}) {
				return
			}
		}
	}
}

// column returns how much the ray passes through.
func (r ray) column() (sum mixture) {
	for s := range r.steps(40) {
		sum = sum.plus(s.length, densityAt(s.height))
	}
	return sum
}

// columns is a table of ray.column for rays that miss the ground. It is even in the
// square roots of the height and of the cosine above the horizon.
type columns [32][128]mixture

func newColumns() *columns {
	c := new(columns)
	for i := range c {
		height := topHeight * square(float64(i)/float64(len(c)-1))
		for j := range c[i] {
			least := horizon(height)
			c[i][j] = ray{height, least + (1-least)*square(float64(j)/float64(len(c[i])-1))}.column()
		}
	}
	return c
}

// transmittance returns the share of the sun's light that comes down a ray.
func (c *columns) transmittance(r ray) (t bands) {
	least := horizon(r.height)
	if r.cos < least {
		return t
	}
	i, s := cell(math.Sqrt(r.height/topHeight), len(c))
	j, u := cell(math.Sqrt((r.cos-least)/(1-least)), len(c[0]))
	column := mixture{}.plus((1-s)*(1-u), c[i][j]).plus((1-s)*u, c[i][j+1]).plus(s*(1-u), c[i+1][j]).plus(s*u, c[i+1][j+1])
	for band := range t {
		t[band] = math.Exp(-column.extinction(band))
	}
	return t
}

// cell returns the interval that x is in, among n points from zero to one, and how far along it.
func cell(x float64, n int) (int, float64) {
	x = min(max(x, 0), 1) * float64(n-1)
	i := min(int(x), n-2)
	return i, x - float64(i)
}

func square(x float64) float64 { return x * x }

// leg is a step of a ray, with the share of the light there that its air and its aerosols scatter to the ray's start.
type leg struct {
	step
	air, aerosol bands
}

// legs returns n of them, and the transmittance of the whole ray.
func (r ray) legs(n int) (legs []leg, transmittance bands) {
	for band := range transmittance {
		transmittance[band] = 1
	}
	legs = make([]leg, 0, n)
	for s := range r.steps(n) {
		l, density := leg{step: s}, densityAt(s.height)
		for band := range bandCount {
			extinction := density.extinction(band)
			stopped := -transmittance[band] * math.Expm1(-extinction*s.length)
			l.air[band] = stopped * density.air * airScattering[band] / extinction
			l.aerosol[band] = stopped * density.aerosol * aerosolExtinction[band] * aerosolAlbedo / extinction
			transmittance[band] -= stopped
		}
		legs = append(legs, l)
	}
	return legs, transmittance
}

// towardsSun returns the ray to the sun from a distance along r. It takes the cosines of the sun's angles to the vertical at r's start, and to r.
func (r ray) towardsSun(distance, height, cosSun, cosBetween float64) ray {
	return ray{height, min(((earthRadius+r.height)*cosSun+distance*cosBetween)/(earthRadius+height), 1)}
}

// cosBetween returns the cosine between two directions, given theirs to the vertical and that of the azimuth between them.
func cosBetween(a, b, cosAzimuth float64) float64 {
	return a*b + math.Sqrt(max((1-a*a)*(1-b*b), 0))*cosAzimuth
}
