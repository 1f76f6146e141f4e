package gltf

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

const (
	lumensPerWatt = 683 // as Blender converts its lights

	// No lamp or sun in Blender is as dim as this many candelas or lux: 1.8 W, or 0.15 W/m².
	dimmestPhotometric = 100
)

var lightKinds = map[string]model.LightKind{"point": model.PointLight, "spot": model.SpotLight, "directional": model.DistantLight}

// exportsWatts matches the versions of Blender's exporter that do not convert their units.
var exportsWatts = regexp.MustCompile(`Blender I/O v([0-2]|3\.[0-3])\.`)

func (r *reader) placeLight(i int, toWorld geom.Transform) error {
	placed, err := follow("light", r.doc.Extensions.Punctual.Lights, i, func(l *light) (model.Light, error) {
		return r.light(l, toWorld)
	})
	if err == nil && placed.Scale > 0 && placed.Spectrum.Max() > 0 {
		r.scene.Lights = append(r.scene.Lights, placed)
	}
	return err
}

func (r *reader) light(l *light, toWorld geom.Transform) (model.Light, error) {
	kind, ok := lightKinds[l.Type]
	if !ok {
		return model.Light{}, fmt.Errorf("unknown type %.40q", l.Type)
	}
	toWorld, err := facing(toWorld)
	if kind == model.DistantLight { // its +z is where light comes from
		toWorld = toWorld.Mul(geom.Scaling(geom.V(1, 1, -1)))
	}
	if l.Range != nil {
		r.warnf("the range of a light is left out, so it fades with the square of distance alone")
	}
	outer := geom.Clamp(or(l.Spot.OuterConeAngle, geom.Pi/4), 0, geom.Pi/2)
	colour := or(l.Color, white)
	return model.Light{
		Kind: kind, ToWorld: toWorld,
		Spectrum: spectrum.SRGB.Table(rgb(colour[:]), spectrum.Illuminant), Scale: min(or(l.Intensity, 1), maxFactor),
		FalloffStart: geom.Clamp(l.Spot.InnerConeAngle, 0, outer), FalloffEnd: outer,
	}, err
}

// convertLightUnits brings intensities to the scale on which white is a radiance of one.
func (r *reader) convertLightUnits() {
	lights := r.scene.Lights
	inWatts := exportsWatts.MatchString(r.doc.Asset.Generator)
	photometric := slices.ContainsFunc(lights, func(l model.Light) bool { return l.Scale > dimmestPhotometric })
	for i := range lights {
		switch l := &lights[i]; {
		case inWatts && l.Kind == model.DistantLight:
		case inWatts:
			l.Scale /= 4 * geom.Pi
		case photometric:
			l.Scale /= lumensPerWatt
		default:
			r.warnf("no light exceeds %d candelas or lux, so intensities are taken to have no units", dimmestPhotometric)
		}
	}
}
