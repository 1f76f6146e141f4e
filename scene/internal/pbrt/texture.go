package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// defineTexture defines a spectrum texture once for each role, since the
// spectrum of an RGB colour depends on what it is used for.
func (r *reader) defineTexture(s *statement) {
	switch s.names[1] {
	case "float":
		r.later(r.floats.defineScoped(r.element(s), (*element).newFloatTexture).check)
	case "spectrum", "color":
		define := func(role spectrum.Role) *definition[*texture.Color] {
			return r.colors[role].defineScoped(r.element(s), func(e *element) *texture.Color { return e.newColorTexture(role) })
		}
		define(spectrum.Albedo)
		r.later(define(spectrum.Unbounded).check)
	default:
		r.fail(s.pos, `a texture is "float" or "spectrum", not %q`, s.names[1])
	}
}

// floatOrNil returns a parameter that is a number or a texture, or nil if there is none.
func (e *element) floatOrNil(name string) *texture.Float {
	switch p := e.findN(name, typeFloat|typeTexture, 1); {
	case p == nil:
		return nil
	case p.typ == typeFloat:
		return texture.ConstantFloat(p.floats[0])
	default:
		return useTexture(e, p, &e.floats, &e.colors[spectrum.Albedo])
	}
}

// colorOrNil returns a parameter that is a colour or a texture, or nil if there is none.
func (e *element) colorOrNil(name string, role spectrum.Role) *texture.Color {
	switch p := e.find(name, typeColor|typeTexture); {
	case p == nil:
		return nil
	case p.typ != typeTexture:
		return texture.ConstantColor(e.table(p, role))
	case e.hasCount(p, 1):
		return useTexture(e, p, &e.colors[role], &e.floats)
	}
	return nil
}

func useTexture[T, U any](e *element, p *param, wanted *namespace[T], other *namespace[U]) T {
	name := p.strings[0]
	if wanted.lookup(e, name) == nil && other.lookup(e, name) != nil {
		e.fail(p.pos, "%q needs a %s, but %q is a %s", p, wanted.what, name, other.what)
	}
	return wanted.use(e, p.pos, name)
}

func (e *element) floatTexture(name string, fallback float32) *texture.Float {
	if t := e.floatOrNil(name); t != nil {
		return t
	}
	return texture.ConstantFloat(fallback)
}

func (e *element) colorTexture(name string, role spectrum.Role, fallback float32) *texture.Color {
	if t := e.colorOrNil(name, role); t != nil {
		return t
	}
	return texture.ConstantColor(e.constant(fallback))
}

func (e *element) newFloatTexture() *texture.Float {
	switch e.kind() {
	case "imagemap":
		return e.floatImage()
	case "vertexcolor":
		return texture.VertexAlpha()
	case "marble":
		e.fail(e.pos, `"marble" is a spectrum texture`)
		return nil
	case "scale":
		return e.floatTexture(e.either("tex", "tex1"), 1).Scale(e.floatTexture(e.either("scale", "tex2"), 1))
	}
	return pattern(e, e.floatTexture, func(f *texture.Float) *texture.Float { return f })
}

func (e *element) newColorTexture(role spectrum.Role) *texture.Color {
	input := func(name string, fallback float32) *texture.Color { return e.colorTexture(name, role, fallback) }
	switch e.kind() {
	case "imagemap":
		if image, ok := e.imageMap(e.assets.files.Image, greyImage); ok {
			return e.imageColor(image, role)
		}
		return nil
	case "vertexcolor":
		return texture.VertexColor(white, nil, role)
	case "marble":
		return texture.Marble(e.solidSpace(), e.fractal(), e.float("scale", 1, anyNumber), e.float("variation", 0.2, anyNumber))
	case "scale":
		if e.has("tex1") || e.has("tex2") { // pbrt-v3
			return e.product(e.colorTexture("tex1", spectrum.Unbounded, 1), e.colorTexture("tex2", spectrum.Unbounded, 1), role)
		}
		return input("tex", 1).Scale(e.floatTexture("scale", 1))
	}
	return pattern(e, input, texture.Grey)
}

var textureTypes = []string{
	"bilerp", "checkerboard", "constant", "directionmix", "dots", "fbm", "imagemap", "marble", "mix", "ptex", "scale",
	"vertexcolor", "windy", "wrinkled",
}

// pattern builds the textures that are alike for numbers and for colours.
func pattern[T texture.Texture[T]](e *element, input func(name string, fallback float32) T, fromFloat func(*texture.Float) T) T {
	switch e.kind() {
	case "constant":
		return input("value", 1)
	case "mix":
		return input("tex1", 0).Mix(input("tex2", 1), e.floatTexture("amount", 0.5))
	case "directionmix":
		toWorld := e.toWorld()
		return input("tex2", 1).Mix(input("tex1", 0), texture.Facing(toWorld.Vector(e.vector("dir", geom.V(0, 1, 0)))))
	case "bilerp":
		return texture.Bilerp(e.mapping(), input("v00", 0), input("v01", 1), input("v10", 0), input("v11", 1))
	case "checkerboard":
		return input("tex1", 1).Mix(input("tex2", 0), e.checkerboard())
	case "dots": // pbrt paints the dots with "outside"
		return input("inside", 1).Mix(input("outside", 0), texture.Dots(e.mapping()))
	case "fbm":
		return fromFloat(texture.FBM(e.solidSpace(), e.fractal()))
	case "wrinkled":
		return fromFloat(texture.Wrinkled(e.solidSpace(), e.fractal()))
	case "windy":
		return fromFloat(texture.Windy(e.solidSpace()))
	case "ptex", "uv":
		e.warn(e.pos, "texture type %q is not supported; using a constant 0.5", e.kind())
		e.ignoreRest()
		return fromFloat(texture.ConstantFloat(0.5))
	}
	e.fail(e.pos, "unknown texture type %q%s", e.kind(), suggest(e.kind(), textureTypes))
	return nil
}

func (e *element) checkerboard() *texture.Float {
	e.ignore("aamode")
	if e.integer("dimension", 2, 2, 3) == 3 {
		return texture.Checkerboard3D(e.solidSpace())
	}
	return texture.Checkerboard(e.mapping())
}

func (e *element) fractal() texture.Fractal {
	return texture.Fractal{Octaves: e.integer("octaves", 8, 0, 1024), Roughness: e.float("roughness", 0.5, anyNumber)}
}

var mappings = map[string]func(*element) texture.Mapping{
	"uv":          func(e *element) texture.Mapping { return texture.UV(e.uvTransform()) },
	"seconduv":    func(e *element) texture.Mapping { return texture.SecondUV(e.uvTransform()) },
	"planar":      (*element).planarMapping,
	"spherical":   func(e *element) texture.Mapping { return texture.Spherical(e.fromWorld()) },
	"cylindrical": func(e *element) texture.Mapping { return texture.Cylindrical(e.fromWorld()) },
}

func (e *element) mapping() texture.Mapping { return choice(e, "mapping", "uv", mappings)(e) }

// uvTransform reads an affine map of texture coordinates, either whole or as pbrt's scales and offsets.
func (e *element) uvTransform() [6]float32 {
	if p := e.findN("uvtransform", typeFloat, 6); p != nil {
		return [6]float32(p.floats)
	}
	return [6]float32{
		e.float("uscale", 1, anyNumber), 0, e.float("udelta", 0, anyNumber),
		0, e.float("vscale", 1, anyNumber), e.float("vdelta", 0, anyNumber),
	}
}

// emittedTexture returns the radiance of an area light whose "L" is a texture, and otherwise nil.
func (e *element) emittedTexture() *texture.Color {
	p := e.findN("L", typeTexture, 1)
	if p == nil {
		return nil
	}
	colour := useTexture(e, p, &e.colors[spectrum.Unbounded], &e.floats)
	if colour == nil {
		return nil
	}
	return colour.Times(texture.ConstantColor(e.rgbTable(spectrum.SRGB, white, spectrum.Illuminant)))
}
