package pbrt

import (
	"path"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// floatImage reads an "imagemap" texture of numbers, or returns nil after an error.
func (e *element) floatImage() *texture.Float {
	image, ok := e.imageMap(byVersion(e.reader, e.assets.files.Image, e.assets.luma), whiteImage)
	if !ok {
		return nil
	}
	return image.Float(choice(e, "channel", "auto", channels))
}

var channels = map[string]texture.Channel{
	"auto": texture.Auto, "red": texture.Red, "green": texture.Green, "blue": texture.Blue, "alpha": texture.Alpha,
	"mean": texture.Mean, "luminance": texture.Luminance,
}

// normalMap reads the name of an image, as pbrt-v4 does, or an "imagemap" texture, which brings its mapping.
// The parameters' names start with the prefix.
func (e *element) normalMap(prefix string) bsdf.BumpMap {
	var bump bsdf.BumpMap
	if p := e.text(prefix + "normalmap"); p != nil {
		if pixels := e.loadImage(p, e.assets.files.Image, flatImage); pixels != nil {
			bump.NormalMap = texture.NewImage(pixels).NormalMap()
		}
	} else if p := e.findN(prefix+"normalmap", typeTexture, 1); p != nil {
		image, ok := e.images[useTexture(e, p, &e.colors[spectrum.Unbounded], &e.floats)]
		if !ok {
			e.fail(p.pos, `%q needs an "imagemap" texture, which %q is not`, p, p.strings[0])
			return bump
		}
		bump.NormalMap, bump.FollowsV = image.NormalMap().WithStrength(e.float(prefix+"normalstrength", 1, anyNumber)), true
	}
	return bump
}

// imageMap reads an "imagemap" texture. It reports false after an error.
func (e *element) imageMap(read func(path string) (*imageio.Image, error), standIn imageStandIn) (texture.Image, bool) {
	p := e.text("filename")
	if !e.require(p, "string filename") {
		return texture.Image{}, false
	}
	pixels := e.loadImage(p, read, standIn)
	if pixels == nil {
		return texture.Image{}, false
	}
	m := texture.NewImage(pixels)
	m.Mapping, m.Encoding, m.WrapS = e.mapping(), e.encoding(p.strings[0]), e.wrap()
	m.WrapT = m.WrapS
	m.Scale, m.Invert = e.float("scale", 1, anyNumber), e.boolean("invert", false)
	m.Nearest = choice(e, "filter", "bilinear", map[string]bool{
		"point": true, "bilinear": false, "trilinear": false, "ewa": false, "EWA": false,
	})
	e.ignore("maxanisotropy", "trilinear")
	return m, true
}

func (e *element) wrap() texture.Wrap {
	if p := e.text("wrap"); p != nil && p.strings[0] == "octahedralsphere" {
		e.warn(p.pos, `wrap mode "octahedralsphere" is not supported; using "clamp"`)
		return texture.Clamp
	}
	return choice(e, "wrap", "repeat", map[string]texture.Wrap{
		"repeat": texture.Repeat, "clamp": texture.Clamp, "black": texture.Black, "mirror": texture.Mirror,
	})
}

// encoding says what the integers in the named image stand for.
func (e *element) encoding(filename string) texture.Encoding {
	if e.has("gamma") && !e.boolean("gamma", true) { // pbrt-v3
		return texture.Linear
	}
	p := e.text("encoding")
	if p == nil || p.strings[0] == "sRGB" {
		return texture.SRGB
	}
	if p.strings[0] == "raw" { // linear, whatever the format
		return texture.Linear
	}
	if slices.Contains([]string{".tga", ".jpg", ".jpeg", ".bmp"}, strings.ToLower(path.Ext(filename))) {
		e.warn(p.pos, "%q is unused: pbrt-v4 takes TGA, JPEG and BMP files to be sRGB", p)
		return texture.SRGB
	}
	if p.strings[0] == "linear" {
		return texture.Linear
	}
	number, isGamma := strings.CutPrefix(p.strings[0], "gamma ")
	if gamma, ok := parseFloat([]byte(strings.TrimSpace(number))); isGamma && ok && gamma > 0 {
		return texture.Gamma(gamma)
	}
	e.fail(p.pos, `%q must be "sRGB", "linear" or like "gamma 2.2", not %q`, p, p.strings[0])
	return texture.SRGB
}

// imageColor makes a colour texture, and remembers its image for product and brightness.
func (r *reader) imageColor(image texture.Image, role spectrum.Role) *texture.Color {
	t := image.Color(role)
	r.images[t] = image
	return t
}

// undecoded returns the colours of an image as if it were linear whatever its format.
func undecoded(image *imageio.Image) *imageio.Image {
	stored := *image
	stored.Encoded = false
	return stored.Linear()
}

// lightImage loads the image of a light, or returns nil after an error.
func (e *element) lightImage(p *param) *imageio.Image {
	image := e.loadImage(p, e.assets.files.Image, whiteImage)
	notFinite := func(x float32) bool { return !isFinite(x) }
	if image != nil && slices.ContainsFunc(image.Floats, notFinite) {
		e.fail(p.pos, "%s has pixels that are infinite or not a number, so it cannot be a light", p.strings[0])
		return nil
	}
	if image != nil && e.v3 { // it decodes only textures
		return undecoded(image)
	}
	return image
}
