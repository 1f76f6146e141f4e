package gltf

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	goimage "image"
	"image/color"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	optics "github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

func pack(values ...any) string {
	var data []byte
	for _, v := range values {
		data, _ = binary.Append(data, binary.LittleEndian, v)
	}
	return string(data)
}

// squareData has four vertices, each a position and then normalised texture
// coordinates, and then the indices of a strip.
var squareData = pack(
	[]float32{0, 0, 0}, []uint16{0, 65535}, []float32{1, 0, 0}, []uint16{65535, 65535},
	[]float32{1, 1, 0}, []uint16{65535, 0}, []float32{0, 1, 0}, []uint16{0, 0},
	[]uint8{0, 1, 3, 2},
)

// picture is red and green over blue and white. Its alpha is 1 on the left and 0.4 on the right.
var picture = scenetest.PNG(2,
	color.NRGBA{R: 255, A: 255}, color.NRGBA{G: 255, A: 102},
	color.NRGBA{B: 255, A: 255}, color.NRGBA{R: 255, G: 255, B: 255, A: 102},
)

const square = `{
"asset": {"version": "2.0"},
"nodes": [{"mesh": 0}],
"meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "mode": 5, "material": 0}]}],
"materials": [{}],
"textures": [{"source": 0}],
"images": [{"uri": "a%20b.png"}],
"accessors": [
  {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
  {"bufferView": 0, "byteOffset": 12, "componentType": 5123, "normalized": true, "count": 4, "type": "VEC2"},
  {"bufferView": 1, "componentType": 5121, "count": 4, "type": "SCALAR"}],
"bufferViews": [{"buffer": 0, "byteLength": 64, "byteStride": 16}, {"buffer": 0, "byteOffset": 64, "byteLength": 4}],
"buffers": [{"uri": "s.bin", "byteLength": 68}]
}`

// edit returns the square with each old string replaced by the new one after it.
func edit(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(square) }

// with returns the square with other nodes, and with more properties if any are given.
func with(nodes string, more ...string) string {
	return edit(`[{"mesh": 0}]`, strings.Join(append([]string{"[" + nodes + "]"}, more...), ", "))
}

func glb(text, data string) string {
	return "glTF" + pack([]uint32{2, uint32(28 + len(text) + len(data)), uint32(len(text))}) + "JSON" + text +
		pack(uint32(len(data))) + "BIN\x00" + data
}

// packed is the square with its buffer and its image inside a .glb.
var packed = glb(edit(`"uri": "s.bin", `, "", `"uri": "a%20b.png"`, `"bufferView": 2`, `[{}]`, `[{"emissiveTexture": {"index": 0}}]`,
	`4}],`, fmt.Sprintf(`4}, {"byteOffset": 68, "byteLength": %d}],`, len(picture))), squareData+picture)

func read(content string) (*model.Scene, []source.Warning, error) {
	return readFramed(scenetest.Files(map[string]string{"s.gltf": content, "s.bin": squareData, "100%25.bin": squareData, "a b.png": picture}), "s.gltf")
}

// readFramed gives a model the camera that it gets when it is shown by itself.
func readFramed(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	s, warnings, err := Read(files, path)
	if err != nil {
		return nil, nil, err
	}
	log := source.Log{Warnings: warnings}
	err = studio.Frame(s, source.Pos{File: path}, &log)
	return s, log.Warnings, err
}

func mustRead(t *testing.T, content string) *model.Scene {
	t.Helper()
	scene, _, err := read(content)
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckScene(t, scene)
	return scene
}

func near(a, b geom.Vec) bool { return a.Sub(b).MaxAbs() < 1e-4 }

func TestEveryContainerGivesTheSameMesh(t *testing.T) {
	want := &model.Mesh{Positions: []geom.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, Indices: []uint32{0, 1, 3, 3, 1, 2}}
	for name, content := range map[string]string{
		"files":           square,
		"byte-order mark": "\uFEFF" + square,
		"decimal points":  edit(`"count": 4`, `"count": 4.00`, `"mesh": 0`, `"mesh": 0.0`),
		"exponents":       edit(`"count": 4`, `"count": 0.4e1`, `5126`, `5.126E+3`),
		"later version":   edit(`"2.0"`, `"2.1", "minVersion": "2.0"`),
		"unescaped name":  edit("s.bin", "100%25.bin"),
		"data URI":        edit("s.bin", "data:application/octet-stream;base64,"+base64.StdEncoding.EncodeToString([]byte(squareData))),
		"glb":             packed,
	} {
		got := mustRead(t, content).Shapes[0].Mesh
		if !slices.Equal(got.Positions, want.Positions) || !slices.Equal(got.Indices, want.Indices) {
			t.Errorf("%s: got %v", name, got)
		}
	}
	for n := range len(packed) {
		if _, _, err := read(packed[:n]); err == nil {
			t.Fatalf("the first %d bytes of a .glb were accepted", n)
		}
	}
}

func TestFanWithoutIndices(t *testing.T) {
	if got := mustRead(t, edit(`"indices": 2, "mode": 5`, `"mode": 6`)).Shapes[0].Mesh.Indices; !slices.Equal(got, []uint32{0, 1, 2, 0, 2, 3}) {
		t.Errorf("got %v", got)
	}
}

// sparseSquare starts from zeros, and moves vertices 3 and 2 to the first two positions in the buffer.
var sparseSquare = edit(`{"bufferView": 0, "componentType": 5126,`, `{"componentType": 5126, "sparse": {"count": 2,
	"indices": {"bufferView": 1, "byteOffset": 2, "componentType": 5121}, "values": {"bufferView": 0}},`)

func TestSparseAccessor(t *testing.T) {
	if got := mustRead(t, sparseSquare).Shapes[0].Mesh.Positions; !slices.Equal(got, []geom.Vec{{}, {}, {X: 1}, {}}) {
		t.Errorf("got %v", got)
	}
}

func TestNormalisedComponents(t *testing.T) {
	for component, data := range map[componentType]string{int8Type: pack([]int8{-128, 0, 127}), int16Type: pack([]int16{-32768, 0, 32767})} {
		a := array{view{data: []byte(data)}, component, componentSizes[component], 3, true}
		if got := a.at(0, make(element, 3)); !slices.Equal(got, element{-1, 0, 1}) {
			t.Errorf("type %d: got %v", component, got)
		}
	}
}

func TestNodesComposeTheirTransforms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(lo, hi float32) geom.Vec {
			x := rapid.Float32Range(lo, hi)
			return geom.V(x.Draw(t, "x"), x.Draw(t, "y"), x.Draw(t, "z"))
		}
		shift, scale, axis, degrees := draw(-5, 5), draw(0.5, 2), draw(0.1, 1).Unit(), rapid.Float32Range(-360, 360).Draw(t, "degrees")
		sin, cos := math.Sincos(float64(degrees) * math.Pi / 360)
		q := axis.Scale(float32(sin))
		child, _ := json.Marshal(map[string]any{
			"mesh": 0, "translation": []float32{shift.X, shift.Y, shift.Z},
			"scale": []float32{scale.X, scale.Y, scale.Z}, "rotation": []float32{q.X, q.Y, q.Z, float32(cos)},
		})
		scene, _, err := read(with(string(child) + `, {"children": [0], "matrix": [0,1,0,0, -1,0,0,0, 0,0,1,0, 7,0,0,1]}`))
		if err != nil {
			t.Fatal(err)
		}
		rotation := geom.Rotation(degrees, axis)
		p := rotation.Point(scale).Add(shift)
		if got, want := scene.Shapes[0].ToWorld.Point(geom.V(1, 1, 1)), geom.V(7-p.Y, p.X, p.Z); !near(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSharedMeshesAreInstancedUnlessTheyEmit(t *testing.T) {
	s := mustRead(t, edit(`[{"mesh": 0}]`, `[{"mesh": 0}, {"mesh": 0, "translation": [2, 0, 0]}]`,
		`[{}]`, `[{}, {"emissiveFactor": [1, 1, 1]}]`, `"material": 0}`, `"material": 0}, {"attributes": {"POSITION": 0}, "mode": 6, "material": 1}`))
	if len(s.Instances) != 2 || s.Instances[0].Object != s.Instances[1].Object || len(s.Instances[0].Object.Shapes) != 1 ||
		len(s.Shapes) != 2 || s.Shapes[1].Emission == nil || s.Shapes[1].ToWorld != s.Instances[1].ToWorld || s.Shapes[1].ToWorld.Origin().X != 2 {
		t.Errorf("got %+v", s)
	}
}

func TestOnlyTheDefaultSceneIsRead(t *testing.T) {
	s := mustRead(t, with(`{"mesh": 0}, {"mesh": 0, "translation": [2, 0, 0]}`, `"scene": 1, "scenes": [{"nodes": [0]}, {"nodes": [1]}]`))
	if len(s.Shapes) != 1 || s.Shapes[0].ToWorld.Origin().X != 2 {
		t.Errorf("got %+v", s)
	}
}

func withCamera(camera string) string {
	return with(`{"mesh": 0}, {"camera": 0, "translation": [0, 0, 5], "scale": [2, 3, 4]}`, `"cameras": [`+camera+`]`)
}

func TestCameras(t *testing.T) {
	s := mustRead(t, withCamera(`{"perspective": {"yfov": 1.5707963, "aspectRatio": 0.5}}`))
	toCamera, _ := s.Camera.ToWorld.Inverse()
	if got := toCamera.Point(geom.V(1, 2, 0)); !near(got, geom.V(1, 2, 5)) {
		t.Errorf("a point ahead, to the right and above is at %v", got)
	}
	if geom.Abs(s.Camera.FOV-53.130) > 1e-2 || s.Film.Width != 512 || s.Film.Height != 1024 {
		t.Errorf("got %v° on %d × %d", s.Camera.FOV, s.Film.Width, s.Film.Height)
	}
	s = mustRead(t, withCamera(`{"orthographic": {"xmag": 4, "ymag": 1}}`))
	if c := s.Camera; c.Projection != model.Orthographic || !c.SquarePixels || !reflect.DeepEqual(c.Screen, &model.Window{X0: -4, X1: 4, Y0: -1, Y1: 1}) || s.Film.Height != 256 {
		t.Errorf("got %+v on %+v", c, s.Film)
	}
}

func TestTheWholeViewFitsAFilmOfAnyShape(t *testing.T) {
	// With a yfov of 90°, the view reaches 1 up and the aspect ratio to the side.
	for _, c := range []struct {
		aspect  string
		film    goimage.Point
		topLeft geom.Vec
	}{
		{"", goimage.Pt(32, 64), geom.V(-0.5, 1, -1)}, {"", goimage.Pt(64, 32), geom.V(-2, 1, -1)},
		{`, "aspectRatio": 1.5`, goimage.Pt(32, 32), geom.V(-1.5, 1.5, -1)}, {`, "aspectRatio": 1.5`, goimage.Pt(64, 32), geom.V(-2, 1, -1)},
		{`, "aspectRatio": 0.5`, goimage.Pt(32, 32), geom.V(-1, 1, -1)}, {`, "aspectRatio": 0.5`, goimage.Pt(16, 64), geom.V(-0.5, 2, -1)},
	} {
		s := mustRead(t, withCamera(`{"perspective": {"yfov": 1.5707963`+c.aspect+`}}`))
		if _, dir, _ := optics.New(&s.Camera, c.film, goimage.Rectangle{Max: c.film}).Ray(geom.Vec2{}, geom.Vec2{}); !near(dir, c.topLeft.Unit()) {
			t.Errorf("%q on %v: the corner is along %v", c.aspect, c.film, dir)
		}
	}
}

func TestTypeChoosesBetweenTwoProjections(t *testing.T) {
	for kind, want := range map[string]model.Projection{"perspective": model.Perspective, "orthographic": model.Orthographic} {
		if got := mustRead(t, withCamera(`{"type": "`+kind+`", "perspective": {"yfov": 1}, "orthographic": {"xmag": 1, "ymag": 1}}`)).Camera; got.Projection != want {
			t.Errorf("%s: got %+v", kind, got)
		}
	}
}

func TestEveryCameraIsListed(t *testing.T) {
	s := mustRead(t, with(`{"mesh": 0}, {"camera": 0, "name": "front", "scale": [1, 1, 0]}, {"camera": 1}`,
		`"cameras": [{"name": "a", "orthographic": {"xmag": 4, "ymag": 1}}, {"name": "b", "perspective": {"yfov": 1}}]`))
	if c := s.Cameras; len(c) != 2 || c[0].Name != "front" || c[1].Name != "b" || c[0].Camera != s.Camera || c[0].Film != s.Film ||
		c[1].Film.Height != 768 || c[0].Camera.ToWorld != c[1].Camera.ToWorld {
		t.Errorf("got %+v", c)
	}
}

func withLight(light string) string {
	return with(`{"mesh": 0}, {"extensions": {"KHR_lights_punctual": {"light": 0}}}`, `"extensions": {"KHR_lights_punctual": {"lights": [`+light+`]}}`)
}

func TestLights(t *testing.T) {
	for _, c := range []struct {
		version, light string
		kind           model.LightKind
		scale, z       float32
	}{
		{"4.2.1", `{"type": "point", "intensity": 54351.4}`, model.PointLight, 1000 / (4 * math.Pi), -1},
		{"3.3.2", `{"type": "point", "intensity": 1000}`, model.PointLight, 1000 / (4 * math.Pi), -1},
		{"4.2.1", `{"type": "directional", "intensity": 2049}`, model.DistantLight, 3, 1},
		{"1.5.17", `{"type": "directional", "intensity": 3}`, model.DistantLight, 3, 1},
		{"4.2.1", `{"type": "spot", "intensity": 20}`, model.SpotLight, 20.0 / 683, -1},
		{"4.2.1", `{"type": "directional", "intensity": 100}`, model.DistantLight, 100.0 / 683, 1},
		{"4.2.1", `{"type": "directional", "intensity": 101}`, model.DistantLight, 101.0 / 683, 1},
	} {
		content := strings.Replace(withLight(c.light), `"2.0"`, `"2.0", "generator": "Khronos glTF Blender I/O v`+c.version+`"`, 1)
		l := mustRead(t, content).Lights[0]
		if l.Kind != c.kind || geom.Abs(l.Scale*l.Spectrum.Luminance()/c.scale-1) > 1e-3 ||
			l.ToWorld.Vector(geom.V(0, 0, 1)).Z != c.z || l.Kind == model.SpotLight && l.FalloffEnd != geom.Pi/4 {
			t.Errorf("%s from %s: got %+v", c.light, c.version, l)
		}
	}
}

func TestBlendersSpotFadesOverItsShareOfTheSolidAngle(t *testing.T) {
	const outer, blend = 0.4, 0.3
	content := withLight(`{"type": "spot", "spot": {"innerConeAngle": 0.28, "outerConeAngle": 0.4}}`)
	for generator, want := range map[string]float64{"": 0.28, "Khronos glTF Blender I/O v4.2.1": math.Acos(math.Cos(outer) + blend*(1-math.Cos(outer)))} {
		l := mustRead(t, strings.Replace(content, `"2.0"`, `"2.0", "generator": "`+generator+`"`, 1)).Lights[0]
		if math.Abs(float64(l.FalloffStart)-want) > 1e-5 || l.Falloff == model.SquareFalloff != (generator == "") {
			t.Errorf("from %q it is %+v, and should start to fade at %v", generator, l, want)
		}
	}
}

func TestRangeIsForLightsThatHaveAPlace(t *testing.T) {
	for kind, want := range map[string]float32{"point": 3, "spot": 3, "directional": 0} {
		if got := mustRead(t, withLight(`{"type": "`+kind+`", "range": 3}`)).Lights[0].Range; got != want {
			t.Errorf("%s: got %v", kind, got)
		}
	}
}

func TestExtensionsThatChangeNothingGetNoWarning(t *testing.T) {
	_, warnings, err := read(strings.Replace(withCamera(`{"perspective": {"yfov": 1}}`), `"cameras"`,
		`"extensionsRequired": ["KHR_materials_variants", "KHR_xmp_json_ld", "KHR_node_selectability"], "cameras"`, 1))
	if err != nil || len(warnings) > 0 {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestReadAllAttributesKeepsUnusedTextureCoordinates(t *testing.T) {
	s, _, err := ReadAllAttributes(scenetest.Files(map[string]string{"s.gltf": square, "s.bin": squareData}), "s.gltf")
	if err != nil || len(s.Shapes[0].Mesh.UVs) != 4 || mustRead(t, square).Shapes[0].Mesh.UVs != nil {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestDimLightsGetAWarningUnlessTheirGeneratorHasNoUnits(t *testing.T) {
	content := withLight(`{"type": "directional", "intensity": 3}`)
	_, warnings, _ := read(content)
	scenetest.CheckWarnings(t, warnings, "they are dim")
	if got := mustRead(t, strings.Replace(content, `"2.0"`, `"2.0", "generator": "THREE.GLTFExporter r160"`, 1)).Lights[0].Scale; got != 3 {
		t.Errorf("the intensity is %v", got)
	}
}

var unsupported = edit(
	`[{"mesh": 0}]`, `[{"mesh": 0, "weights": [1, 1]}, {"mesh": 0, "scale": [0, 2, 0]}], "animations": [{}], "extensionsUsed": ["EXT_unheard_of"]`,
	`"material": 0}`, `"material": 0, "targets": [{}]}, {"mode": 1}`,
	`[{}]`, `[{"occlusionTexture": {}, "normalTexture": {"index": 0}, "emissiveTexture": {"index": 0, "texCoord": 1},
		"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "texCoord": 2}}}]`,
)

func TestWarnings(t *testing.T) {
	_, warnings, err := read(unsupported)
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckWarnings(t, warnings, "scale is zero", "animations", "EXT_unheard_of", "1 morph targets but 2 weights", "lines",
		"occlusion", "two sets of texture coordinates", "without TEXCOORD_2", "no camera")
}

func TestErrors(t *testing.T) {
	var chain strings.Builder
	for i := range maxNesting {
		fmt.Fprintf(&chain, `{"children": [%d]},`, i+1)
	}
	for want, content := range map[string]string{
		"s.gltf:3:23: malformed JSON":                        with(`{"mesh": 0},`),
		`s.gltf:3:22: the property "Nodes.Mesh" cannot`:      with(`{"mesh": "0"}`),
		`version "1.0"`:                                      `{"nodes": {}, "asset": {"version": "1.0"}}`,
		`"KHR_accessor_float64" is required`:                 with(`{}`, `"extensionsRequired": ["KHR_accessor_float64"]`),
		`2 files are missing in all: "gone.bin", "gone.png"`: edit("s.bin", "gone.bin", "a%20b.png", "gone.png"),
		"node 0: it is in a cycle":                           with(`{"children": [1]}, {"children": [0]}`, `"scenes": [{"nodes": [0]}]`),
		"beyond the limit of 10000":                          with(chain.String() + "{}"),
		"node 0: its transform is not finite":                with(`{"rotation": [0, 0, 0, 0]}`),
		"joint 1 does not exist: skin 0 has 1":               strings.Replace(skinned, `"joints": [1, 2]`, `"joints": [1]`, 1),
		"its rotation has 3 numbers":                         with(`{"rotation": [1, 0, 0]}`),
		"node 0: mesh 1 does not exist":                      with(`{"mesh": 1}`),
		"no triangles":                                       with(`{}`),
		"camera 0: yfov is 4":                                withCamera(`{"perspective": {"yfov": 4}}`),
		`light 0: unknown type "area"`:                       withLight(`{"type": "area"}`),
		"gone.bin: file does not exist":                      edit("s.bin", "gone.bin"),
		"nothing is fetched":                                 edit("s.bin", "ipfs:s.bin"),
		"malformed data URI":                                 edit("s.bin", "data:;base64,!"),
		"buffer 0: it is truncated":                          edit("68", "69"),
		"bufferView 1: 5 bytes at offset 64":                 edit(`"byteLength": 4`, `"byteLength": 5`),
		"accessor 0: 4000000000000 elements":                 edit(`4, "type": "VEC3"`, `4000000000000, "type": "VEC3"`),
		"far more elements":                                  strings.Replace(sparseSquare, `"count": 4`, `"count": 2000000000`, 1),
		"sparse index 3 is out of range":                     strings.Replace(sparseSquare, `"count": 4`, `"count": 3`, 1),
		"byteStride of 8":                                    edit(`: 16`, `: 8`),
		`type is "VEC2" where VEC3`:                          edit(`"POSITION": 0`, `"POSITION": 1`),
		"primitive 0: indices: index 3 is out of range":      edit(`4, "type": "VEC3"`, `3, "type": "VEC3"`),
		"4 corners do not make whole triangles":              edit(`"mode": 5`, `"mode": 4`),
		"material 0: texture 1 does not exist":               edit(`[{}]`, `[{"normalTexture": {"index": 1}}]`),
		"needs a reader of glTF \"2.1\"":                     edit(`"2.0"`, `"2.1", "minVersion": "2.1"`),
		"node 0: SCALE has 1 elements, but there are 2": withAccessors(with(`{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing":
			{"attributes": {"TRANSLATION": 3, "SCALE": 4}}}}`), vec3(0, 0, 0, 1, 1, 1), vec3(1, 1, 1)),
		"morph target 1: POSITION: accessor 5: its type": strings.Replace(morphing, `{"POSITION": 4}`, `{"POSITION": 5}`, 1),
		"TEXCOORD_0 has 3 elements":                      edit(`[{}]`, `[{"normalTexture": {}}]`, `4, "type": "VEC2"`, `3, "type": "VEC2"`),
	} {
		if _, _, err := read(content); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "s.gltf") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBlendersTestScenes(t *testing.T) {
	for name, want := range map[string]int{"14_emission_strength": 18, "15_transmission": 5, "16_volume": 25, "17_ior": 5} {
		scene, warnings, err := readFramed(source.OS(), filepath.Join(testenv.Shared(t, "formats/gltf"), name, name+".gltf"))
		if err != nil {
			t.Fatal(err)
		}
		scenetest.CheckScene(t, scene)
		if got := len(scene.Shapes) + len(scene.Instances); got != want || len(warnings) > 2 {
			t.Errorf("%s: %d meshes are placed, not %d; %v", name, got, want, warnings)
		}
	}
}

func documents() []string {
	all := []string{
		instanced, morphing, withTangent(`"NORMAL": 3`), withTangent(`"NORMAL": 3, "TANGENT": 4`),
		sparseSquare, unsupported, skinned, flattened, dracoTori, meshoptSquare, coloured(`"alphaMode": "MASK"`),
		withMaterial(smooth(nonMetal+grey64, transmissive, thick, `"KHR_materials_dispersion": {"dispersion": 0.5}`,
			`"KHR_materials_anisotropy": {"anisotropyStrength": 0.8, "anisotropyRotation": 1}`)),
		withCamera(`{"perspective": {"yfov": 1, "aspectRatio": 2, "znear": 1, "zfar": 3}}`), withCamera(`{"orthographic": {"xmag": 1, "ymag": 2}}`),
		withLight(`{"type": "spot", "color": [1, 0.5, 0], "intensity": 200, "spot": {"innerConeAngle": 0.1}}`),
		with(`{"mesh": 0, "rotation": [0, 1, 0, 1]}, {"mesh": 0, "children": [0], "matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}`),
		withMaterial(`"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}, "alphaMode": "MASK", "alphaCutoff": 0.5`),
	}
	for _, material := range slices.Sorted(maps.Keys(responses)) {
		all = append(all, withMaterial(material))
	}
	return all
}

func checkValidOrRefused(t scenetest.T, content string) {
	if scene, _, err := read(content); err == nil {
		scenetest.CheckScene(t, scene)
	}
}

func TestExtremeNumbers(t *testing.T) {
	all := documents()
	rapid.Check(t, func(t *rapid.T) { checkValidOrRefused(t, scenetest.WithExtremes(t, all)) })
}

func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { checkValidOrRefused(t, content) })
}

func FuzzGLTF(f *testing.F) { fuzz(f, documents()...) }
func FuzzGLB(f *testing.F)  { fuzz(f, packed) }
