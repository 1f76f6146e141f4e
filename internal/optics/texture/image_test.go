package texture

import (
	"fmt"
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func bytesImage(width, height, channels int, pixels ...uint8) *imageio.Image {
	return &imageio.Image{Width: width, Height: height, Channels: channels, Bytes: pixels, Encoded: true}
}

func floatsImage(width, height, channels int, pixels ...float32) *imageio.Image {
	return &imageio.Image{Width: width, Height: height, Channels: channels, Floats: pixels}
}

func TestTexelCentresAndOrientation(t *testing.T) {
	m := NewImage(floatsImage(2, 2, 1, 1, 2, 4, 8))
	for _, test := range []struct{ u, v, bilinear, nearest float32 }{
		{0.25, 0.75, 1, 1}, // top left
		{0.75, 0.75, 2, 2},
		{0.25, 0.25, 4, 4},
		{0.375, 0.25, 5, 4},
		{0.625, 0.625, 3.0625, 2},
		{0.125, 0.75, 1.25, 1}, // across the seam
	} {
		for nearest, want := range map[bool]float32{false: test.bilinear, true: test.nearest} {
			m.Nearest = nearest
			check(t, fmt.Sprint(test, nearest), m.Float(Auto).Eval(atUV(test.u, test.v)), want)
		}
	}
}

func TestWraps(t *testing.T) {
	for wrap, want := range map[Wrap][]float32{ // at texels −4 to 6
		Repeat: {3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1},
		Clamp:  {1, 1, 1, 1, 1, 2, 3, 3, 3, 3, 3},
		Black:  {0, 0, 0, 0, 1, 2, 3, 0, 0, 0, 0},
		Mirror: {3, 3, 2, 1, 1, 2, 3, 3, 2, 1, 1},
	} {
		row, column := NewImage(floatsImage(3, 1, 1, 1, 2, 3)), NewImage(floatsImage(1, 3, 1, 3, 2, 1))
		row.WrapS, column.WrapT = wrap, wrap
		for i := range len(want) - 1 {
			x, between := (float32(i-4)+0.75)/3, geom.Lerp(0.25, want[i], want[i+1])
			check(t, fmt.Sprint("row, wrap ", wrap), row.Float(Red).Eval(atUV(x, 7.3)), between)
			check(t, fmt.Sprint("column, wrap ", wrap), column.Float(Red).Eval(atUV(-7.3, x)), between)
		}
	}
}

func TestEncodingsApplyBeforeInterpolation(t *testing.T) {
	deep := floatsImage(2, 1, 1, 0, 0.4)
	deep.Encoded = true
	for encoding, want := range map[Encoding]float32{SRGB: 0.1328683, Linear: 0.4, Gamma(2): 0.16} {
		for pixels, want := range map[*imageio.Image]float32{bytesImage(2, 1, 1, 0, 102): want, deep: want, floatsImage(2, 1, 1, 0, 0.4): 0.4} {
			m := NewImage(pixels)
			m.Encoding = encoding
			check(t, fmt.Sprint(encoding, pixels), m.Float(Auto).Eval(atUV(0.5, 0.5)), want/2)
		}
	}
}

func TestChannels(t *testing.T) {
	for _, test := range []struct {
		pixel []uint8
		want  [Auto + 1]float32
	}{
		{[]uint8{51}, [...]float32{0.04, 0.04, 0.04, 1, 0.04, 0.04}},
		{[]uint8{51, 102}, [...]float32{0.04, 0.04, 0.04, 0.4, 0.04, 0.04}},
		{[]uint8{51, 102, 255}, [...]float32{0.04, 0.16, 1, 1, 0.4, 0.4}},
		{[]uint8{51, 102, 255, 255}, [...]float32{0.04, 0.16, 1, 1, 0.4, 0.4}},
		{[]uint8{51, 102, 255, 153}, [...]float32{0.04, 0.16, 1, 0.6, 0.4, 0.36}},
	} {
		m := NewImage(bytesImage(1, 1, len(test.pixel), test.pixel...))
		m.Encoding = Gamma(2)
		for channel, want := range test.want {
			check(t, fmt.Sprintf("%d, channel %d", test.pixel, channel), m.Float(Channel(channel)).Eval(atUV(0.2, 0.9)), want)
		}
		if _, constant := m.Float(Alpha).Constant(); constant != (test.want[Alpha] == 1) {
			t.Errorf("%v: alpha is constant: %t", test.pixel, constant)
		}
		checkColour(t, fmt.Sprintf("%d", test.pixel), m.Color(spectrum.Albedo), atUV(0, 0), spectrum.Albedo, test.want[Red], test.want[Green], test.want[Blue])
	}
}

func TestScaleTintAndInvert(t *testing.T) {
	m, s := NewImage(floatsImage(1, 1, 3, 0.125, 0.25, 1)), atUV(0.5, 0.5)
	m.Scale, m.Tint.G = 2, 0.25
	checkColour(t, "albedo", m.Color(spectrum.Albedo), s, spectrum.Albedo, 0.25, 0.125, 1)
	checkColour(t, "light", m.Color(spectrum.Illuminant), s, spectrum.Illuminant, 0.25, 0.125, 2)
	m.Invert = true
	colour, red, half := m.Color(spectrum.Albedo), m.Float(Red), ConstantFloat(0.5)
	checkColour(t, "scaled, then inverted", colour.Scale(half), s, spectrum.Albedo, 0.875, 0.9375, 0)
	checkColour(t, "inverted", colour, s, spectrum.Albedo, 0.75, 0.875, 0)
	check(t, "scaled, then inverted", half.Scale(red).Eval(s), 0.875)
	check(t, "inverted", red.Eval(s), 0.75)
	check(t, "inverted and clamped", m.Float(Blue).Eval(s), 0)
}

func TestImageInOtherPrimaries(t *testing.T) {
	pixels := floatsImage(1, 1, 3, 0.5, 0.25, 0.125)
	pixels.ToSRGB = &[9]float32{0, 1, 0, 0, 0, 1, 1, 0, 0}
	checkColour(t, "converted", NewImage(pixels).Color(spectrum.Albedo), atUV(0, 0), spectrum.Albedo, 0.25, 0.125, 0.5)
}

func TestBadTexelsCountAsZero(t *testing.T) {
	m := NewImage(floatsImage(2, 2, 1, 4, float32(math.NaN()), float32(math.Inf(1)), 4))
	check(t, "blend", m.Float(Auto).Eval(atUV(0.5, 0.5)), 2)
	check(t, "luminance", m.Color(spectrum.Illuminant).MeanLuminance(), 2)
}

func TestMeanLuminance(t *testing.T) {
	light := NewImage(bytesImage(2, 1, 4, 0, 255, 0, 9, 255, 255, 255, 9)).Color(spectrum.Illuminant)
	want := (spectrum.RGB{G: 1}.Luminance() + 1) / 2
	check(t, "image", light.MeanLuminance(), want)
	check(t, "scaled", light.Scale(ConstantFloat(3)).MeanLuminance(), 3*want)
	check(t, "chequered", light.Mix(Grey(ConstantFloat(0)), Checkerboard(Mapping{})).Scale(ConstantFloat(4)).MeanLuminance(), 2*want)
}

func TestNormalMap(t *testing.T) {
	m := NewImage(bytesImage(1, 1, 3, 153, 51, 255)) // (0.2, −0.6, 1)
	m.Scale = 0.5
	check(t, "error", m.NormalMap().Eval(atUV(0, 0)).Sub(geom.V(0.1, -0.3, 1).Unit()).Len(), 0)
	if n := NewImage(floatsImage(1, 1, 1, 0.5)).NormalMap().Eval(atUV(0, 0)); n != geom.V(0, 0, 1) {
		t.Errorf("a map of no direction gives %v", n)
	}
}
