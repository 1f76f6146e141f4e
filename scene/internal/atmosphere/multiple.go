package atmosphere

import (
	"math"
	"runtime"

	"github.com/metrolight/metrolight/internal/system/parallel"
)

// sunSpan is how far the sun's elevation differs, in radians, between the viewer and any air that is in view.
const sunSpan = 10 * math.Pi / 180

// ambience is the mean radiance of the light that has been scattered already, for unit sunlight. As in Hillaire
// (2020, "A Scalable and Production Ready Sky and Atmosphere Rendering Technique"), such light is taken to scatter
// evenly, and to be the same in the air around, so that all its orders make a geometric series.
type ambience struct {
	lowestSun float64
	table     [10][11]bands // by the square root of the height, and by the sun's elevation
}

func newAmbience(c *columns, elevation float64) *ambience {
	a := &ambience{lowestSun: elevation - sunSpan}
	parallel.For(len(a.table), runtime.GOMAXPROCS(0), func(_, i int) {
		a.fillRow(a.table[i][:], c, (topHeight-1)*square(float64(i)/float64(len(a.table)-1))+eyeHeight)
	})
	return a
}

func (a *ambience) fillRow(row []bands, c *columns, height float64) {
	const rings, azimuths, steps = 12, 3, 12
	var again bands // the share of an even radiance that comes back by scattering
	for ring := range rings {
		// The rings are closest at the horizon, where rays are longest.
		x, level := (2*float64(ring)+1)/rings-1, horizon(height)
		reach := 1 - math.Copysign(1, x)*level
		r, weight := ray{height, level + reach*x*math.Abs(x)}, reach*math.Abs(x)*2/rings
		legs, transmittance := r.legs(steps)
		for i := range legs {
			for band := range again {
				again[band] += weight * (legs[i].air[band] + legs[i].aerosol[band])
			}
		}
		for j := range row {
			cosSun := math.Sin(a.lowestSun + 2*sunSpan*float64(j)/float64(len(row)-1))
			for k := range azimuths {
				between := cosBetween(r.cos, cosSun, math.Cos(math.Pi*(float64(k)+0.5)/azimuths))
				for band, radiance := range scatteredOnce(c, r, legs, &transmittance, cosSun, between) {
					row[j][band] += weight / azimuths * radiance
				}
			}
		}
	}
	for j := range row {
		for band := range again {
			row[j][band] /= 1 - again[band]
		}
	}
}

// scatteredOnce returns the sunlight that the ground, and air that scatters evenly, send back along a ray.
func scatteredOnce(c *columns, r ray, legs []leg, transmittance *bands, cosSun, between float64) (sum bands) {
	for i := range legs {
		l := &legs[i]
		for band, sun := range c.transmittance(r.towardsSun(l.distance, l.height, cosSun, between)) {
			sum[band] += sun * (l.air[band] + l.aerosol[band]) / (4 * math.Pi)
		}
	}
	if r.meetsGround() {
		up := r.towardsSun(r.length(), 0, cosSun, between)
		for band, sun := range c.transmittance(up) {
			sum[band] += sun * up.cos * groundAlbedo / math.Pi * transmittance[band]
		}
	}
	return sum
}

// at returns the ambience at the start of a ray to the sun.
func (a *ambience) at(toSun ray) (sum bands) {
	i, s := cell(math.Sqrt(toSun.height/topHeight), len(a.table))
	j, u := cell((math.Asin(max(toSun.cos, -1))-a.lowestSun)/(2*sunSpan), len(a.table[0]))
	low, high := &a.table[i], &a.table[i+1]
	for band := range sum {
		sum[band] = (1-s)*((1-u)*low[j][band]+u*low[j+1][band]) + s*((1-u)*high[j][band]+u*high[j+1][band])
	}
	return sum
}
