package gltf

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

const (
	lumensPerWatt = 683 // as Blender converts its lights

	// A light of this many candelas or lux is 3.7 W, or 0.3 W/m², in Blender.
	dimIntensity = 200
)

var lightKinds = map[string]model.LightKind{"point": model.PointLight, "spot": model.SpotLight, "directional": model.DistantLight}

// The generators whose lights are not in the units of the specification.
var (
	exportsWatts    = regexp.MustCompile(`Blender I/O v([0-2]|3\.[0-3])\.`)
	exportsUnitless = regexp.MustCompile(`^(THREE\.GLTFExporter|Babylon)`)
)

// placeLight adds a node's light, if it has one and is not hidden.
func (r *reader) placeLight(node int) error {
	i, state := r.doc.Nodes[node].Extensions.Punctual.Light, r.states[node]
	if i == nil {
		return nil
	}
	if state.hidden {
		r.markChangedLook()
		return nil
	}
	placed, err := follow("light", r.doc.Extensions.Punctual.Lights, *i, func(l *light) (model.Light, error) {
		return r.light(l, state)
	})
	if err == nil && placed.Scale > 0 && placed.Spectrum.Max() > 0 {
		placed.Name = cmp.Or(r.doc.Nodes[node].Name, placed.Name)
		r.scene.Lights = append(r.scene.Lights, placed)
	}
	return err
}

func (r *reader) light(l *light, state *nodeState) (model.Light, error) {
	kind, ok := lightKinds[l.Type]
	if !ok {
		return model.Light{}, fmt.Errorf("unknown type %.40q", l.Type)
	}
	toWorld, err := r.facing(state)
	placed := model.Light{
		Kind: kind, ToWorld: toWorld, Name: l.Name,
		Spectrum: spectrum.SRGB.Table(rgb(or(l.Color, white)), spectrum.Illuminant), Scale: min(or(l.Intensity, 1), maxFactor),
	}
	if kind == model.DistantLight { // its +z is where light comes from
		placed.ToWorld = toWorld.Mul(geom.Scaling(geom.V(1, 1, -1)))
	} else if l.Range > 0 && l.Range < maxFactor {
		placed.Range = float32(l.Range)
		r.markChangedLook()
	}
	if kind == model.SpotLight {
		r.setCone(&placed, l)
	}
	return placed, err
}

func (r *reader) setCone(placed *model.Light, l *light) {
	outer := geom.Clamp(or(l.Spot.OuterConeAngle, geom.Pi/4), 0, geom.Pi/2)
	inner := geom.Clamp(l.Spot.InnerConeAngle, 0, outer)
	if strings.Contains(r.doc.Asset.Generator, "Blender I/O") && outer > 0 {
		// Blender fades a spot by a smooth step over a share of 1 − cos θ, and its exporter writes that as a share of θ.
		inner = float32(2 * math.Asin(math.Sqrt(float64(inner/outer))*math.Sin(float64(outer)/2)))
	} else if inner < outer {
		placed.Falloff = model.SquareFalloff
		r.markChangedLook()
	}
	placed.FalloffStart, placed.FalloffEnd = min(inner, outer), outer
}

// convertLightUnits brings intensities to the scale on which white is a radiance of one.
// The factor goes by the generator alone, so a brighter light always gives a brighter picture.
func (r *reader) convertLightUnits() {
	lights, generator := r.scene.Lights, r.doc.Asset.Generator
	switch {
	case len(lights) == 0 || exportsUnitless.MatchString(generator):
	case exportsWatts.MatchString(generator):
		for i := range lights {
			if lights[i].Kind != model.DistantLight {
				lights[i].Scale /= 4 * geom.Pi
			}
		}
	default:
		if !slices.ContainsFunc(lights, func(l model.Light) bool { return l.Scale >= dimIntensity }) {
			r.warnf("no light reaches %d candelas or lux, so they are dim; --sky none --auto-exposure shows them alone", dimIntensity)
		}
		for i := range lights {
			lights[i].Scale /= lumensPerWatt
		}
	}
}
