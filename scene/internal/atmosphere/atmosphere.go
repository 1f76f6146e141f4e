// Package atmosphere computes a clear sky, and the sun's light under it, from how air, aerosols and
// ozone scatter and absorb. The Earth is round, so the sun may be below the horizon.
//
// Light that is scattered once is integrated along each ray, and the rest is approximated: see ambience.
package atmosphere

import (
	"math"
	"runtime"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// SunSize is the sun's diameter, in degrees.
const SunSize = 0.533

const (
	eyeHeight = 0.002

	mapWidth, mapHeight = 512, 256

	// But for the phase functions, the sky changes slowly with the azimuth. So it is integrated at only so many, from the sun to its opposite.
	azimuths = 13
)

// Daylight is a sky and its sun, on the scale where the sun would give unit illuminance from the zenith.
type Daylight struct {
	// Sky has +z up and the sun towards +x, and no disc for the sun. Below the horizon it shows level grey ground.
	Sky *model.SkyMap

	Sun *spectrum.Table // the irradiance of a surface that faces it
}

// New returns the daylight for a sun at some elevation, in degrees.
func New(degrees float64) Daylight {
	elevation, c := degrees*math.Pi/180, newColumns()
	scale := 1 / sunAt(c, math.Pi/2).Luminance()
	v := view{columns: c, ambience: newAmbience(c, elevation), cosSun: math.Sin(elevation), colours: bandColours()}
	for i := range v.colours {
		v.colours[i] = v.colours[i].Scale(scale)
	}
	d := Daylight{
		Sky: &model.SkyMap{Layout: model.LatLong, Width: mapWidth, Height: mapHeight, Bilinear: true, Pixels: make([]spectrum.RGB, mapWidth*mapHeight)},
		Sun: sunAt(c, elevation).Scaled(scale),
	}
	parallel.For(mapHeight/2, runtime.GOMAXPROCS(0), func(_, y int) {
		v.fillRow(d.Sky.Pixels[y*mapWidth:][:mapWidth], math.Cos(zenithAngle(y)))
	})
	d.fillGround(v.cosSun)
	return d
}

func zenithAngle(row int) float64 { return math.Pi * (float64(row) + 0.5) / mapHeight }

// sunAt returns the sun's irradiance, from as much of its disc as is above the horizon.
func sunAt(c *columns, elevation float64) *spectrum.Table {
	const strips = 16
	var sum bands
	for i := range strips {
		y := (2*float64(i)+1)/strips - 1
		share := math.Sqrt(1-y*y) * 4 / (math.Pi * strips)
		for band, t := range c.transmittance(ray{eyeHeight, math.Sin(elevation + y*SunSize*math.Pi/360)}) {
			sum[band] += share * t * sunlight[band]
		}
	}
	return sum.table()
}

// view is the sky as seen from the ground.
type view struct {
	columns  *columns
	ambience *ambience
	cosSun   float64
	colours  [bandCount]spectrum.RGB
}

// glow is the light along a ray: what air and aerosols have scattered once, but for their phase functions, and the rest.
type glow struct{ air, aerosol, rest spectrum.RGB }

// fillRow computes the pixels that are at some cosine to the vertical.
func (v *view) fillRow(row []spectrum.RGB, cos float64) {
	r := ray{eyeHeight, cos}
	legs, _ := r.legs(40)
	var glows [azimuths]glow
	for i := range glows {
		glows[i] = v.glowAlong(r, legs, cosBetween(cos, v.cosSun, math.Cos(math.Pi*float64(i)/(azimuths-1))))
	}
	for x := range len(row) / 2 {
		share := (2*float64(x) + 1) / float64(len(row))
		between := cosBetween(cos, v.cosSun, math.Cos(math.Pi*share))
		air, aerosol := float32(rayleighPhase(between)), float32(aerosolPhase(between))
		seen := func(g *glow) spectrum.RGB { return g.air.Scale(air).Add(g.aerosol.Scale(aerosol)).Add(g.rest) }
		i, t := cell(share, azimuths)
		row[x] = seen(&glows[i]).Scale(float32(1 - t)).Add(seen(&glows[i+1]).Scale(float32(t))).Clamp(math.MaxFloat32)
		row[len(row)-1-x] = row[x]
	}
}

func (v *view) glowAlong(r ray, legs []leg, between float64) glow {
	var air, aerosol, rest bands
	for i := range legs {
		l := &legs[i]
		toSun := r.towardsSun(l.distance, l.height, v.cosSun, between)
		sun, ambient := v.columns.transmittance(toSun), v.ambience.at(toSun)
		for band := range bandCount {
			air[band] += sun[band] * l.air[band]
			aerosol[band] += sun[band] * l.aerosol[band]
			rest[band] += ambient[band] * (l.air[band] + l.aerosol[band])
		}
	}
	return glow{v.colour(&air), v.colour(&aerosol), v.colour(&rest)}
}

// colour returns that of sunlight, times some factors.
func (v *view) colour(factors *bands) (sum spectrum.RGB) {
	for band, x := range factors {
		sum = sum.Add(v.colours[band].Scale(float32(x)))
	}
	return sum
}

// fillGround sets the lower half of the sky to what the ground reflects of the sun and the upper half.
func (d *Daylight) fillGround(cosSun float64) {
	irradiance, half := d.Sun.RGB().Scale(float32(max(cosSun, 0))), len(d.Sky.Pixels)/2
	for y := range mapHeight / 2 {
		var sum spectrum.RGB
		for _, c := range d.Sky.Pixels[y*mapWidth:][:mapWidth] {
			sum = sum.Add(c)
		}
		irradiance = irradiance.Add(sum.Scale(float32(math.Sin(2*zenithAngle(y)) * math.Pi * math.Pi / (mapWidth * mapHeight))))
	}
	for i := range half {
		d.Sky.Pixels[half+i] = irradiance.Scale(groundAlbedo / math.Pi).Clamp(math.MaxFloat32)
	}
}
