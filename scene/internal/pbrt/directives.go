package pbrt

import (
	"maps"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// section is a set of the parts of a scene file.
type section uint8

const (
	beforeWorld section = 1 << iota
	inWorld
	afterWorld

	anywhere = beforeWorld | inWorld
)

// directive is a keyword of the format.
type directive struct {
	name      string
	arguments grammar
	allowed   section
	apply     func(*reader, *statement)
}

var directives = map[string]*directive{}

func init() {
	nothing, typed := names(0), namesAndParams(1)
	for _, d := range []*directive{
		{"Include", names(1), anywhere, (*reader).include},
		{"Import", names(1), inWorld, (*reader).importFile},
		{"Option", nameAndValue, anywhere, (*reader).option},
		{"ColorSpace", names(1), anywhere, (*reader).colorSpace},
		{"Attribute", typed, anywhere, (*reader).attribute},

		{"Identity", nothing, anywhere, (*reader).identity},
		{"Translate", numbers(3), anywhere, (*reader).translate},
		{"Scale", numbers(3), anywhere, (*reader).scale},
		{"Rotate", numbers(4), anywhere, (*reader).rotate},
		{"LookAt", numbers(9), anywhere, (*reader).lookAt},
		{"Transform", numbers(16), anywhere, (*reader).transform},
		{"ConcatTransform", numbers(16), anywhere, (*reader).concatTransform},
		{"CoordinateSystem", names(1), anywhere, (*reader).coordinateSystem},
		{"CoordSysTransform", names(1), anywhere, (*reader).coordSysTransform},
		{"ActiveTransform", oneValue, anywhere, (*reader).activeTransform},
		{"TransformTimes", numbers(2), beforeWorld, (*reader).transformTimes},

		{"Camera", typed, beforeWorld, (*reader).placeCamera},
		{"Film", typed, beforeWorld, (*reader).setOption},
		{"PixelFilter", typed, beforeWorld, (*reader).setOption},
		{"Sampler", typed, beforeWorld, (*reader).setOption},
		{"Integrator", typed, beforeWorld, (*reader).setOption},
		{"Accelerator", typed, beforeWorld, (*reader).setOption},

		{"WorldBegin", nothing, beforeWorld, (*reader).worldBegin},
		{"WorldEnd", nothing, inWorld, (*reader).worldEnd},
		{"AttributeBegin", nothing, anywhere, (*reader).begin},
		{"AttributeEnd", nothing, anywhere, (*reader).end},
		{"TransformBegin", nothing, anywhere, (*reader).begin},
		{"TransformEnd", nothing, anywhere, (*reader).end},
		{"ObjectBegin", names(1), inWorld, (*reader).objectBegin},
		{"ObjectEnd", nothing, inWorld, (*reader).end},
		{"ObjectInstance", names(1), inWorld, (*reader).objectInstance},

		{"MakeNamedMedium", typed, anywhere, (*reader).makeNamedMedium},
		{"MediumInterface", oneOrTwoNames, anywhere, (*reader).mediumInterface},
		{"Texture", namesAndParams(3), inWorld, (*reader).defineTexture},
		{"Material", typed, inWorld, (*reader).setMaterial},
		{"MakeNamedMaterial", typed, inWorld, (*reader).makeNamedMaterial},
		{"NamedMaterial", names(1), inWorld, (*reader).namedMaterial},
		{"LightSource", typed, inWorld, (*reader).lightSource},
		{"AreaLightSource", typed, inWorld, (*reader).areaLightSource},
		{"ReverseOrientation", nothing, inWorld, (*reader).reverseOrientation},
		{"Shape", typed, inWorld, (*reader).addShape},
	} {
		directives[d.name] = d
	}
}

// walk applies the statements of a file.
func (r *reader) walk(f *file) {
	for i := 0; i < len(f.statements) && r.err == nil; i++ {
		s := f.statements[i]
		r.clock++
		switch {
		case s.directive.allowed&r.section != 0:
			s.directive.apply(r, s)
		case r.section == beforeWorld:
			r.fail(s.pos, "%s must come after WorldBegin", s.directive.name)
		case r.section == inWorld:
			r.fail(s.pos, "%s is not allowed after WorldBegin", s.directive.name)
		default:
			r.fail(s.pos, "%s is not allowed after WorldEnd", s.directive.name)
		}
	}
}

func (r *reader) include(s *statement) { r.walk(s.file) }

func (r *reader) colorSpace(s *statement) {
	space, ok := spectrum.SpaceNamed(s.kind())
	if !ok {
		r.fail(s.pos, "unknown colour space %q: it must be srgb, dci-p3, rec2020 or aces2065-1", s.kind())
		return
	}
	r.state.space = space
}

// attributeTargets says which Attribute target each directive inherits from.
var attributeTargets = map[string]string{
	"Shape": "shape", "ObjectInstance": "shape", "LightSource": "light", "AreaLightSource": "light", "Texture": "texture",
	"Material": "material", "MakeNamedMaterial": "material", "MakeNamedMedium": "medium",
}

// attribute sets default parameters. Earlier states share the old ones, so they are copied.
func (r *reader) attribute(s *statement) {
	target := s.kind()
	if targets := slices.Sorted(maps.Values(attributeTargets)); !slices.Contains(targets, target) {
		r.fail(s.pos, "unknown Attribute target %q%s", target, suggest(target, targets))
		return
	}
	params := slices.Clone(r.state.attributes[target])
	for _, p := range s.params {
		p.space = r.state.space
		params = append(slices.DeleteFunc(params, func(old param) bool { return old.name == p.name }), p)
	}
	if len(params) > maxParams {
		r.fail(s.pos, "Attribute sets more than %d parameters", maxParams)
	}
	attributes := map[string][]param{}
	maps.Copy(attributes, r.state.attributes)
	attributes[target] = params
	r.state.attributes = attributes
}

// changesPicture has pbrt's options, and says which of them, if true, change what it converges to.
var changesPicture = map[string]bool{
	"disablepixeljitter": true, "disablewavelengthjitter": true, "forcediffuse": true,
	"disabletexturefiltering": false, "displacementedgescale": false, "msereferenceimage": false,
	"msereferenceout": false, "pixelstats": false, "rendercoordsys": false, "seed": false, "wavefront": false,
}

func (r *reader) option(s *statement) {
	name := s.names[0][strings.LastIndexByte(s.names[0], ' ')+1:] // there may be a type before it
	name = strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
	ours := map[string]*bool{"smoothterminator": &r.scene.SmoothTerminator, "defaultsky": &r.scene.DefaultSky}
	switch matters, known := changesPicture[name]; {
	case name == "rendercoordsys":
		if r.inWorldSpace = s.names[1] == "world"; !r.inWorldSpace && s.names[1] != "camera" && s.names[1] != "cameraworld" {
			r.fail(s.pos, `option %q must be "camera", "cameraworld" or "world", not %q`, name, s.names[1])
		}
	case ours[name] != nil:
		if *ours[name] = s.names[1] == "true"; s.names[1] != "true" && s.names[1] != "false" {
			r.fail(s.pos, "option %q must be true or false, not %q", name, s.names[1])
		}
		r.markNewerLook()
	case !known:
		r.warn(s.pos, "unknown option %q is ignored%s", name, suggest(name, append(keys(changesPicture), keys(ours)...)))
	case matters && s.names[1] != "false":
		r.warn(s.pos, "option %q is not supported; it stays false", name)
	}
}
