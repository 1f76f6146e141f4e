package texture

import (
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Color returns m as a texture of spectra in the given role. Texels are
// interpolated in linear RGB, and the result is clamped to the role's range.
func (m Image) Color(role spectrum.Role) *Color {
	t := colorImage{texels: newTexels(&m, m.Encoding), gain: m.Tint.Scale(m.Scale), invert: m.Invert, role: role}
	return t.node()
}

type colorImage struct {
	*texels
	gain          spectrum.RGB
	invert        bool
	role          spectrum.Role
	meanLuminance func() float32 // measures the image on its first call
}

func (t *colorImage) node() *Color {
	t.meanLuminance = sync.OnceValue(t.measure)
	return &Color{kind: imageMap, cost: 1, image: t}
}

func (t *colorImage) eval(s *geom.Surface) spectrum.RGB { return t.adjust(t.rgb(s)) }

// adjust takes a decoded colour to the texture's, in linear sRGB.
func (t *colorImage) adjust(c spectrum.RGB) spectrum.RGB {
	if t.ToSRGB != nil {
		c = spectrum.Matrix(*t.ToSRGB).Apply(c)
	}
	if c = c.Mul(t.gain); t.invert {
		return spectrum.RGB{R: 1 - c.R, G: 1 - c.G, B: 1 - c.B}
	}
	return c
}

func (t *colorImage) measure() float32 {
	var sum float64
	count := t.Width * t.Height
	for i := 0; i < count*t.Channels; i += t.Channels {
		c := spectrum.RGB{R: t.value(i), G: t.value(i + t.green), B: t.value(i + t.blue)}
		sum += float64(t.adjust(c).Clamp(geom.Far).Luminance())
	}
	return float32(sum / float64(count))
}
