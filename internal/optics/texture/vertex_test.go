package texture

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestVertexColoursMultiplyInRGB(t *testing.T) {
	s := &geom.Surface{Color: geom.RGBA{0.8, 0.4, 1, 0.3}}
	tint := spectrum.RGB{R: 1, G: 0.5, B: 0.5}
	image := NewImage(&imageio.Image{Width: 1, Height: 1, Channels: 3, Floats: []float32{0.5, 1, 0.2}})
	checkColour(t, "alone", VertexColor(tint, nil, spectrum.Albedo), s, spectrum.Albedo, 0.8, 0.2, 0.5)
	checkColour(t, "with an image", VertexColor(tint, &image, spectrum.Illuminant), s, spectrum.Illuminant, 0.4, 0.2, 0.1)
	check(t, "alpha", VertexAlpha().Eval(s), 0.3)
}

func TestAtLeast(t *testing.T) {
	for x, want := range map[float32]float32{0.49: 0, 0.5: 1, 7: 1} {
		check(t, "varying", VertexAlpha().AtLeast(0.5).Eval(&geom.Surface{Color: geom.RGBA{3: x}}), want)
		got, _ := ConstantFloat(x).AtLeast(0.5).Constant()
		check(t, "constant", got, want)
	}
}

func TestTimes(t *testing.T) {
	a, b, s := paint(0.8, 0.2, 0.1), paint(0.1, 0.5, 0.2), atUV(0, 0)
	for lane, got := range values(a.Times(b), s) {
		check(t, "product", got, values(a, s)[lane]*values(b, s)[lane])
	}
}
