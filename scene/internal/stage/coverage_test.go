package stage

import (
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

func TestLampCountsIfItLightsAnythingInView(t *testing.T) {
	for _, test := range []struct {
		name         string
		z, intensity float32 // the wall is at z = 3
		lighting     string
	}{
		{"a lamp that picks out a detail", 2.9, 0.002, "the model's own lamps"},
		{"a lamp that is too dim", 0, 0.002, "a studio sky"},
		{"a lamp behind the wall", 4, 100, "a studio sky"},
	} {
		s := studio.NewScene()
		s.Camera = model.Camera{ToWorld: geom.Identity(), FOV: 40}
		wall := &model.Mesh{Positions: []geom.Vec{geom.V(-9, -9, 3), geom.V(9, -9, 3), geom.V(0, 9, 3)}, Indices: []uint32{0, 1, 2}}
		s.Shapes = []model.Shape{{Mesh: wall, ToWorld: geom.Identity(), Material: bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: studio.ColorInput{Colour: white}.Albedo()})}}
		s.Lights = []model.Light{{
			Kind: model.PointLight, ToWorld: geom.Translation(geom.V(0, 0, test.z)),
			Spectrum: spectrum.SRGB.Table(white, spectrum.Illuminant), Scale: test.intensity,
		}}
		got, err := Build(s, "f", Options{IsModel: true})
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasPrefix(got.Lighting, test.lighting) {
			t.Errorf("with %s, it is lit by %s", test.name, got.Lighting)
		}
	}
}
