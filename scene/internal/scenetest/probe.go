package scenetest

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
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

// CheckResponse fails the test unless m responds as wanted at (u, v), to within
// 0.04. That is five standard errors of its seeded estimate, for weights in [0, 1].
func CheckResponse(t testing.TB, m *bsdf.Material, u, v float32, want Response) {
	t.Helper()
	const samples, tolerance = 4096, 0.04
	up := geom.V(0, 0, 1)
	s := geom.Surface{Ng: up, Ns: up, UV: geom.Vec2{X: u, Y: v}, Dpdu: geom.V(1, 0, 0), Dpdv: geom.V(0, 1, 0)}
	white, random := spectrum.SRGB.Table(spectrum.RGB{R: 1, G: 1, B: 1}, spectrum.Illuminant), rand.New(rand.NewPCG(1, 2))
	var got Response
	for range samples {
		var b bsdf.BSDF
		var out bsdf.Scatter
		var weight spectrum.Sampled
		w := spectrum.Sample(random.Float32())
		m.Shade(&b, &s, up, w, bsdf.Importance, random.Float32())
		if !b.Sample(&out, &weight, random.Float32(), random.Float32(), random.Float32()) {
			continue
		}
		weight.MulScale(&weight, white.At(w), 1.0/samples)
		side := &got.Reflected
		if out.Wi.Z < 0 {
			side = &got.Transmitted
		}
		*side = side.Add(w.RGB(&weight))
		if out.Specular {
			got.Specular += 1.0 / samples
		}
	}
	if !(Near(got.Reflected, want.Reflected, tolerance) && Near(got.Transmitted, want.Transmitted, tolerance) &&
		geom.Abs(got.Specular-want.Specular) <= tolerance) {
		t.Errorf("at (%v, %v) the response is %+.3v, want %+v", u, v, got, want)
	}
}

// Near reports whether two colours differ by no more than tolerance in any component.
func Near(a, b spectrum.RGB, tolerance float32) bool {
	return geom.V(a.R-b.R, a.G-b.G, a.B-b.B).MaxAbs() <= tolerance
}
