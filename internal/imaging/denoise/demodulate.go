package denoise

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// band is some rows of the picture, with the albedo divided out.
type band struct {
	scale
	first       int          // the row of the picture at which its planes start
	top, bottom int          // the picture's rows from top up to bottom are its own, and the others are a margin
	raw         colourPlanes // as Picture.At gave it
	divisor     colourPlanes
	luck        plane // how much too bright chance could make a pixel; set by measureLuck
}

const (
	// albedoFloor is added to the albedo, since even a black surface has highlights, and may have fog before it.
	albedoFloor = 0.1

	// emissionAlbedo is the albedo that a typical radiance of emission counts as. Dividing by
	// that too keeps the noise at the edge of a lamp from its dark neighbours.
	emissionAlbedo = 0.15
)

// brightest is the most that a plane holds, so that no sum of squares overflows. Any more stays in its pixel.
const brightest = 1e6

// demodulate frees all planes, and reads the band of so many rows that starts at top.
func (f *filter) demodulate(top, rows int) *band {
	f.reset()
	first, bottom := max(top-bandMargin, 0), min(top+rows, f.Height)
	g := grid{f.Width, min(bottom+bandMargin, f.Height) - first}
	b := &band{scale: f.newScale(g), first: first, top: top, bottom: bottom, raw: f.newColour(g), divisor: f.newColour(g)}
	unit := 1 / f.typical
	f.eachRow(g, func(y, start, _ int) {
		for x := range f.Width {
			i, features := start+x, f.featuresAt(x, first+y)
			emission := features.Emission.Scale(unit).Clamp(brightest)
			divisor := features.Albedo.Clamp(2).Add(emission.Scale(emissionAlbedo)).Add(grey(albedoFloor))
			colour, noise := f.At(x, first+y)
			b.raw.set(i, colour)
			b.divisor.set(i, divisor)
			b.colour.set(i, demodulated(colour.Scale(unit), divisor))
			b.noise.set(i, demodulated(noise.Scale(unit), divisor))

			direct, emitted := demodulated(features.Direct.Scale(unit), divisor).Clamp(1e4), demodulated(emission, divisor)
			b.known.set(i, direct.Scale(f.KnownDirect).Add(emitted))
			for k, value := range &[featureCount]float32{
				albedoR: features.Albedo.R, albedoG: features.Albedo.G, albedoB: features.Albedo.B,
				normalX: features.Normal.X, normalY: features.Normal.Y, normalZ: features.Normal.Z,
				logDepth:    geom.Log(max(features.Depth, 1e-9)),
				directLight: direct.Mean(), logDirectLight: geom.Log(direct.Mean() + 1.5), emittedLight: emitted.Mean(),
				reflectedAlbedo: geom.Clamp(features.Reflected, 0, 2) / divisor.Mean(), occlusion: geom.Clamp(features.Occlusion, 0, 1),
			} {
				b.features[k][i] = value
			}
		}
	})
	f.blur(g, b.features[occlusion], b.features[occlusion], 0.8) // which is the noisiest of them
	return b
}

func (f *filter) featuresAt(x, y int) Features {
	if f.Features == nil {
		return Features{Albedo: grey(0.5)}
	}
	features := &f.Features[y*f.Width+x]
	if f.surfacesOnly {
		return Features{Albedo: features.Albedo, Normal: features.Normal, Depth: features.Depth}
	}
	return *features
}

func grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

func demodulated(c, divisor spectrum.RGB) spectrum.RGB {
	return spectrum.RGB{
		R: geom.Clamp(c.R/divisor.R, -brightest, brightest),
		G: geom.Clamp(c.G/divisor.G, -brightest, brightest),
		B: geom.Clamp(c.B/divisor.B, -brightest, brightest),
	}
}

// modulate multiplies the albedo back in, and writes the band's own rows to out.
func (f *filter) modulate(out []float32, b *band, smooth *estimate) {
	b.extend(b.raw[0], b.raw[1], b.raw[2], b.features[emittedLight])
	f.eachRow(grid{f.Width, b.bottom - b.top}, func(y, _, _ int) {
		y += b.top
		for x := range f.Width {
			i, pixel := b.index(x, y-b.first), out[3*(y*f.Width+x):][:3]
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
	p, stride := b.features[emittedLight], b.stride()
	contrast := (geom.Abs(p[i+1]-p[i-1]) + geom.Abs(p[i+stride]-p[i-stride]) + p[i] - b.leastAround(p, i)) / (p[i] + 1e-30)
	share := min(emission/radiance, 1)
	return min(2*contrast, 1) * share * share
}

// leastAround returns the least of a pixel and its eight neighbours.
func (g grid) leastAround(p plane, i int) float32 {
	around := g.neighbours(p, i)
	return min(p[i], slices.Min(around[:]))
}
