package render_test

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene"
)

// card is a matte glTF square from (−1, −1) to (1, 1), whose normals point along +z.
type card struct {
	z                   float64
	albedo, emitted     float64
	reversed            bool   // its corners run the other way, over the same normals
	material, extension string // further properties, each with a comma before it
	node                string // likewise
}

// cards is a glTF model. Its camera is at z = 5, and sees only the middle of the cards.
type cards struct {
	cards        []card
	planes, lamp string // further properties of the camera; those of a light that shines along −z, if there is one
	lampZ        float64
}

func (c cards) load(t *testing.T) *scene.Scene {
	t.Helper()
	data, _ := binary.Append(nil, binary.LittleEndian, []float32{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1})
	data = append(data, 0, 1, 2, 3, 3, 2, 1, 0)
	nodes, meshes, materials := []string{`{"camera": 0, "translation": [0, 0, 5]}`}, []string{}, []string{}
	for i, card := range c.cards {
		nodes = append(nodes, fmt.Sprintf(`{"mesh": %d, "translation": [0, 0, %v] %s}`, i, card.z, card.node))
		meshes = append(meshes, fmt.Sprintf(`{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1}, "mode": 6, "indices": %d, "material": %d}]}`,
			map[bool]int{false: 2, true: 3}[card.reversed], i))
		materials = append(materials, fmt.Sprintf(`{"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": [%[1]v, %[1]v, %[1]v, 0.25]},
			"emissiveFactor": [%[2]v, %[2]v, %[2]v] %s, "extensions": {"KHR_materials_specular": {"specularFactor": 0} %s}}`,
			card.albedo, card.emitted, card.material, card.extension))
	}
	if c.lamp != "" {
		nodes = append(nodes, fmt.Sprintf(`{"translation": [0, 0, %v], "extensions": {"KHR_lights_punctual": {"light": 0}}}`, c.lampZ))
	}
	return stage(t, scene.Options{Sky: scene.Sky{Colour: &[3]float64{}}}, "m.gltf", fmt.Sprintf(`{
		"nodes": [%s], "meshes": [%s], "materials": [%s], "cameras": [{"perspective": {"yfov": 0.01 %s}}],
		"extensions": {"KHR_lights_punctual": {"lights": [{"intensity": %v %s}]}},
		"accessors": [
			{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
			{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "byteOffset": 48},
			{"bufferView": 0, "componentType": 5121, "count": 4, "type": "SCALAR", "byteOffset": 96},
			{"bufferView": 0, "componentType": 5121, "count": 4, "type": "SCALAR", "byteOffset": 100}],
		"bufferViews": [{"byteLength": 104}], "buffers": [{"uri": "data:;base64,%s"}]}`,
		strings.Join(nodes, ","), strings.Join(meshes, ","), strings.Join(materials, ","), c.planes, 683*math.Pi, c.lamp, base64.StdEncoding.EncodeToString(data)))
}

func TestGLTFModelsHaveTheirRadiance(t *testing.T) {
	testenv.Slow(t)
	const sun, bulb, blend = `, "type": "directional"`, `, "type": "point"`, `, "alphaMode": "BLEND"`
	const leaf = `, "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.4}`
	const turned, mirrored = `, "rotation": [0, 1, 0, 0]`, `, "scale": [-1, 1, 1]`
	// Each light shows white as one, at a distance of one. Paths scatter once.
	for name, c := range map[string]struct {
		cards
		want float64
	}{
		"a back face is not seen":         {cards{cards: []card{{emitted: 0.5}, {z: 1, node: turned}}}, 0.5},
		"winding decides the front":       {cards{cards: []card{{emitted: 0.5}, {z: 1, reversed: true}}}, 0.5},
		"mirroring keeps the front":       {cards{cards: []card{{emitted: 0.5}, {z: 1, emitted: 0.2, node: mirrored}}}, 0.2},
		"a double-sided back is seen":     {cards{cards: []card{{emitted: 0.5}, {z: 1, emitted: 0.2, node: turned, material: `, "doubleSided": true`}}}, 0.2},
		"a back face blocks light":        {cards{cards: []card{{albedo: 0.5, emitted: 0.1}, {z: 1, node: turned}}, lamp: sun}, 0.1},
		"back to back, glowing":           {cards{cards: []card{{emitted: 1, reversed: true}, {emitted: 0.3}, {emitted: 1, node: turned}}}, 0.3},
		"back to back, lit":               {cards{cards: []card{{albedo: 1, reversed: true}, {albedo: 0.3}, {albedo: 1, node: turned}}, lamp: bulb, lampZ: 1}, 0.3},
		"znear":                           {cards{cards: []card{{emitted: 0.5}, {z: 4}}, planes: `, "znear": 2`}, 0.5},
		"what znear hides casts a shadow": {cards{cards: []card{{albedo: 0.5, emitted: 0.1}, {z: 4}}, planes: `, "znear": 2`, lamp: sun}, 0.1},
		"zfar":                            {cards{cards: []card{{emitted: 1}, {z: 2, emitted: 0.8, material: blend}}, planes: `, "zfar": 4`}, 0.2},
		"blending":                        {cards{cards: []card{{emitted: 0.4}, {z: 1, emitted: 0.8, material: blend}}}, 0.5},
		"range":                           {cards{cards: []card{{albedo: 0.5}}, lamp: bulb + `, "range": 1.25`, lampZ: 1}, 0.5 * (1 - math.Pow(0.8, 4))},
		"beyond the range":                {cards{cards: []card{{albedo: 0.5, emitted: 0.1}}, lamp: bulb + `, "range": 0.9`, lampZ: 1}, 0.1},
		"a leaf lit from the front":       {cards{cards: []card{{albedo: 0.5, extension: leaf}}, lamp: bulb, lampZ: 1}, 0.3},
		"a leaf lit from behind":          {cards{cards: []card{{albedo: 0.5, extension: leaf}}, lamp: bulb, lampZ: -1}, 0.4},
	} {
		s := c.load(t)
		for method, o := range methods {
			o.Width, o.Height, o.SamplesPerPixel, o.MaxDepth = 4, 4, 1024, new(1)
			if got := meanValue(renderWhole(t, s, o).Pix); !(math.Abs(got/c.want-1) < 0.04) {
				t.Errorf("%s, by %s: the radiance is %.4f, want %.4f", name, method, got, c.want)
			}
		}
	}
}
