package scenetest

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// Files returns a file system of the given names and contents.
func Files(contents map[string]string) *source.Files {
	fsys := fstest.MapFS{}
	for name, content := range contents {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return source.FS(fsys)
}

// PNG returns the file of a picture, whose pixels are given from the top left.
func PNG(width int, pixels ...color.NRGBA) string {
	picture := image.NewNRGBA(image.Rect(0, 0, width, len(pixels)/width))
	for i, pixel := range pixels {
		picture.SetNRGBA(i%width, i/width, pixel)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a Buffer does not fail
	return file.String()
}

var number = regexp.MustCompile(`[0-9]*\.?[0-9]+`)

// WithExtremes draws one of the texts, and replaces a few of its numbers with
// awkward ones. Mutating bytes seldom gets that far into a structured file.
func WithExtremes(t *rapid.T, texts []string) string {
	extremes := rapid.SampledFrom([]string{
		"0", "1", "-1", "2", "3", "5", "1e-44", "1e-20", "1e12", "1e20", "3e38", "-3e38",
		"5120", "5125", "5126", "2147483648", "9223372036854775807", "-9223372036854775808",
	})
	text := rapid.SampledFrom(texts).Draw(t, "text")
	for range rapid.IntRange(1, 4).Draw(t, "changes") {
		if places := number.FindAllStringIndex(text, -1); places != nil {
			at := rapid.SampledFrom(places).Draw(t, "place")
			text = text[:at[0]] + extremes.Draw(t, "number") + text[at[1]:]
		}
	}
	return text
}

// CheckWarnings fails the test unless each text is in some warning.
func CheckWarnings(t testing.TB, warnings []source.Warning, texts ...string) {
	t.Helper()
	var all strings.Builder
	for _, w := range warnings {
		all.WriteString(w.String() + "\n")
	}
	for _, text := range texts {
		if !strings.Contains(all.String(), text) {
			t.Errorf("no warning has %q:\n%s", text, &all)
		}
	}
}

// Response is what a material does to white light that falls straight on it.
type Response struct {
	Reflected, Transmitted spectrum.RGB
	Specular               float32 // the share of samples that meet a delta lobe
}

// Flat returns the point of the plane z = 0 that has the coordinates (u, v).
func Flat(u, v float32) geom.Surface {
	up := geom.V(0, 0, 1)
	return geom.Surface{Ng: up, Ns: up, UV: geom.Vec2{X: u, Y: v}, Dpdu: geom.V(1, 0, 0), Dpdv: geom.V(0, 1, 0)}
}

// Measure returns the response of m at s, to within about 0.002, from a Kronecker sequence.
func Measure(m *bsdf.Material, s geom.Surface) (r Response) {
	const samples = 4096
	white := spectrum.SRGB.Table(spectrum.RGB{R: 1, G: 1, B: 1}, spectrum.Illuminant)
	for i := range samples {
		uniform := func(prime float64) float32 {
			return min(float32(math.Mod((float64(i)+0.5)*math.Sqrt(prime), 1)), geom.BelowOne)
		}
		var b bsdf.BSDF
		var out bsdf.Scatter
		var weight spectrum.Sampled
		w := spectrum.Sample(uniform(7))
		m.Shade(&b, &s, s.Ng, w, bsdf.Importance, uniform(11))
		if !b.Sample(&out, &weight, uniform(5), uniform(2), uniform(3)) {
			continue
		}
		weight.MulScale(&weight, white.At(w), 1.0/samples)
		side := &r.Reflected
		if out.Wi.Dot(s.Ng) < 0 {
			side = &r.Transmitted
		}
		*side = side.Add(w.RGB(&weight))
		if out.Specular {
			r.Specular += 1.0 / samples
		}
	}
	return r
}

// CheckResponse fails the test unless m responds as wanted at s, to within 0.01.
func CheckResponse(t testing.TB, m *bsdf.Material, s geom.Surface, want Response) {
	t.Helper()
	const tolerance = 0.01
	got := Measure(m, s)
	if !(Near(got.Reflected, want.Reflected, tolerance) && Near(got.Transmitted, want.Transmitted, tolerance) &&
		geom.Abs(got.Specular-want.Specular) <= tolerance) {
		t.Errorf("at %v the response is %+.3v, want %+v", s.UV, got, want)
	}
}

// Near reports whether two colours differ by no more than tolerance in any component.
func Near(a, b spectrum.RGB, tolerance float32) bool {
	return geom.V(a.R-b.R, a.G-b.G, a.B-b.B).MaxAbs() <= tolerance
}
