package picture

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// Tonemap names a curve that brings radiance into the range of a screen.
type Tonemap string

// The tone maps.
const (
	Clip     Tonemap = "none"     // values above one are white, as in pbrt
	AgX      Tonemap = "agx"      // Sobotka's, from which the default view of Blender 4 descends
	Neutral  Tonemap = "neutral"  // Khronos PBR Neutral, which keeps base colours as they are
	ACES     Tonemap = "aces"     // Narkowicz's fit (2016) to the ACES film curve
	Reinhard Tonemap = "reinhard" // c / (1 + luminance), after Reinhard et al. (2002)
)

// Tonemaps lists the tone maps, the default first.
var Tonemaps = []Tonemap{Clip, AgX, Neutral, ACES, Reinhard}

// apply takes a linear colour that is not negative, and returns a linear one.
func (t Tonemap) apply(c spectrum.RGB) spectrum.RGB {
	switch t {
	case AgX:
		return agx(c)
	case Neutral:
		return neutral(c)
	case ACES:
		return perChannel(c.Scale(0.6), func(x float32) float32 { return x * (2.51*x + 0.03) / (x*(2.43*x+0.59) + 0.14) })
	case Reinhard:
		return c.Scale(1 / (1 + c.Luminance()))
	}
	return c
}

func perChannel(c spectrum.RGB, f func(float32) float32) spectrum.RGB {
	return spectrum.RGB{R: f(c.R), G: f(c.G), B: f(c.B)}
}

func grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

// neutral follows the equations of the Khronos PBR Neutral specification. It takes off
// the Fresnel reflection of a plastic, and compresses and desaturates what is left above the knee.
func neutral(c spectrum.RGB) spectrum.RGB {
	const fresnel, knee, desaturation = 0.04, 0.8 - 0.04, 0.15
	x := min(c.R, c.G, c.B, 2*fresnel)
	c = c.Add(grey(x*x/(4*fresnel) - x))
	peak := c.Max()
	if peak <= knee {
		return c
	}
	compressed := 1 - (1-knee)*(1-knee)/(peak+1-2*knee)
	g := 1 / (desaturation*(peak-compressed) + 1)
	return c.Scale(g * compressed / peak).Add(grey(compressed * (1 - g)))
}

// AgX moves the primaries towards white before its curve, so that bright colours fade to white, and back after it.
var (
	agxInset  = spectrum.Matrix{0.8424791, 0.0784336, 0.0792237, 0.0423282, 0.8784686, 0.0791661, 0.0423757, 0.0784336, 0.8791430}
	agxOutset = spectrum.Matrix{1.1968790, -0.0980209, -0.0990297, -0.0528969, 1.1519031, -0.0989612, -0.0529716, -0.0980435, 1.1510737}
)

// agxSigmoid is Benjamin Wrensch's polynomial fit to AgX's curve, highest power first.
var agxSigmoid = [...]float64{15.5, -40.14, 31.96, -6.868, 0.4298, 0.1191, -0.00232}

// agx puts a sigmoid over the stops from 10 below middle grey to 6.5 above. Its result is for a display of gamma 2.2.
func agx(c spectrum.RGB) spectrum.RGB {
	const below, above = 10, 6.5
	encoded := perChannel(agxInset.Apply(c), func(x float32) float32 {
		t := min(max((math.Log2(float64(x)/middleGrey)+below)/(below+above), 0), 1)
		var y float64
		for _, coefficient := range agxSigmoid {
			y = y*t + coefficient
		}
		return float32(y)
	})
	return perChannel(agxOutset.Apply(encoded), func(x float32) float32 { return float32(math.Exp(2.2 * math.Log(float64(max(x, 0))))) })
}
