package denoise

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// band is some rows of the picture, with the albedo divided out.
type band struct {
	scale
	top     int          // the row of the picture that is its first
	raw     colourPlanes // as Picture.At gave it
	divisor colourPlanes
}

const (
	// albedoFloor is added to the albedo, since even a black surface has highlights, and may have fog before it.
	albedoFloor = 0.1

	// emissionAlbedo is the albedo that a typical radiance of emission counts as. Dividing by
	// that too keeps the texture of a sky, and the edge of a lamp, out of the filter.
	emissionAlbedo = 0.75
)

// brightest is the most that a plane holds, so that no sum of squares overflows. Any more stays in its pixel.
const brightest = 1e6

// demodulate reads the rows from top up to bottom.
func (f *filter) demodulate(top, bottom int) *band {
	g := grid{f.Width, bottom - top}
	b := &band{scale: f.newScale(g), top: top, raw: f.newColour(g), divisor: f.newColour(g)}
	unit := 1 / f.typical
	f.eachRow(g, func(y, start, _ int) {
		for x := range f.Width {
			i, features := start+x, f.featuresAt(x, top+y)
			emission := features.Emission.Scale(unit).Clamp(brightest)
			divisor := features.Albedo.Clamp(2).Add(emission.Scale(emissionAlbedo)).Add(grey(albedoFloor))
			colour, noise := f.At(x, top+y)
			b.raw.set(i, colour)
			b.divisor.set(i, divisor)
			b.colour.set(i, demodulated(colour.Scale(unit), divisor))
			b.noise.set(i, demodulated(noise.Scale(unit), divisor))

			direct := geom.Clamp(features.Direct*unit/divisor.Mean(), 0, 1e4)
			for k, value := range &[featureCount]float32{
				albedoR: features.Albedo.R, albedoG: features.Albedo.G, albedoB: features.Albedo.B,
				normalX: features.Normal.X, normalY: features.Normal.Y, normalZ: features.Normal.Z,
				logDepth: geom.Log(max(features.Depth, 1e-9)), emits: emission.Mean() / (emission.Mean() + 1),
				directLight: direct, logDirectLight: geom.Log(direct + 1.5),
			} {
				b.features[k][i] = value
			}
		}
	})
	return b
}

// featureless stands in for the features of a picture that has none.
var featureless = Features{Albedo: grey(0.5), Alpha: 1}

func (f *filter) featuresAt(x, y int) *Features {
	if f.Features == nil {
		return &featureless
	}
	return &f.Features[y*f.Width+x]
}

func grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

func demodulated(c, divisor spectrum.RGB) spectrum.RGB {
	return spectrum.RGB{
		R: geom.Clamp(c.R/divisor.R, -brightest, brightest),
		G: geom.Clamp(c.G/divisor.G, -brightest, brightest),
		B: geom.Clamp(c.B/divisor.B, -brightest, brightest),
	}
}

// modulate multiplies the albedo back in, and writes the picture's rows from top up to bottom to out.
func (f *filter) modulate(out []float32, b *band, smooth *estimate, top, bottom int) {
	b.extend(b.raw[0], b.raw[1], b.raw[2], b.divisor[1])
	f.eachRow(grid{f.Width, bottom - top}, func(y, _, _ int) {
		y += top
		for x := range f.Width {
			i, pixel := b.index(x, y-b.top), out[3*(y*f.Width+x):][:3]
			raw, features := b.raw.at(i), f.featuresAt(x, y)
			seesNothing := raw == spectrum.RGB{} && features.Albedo == spectrum.RGB{} && features.Emission == spectrum.RGB{}
			rawShare := f.EdgeShare * b.lampEdge(i, features.Emission.Mean(), raw.Mean())
			for c := range pixel {
				unit := b.divisor[c][i] * f.typical
				switch value := geom.Lerp(rawShare, smooth.colour[c][i]*unit, b.raw[c][i]); {
				case seesNothing || geom.Abs(b.raw[c][i]) > brightest*unit:
					pixel[c] = b.raw[c][i]
				case value < 0: // a colour outside the gamut if the raw picture says so, and overshoot otherwise
					pixel[c] = max(value, min(b.leastAround(b.raw[c], i), 0))
				default:
					pixel[c] = value
				}
			}
		}
	})
}

// lampEdge returns how far a pixel is at the edge of a lamp and has no other light, from zero to one.
func (b *band) lampEdge(i int, emission, radiance float32) float32 {
	if !(emission > 0 && radiance > 0) {
		return 0
	}
	p, stride := b.divisor[1], b.stride()
	contrast := (geom.Abs(p[i+1]-p[i-1]) + geom.Abs(p[i+stride]-p[i-stride]) + p[i] - b.leastAround(p, i)) / p[i]
	share := min(emission/radiance, 1)
	return min(2*contrast, 1) * share * share
}

// leastAround returns the least of a pixel and its eight neighbours.
func (g grid) leastAround(p plane, i int) float32 {
	above, below := i-g.stride(), i+g.stride()
	return min(p[above-1], p[above], p[above+1], p[i-1], p[i], p[i+1], p[below-1], p[below], p[below+1])
}
