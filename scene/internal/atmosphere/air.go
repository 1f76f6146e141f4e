package atmosphere

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// The atmosphere is that of Bruneton (2017, "Precomputed Atmospheric Scattering: a New Implementation"),
// but for its aerosols, which are those of a clear day over land and not of the cleanest air. Lengths are in kilometres.
const (
	earthRadius  = 6360
	topHeight    = 100 // which takes in the air that is still lit at the end of twilight
	groundAlbedo = 0.3

	// Air scatters by Rayleigh's law. This is its coefficient on the ground, at 1 µm.
	rayleigh, airScaleHeight = 1.24062e-3, 8

	// Aerosols follow Ångström's law: their optical depth is β λ^−α, with λ in µm.
	angstromBeta, angstromAlpha = 0.03, 1.3
	aerosolScaleHeight          = 1.2
	aerosolAlbedo, asymmetry    = 0.9, 0.76

	// There are 300 Dobson units of ozone, in molecules per m², in a tent about one height.
	ozoneColumn                 = 300 * 2.687e20
	ozoneHeight, ozoneHalfWidth = 25, 15
)

// Spectra have bands of 20 nm, from 380 nm to 740 nm.
const (
	bandCount            = 18
	firstEdge, bandWidth = 380, 20
)

type bands [bandCount]float64

// These are the means over each band of two of Bruneton's tables.
var (
	// sunlight is the irradiance above the atmosphere, in W/m² per nm, from ASTM G-173.
	sunlight = bands{1.080, 1.729, 1.651, 1.973, 2.021, 1.946, 1.873, 1.881, 1.851, 1.834, 1.798, 1.725, 1.664, 1.563, 1.534, 1.461, 1.389, 1.328}

	// ozoneCrossSection is in 10⁻²⁵ m², at 233 K, as the Institute of Environmental Physics in Bremen measured it in 2011.
	ozoneCrossSection = bands{0.005, 0.021, 0.070, 0.195, 0.430, 0.838, 1.541, 2.447, 3.296, 4.469, 4.550, 4.662, 3.478, 2.450, 1.663, 1.076, 0.701, 0.463}
)

// The coefficients of scattering and extinction where a constituent is densest, per kilometre.
var airScattering, aerosolExtinction, ozoneAbsorption = func() (air, aerosol, ozone bands) {
	for i := range bandCount {
		microns := (firstEdge + bandWidth*(float64(i)+0.5)) / 1000
		air[i] = rayleigh * math.Pow(microns, -4)
		aerosol[i] = angstromBeta * math.Pow(microns, -angstromAlpha) / aerosolScaleHeight
		ozone[i] = ozoneCrossSection[i] * 1e-25 * ozoneColumn / ozoneHalfWidth
	}
	return air, aerosol, ozone
}()

// mixture is how much there is of each constituent: as a share of its greatest density, or as the integral of that along a ray.
type mixture struct{ air, aerosol, ozone float64 }

func densityAt(height float64) mixture {
	return mixture{
		math.Exp(-height / airScaleHeight), math.Exp(-height / aerosolScaleHeight), max(1-math.Abs(height-ozoneHeight)/ozoneHalfWidth, 0),
	}
}

// plus returns m + x·n.
func (m mixture) plus(x float64, n mixture) mixture {
	return mixture{m.air + x*n.air, m.aerosol + x*n.aerosol, m.ozone + x*n.ozone}
}

// extinction returns the coefficient of a density in one band, or the optical depth of a column.
func (m mixture) extinction(band int) float64 {
	return m.air*airScattering[band] + m.aerosol*aerosolExtinction[band] + m.ozone*ozoneAbsorption[band]
}

func rayleighPhase(cos float64) float64 { return 3 / (16 * math.Pi) * (1 + cos*cos) }

// aerosolPhase is the function of Cornette and Shanks (1992).
func aerosolPhase(cos float64) float64 {
	const g = asymmetry
	x := 1 + g*g - 2*g*cos
	return rayleighPhase(cos) * 2 * (1 - g*g) / ((2 + g*g) * x * math.Sqrt(x))
}

// table returns a spectrum that runs through the middles of the bands.
func (b *bands) table() *spectrum.Table {
	var nm, values [bandCount + 2]float32
	for i := range nm {
		nm[i], values[i] = firstEdge+bandWidth*(float32(i)-0.5), float32(b[min(max(i-1, 0), bandCount-1)])
	}
	nm[bandCount+1] = 830
	t, _ := spectrum.Piecewise(nm[:], values[:]) // the wavelengths rise, and the values are finite
	return t
}

// bandColours returns the colour of the sun's light in each band, above the atmosphere.
func bandColours() (colours [bandCount]spectrum.RGB) {
	for i := range colours {
		var b bands
		b[i] = sunlight[i]
		colours[i] = b.table().RGB()
	}
	return colours
}
