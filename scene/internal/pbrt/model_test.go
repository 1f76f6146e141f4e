package pbrt

import (
	"encoding/base64"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// ringFiles has a glTF with a band, two stones that are instances at x = 2 and x = 3, and a lamp at y = 5.
func ringFiles(scene string) map[string]string {
	triangle, _ := binary.Append(nil, binary.LittleEndian, []float32{0, 0, 0, 1, 0, 0, 0, 1, 0})
	return map[string]string{
		"s.pbrt": scene,
		"ring.gltf": `{"asset": {"version": "2.0"},
			"buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,` + base64.StdEncoding.EncodeToString(triangle) + `"}],
			"bufferViews": [{"buffer": 0, "byteLength": 36}],
			"accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
			"materials": [{"name": "Band", "emissiveFactor": [1, 1, 1]}, {"name": "Stone"}],
			"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}, {"primitives": [{"attributes": {"POSITION": 0}, "material": 1}]}],
			"extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}},
			"nodes": [{"mesh": 0}, {"mesh": 1, "translation": [2, 0, 0]}, {"mesh": 1, "translation": [3, 0, 0]},
				{"translation": [0, 5, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}}]}`,
		"bare.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3",
		"bad.obj":  "\nv 0 0",
	}
}

const ring = ` Shape "model" "string filename" "ring.gltf" `

func withRing(t *testing.T, text string) *model.Scene {
	t.Helper()
	s, _, err := Read(scenetest.Files(ringFiles(world+text)), "s.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// at returns the transform of an instance at a time.
func at(in model.Instance, time float32) geom.Transform {
	t := geom.Identity()
	for _, m := range motionsOf(&in) {
		t = t.Mul(m.At(time))
	}
	return t
}

func TestModelIsPlacedWithItsInstancesAndLights(t *testing.T) {
	const place = `Translate 10 0 0 Scale 2 2 2 `
	for text, travel := range map[string]float32{
		place + ring:         0,
		slide + place + ring: 8,
		`ObjectBegin "o" Scale 2 2 2` + ring + `ObjectEnd Translate 10 0 0 ObjectInstance "o"`: 0,
		`ObjectBegin "o"` + ring + `ObjectEnd` + slide + place + `ObjectInstance "o"`:          8,
		`ObjectBegin "o"` + slide + ring + `ObjectEnd` + slide + place + `ObjectInstance "o"`:  24,
	} {
		s := withRing(t, text)
		if len(s.Shapes) != 1 || len(s.Instances) != 2 || len(s.Lights) != 1 || s.Instances[0].Object != s.Instances[1].Object {
			t.Fatalf("%s\ngives %+v", text, s)
		}
		first, last := at(s.Instances[1], 0), at(s.Instances[1], 1)
		if band := s.Shapes[0]; band.Emission == nil || band.ToWorld.Point(v(1, 0, 0)) != v(12, 0, 0) ||
			s.Lights[0].ToWorld.Origin() != v(10, 10, 0) || first.Origin() != v(16, 0, 0) || last.Origin() != v(16+travel, 0, 0) {
			t.Errorf("%s\nhas the band %+v, the lamp %+v, and a stone from %v to %v", text, band, s.Lights[0], first, last)
		}
	}
	if s := withRing(t, ring+`"bool lights" false`); s.Lights != nil {
		t.Error("it has kept its lamp")
	}
}

func TestMaterialsOfAModelAreReplacedByName(t *testing.T) {
	const named = `MakeNamedMaterial "gem" "string type" "dielectric" MakeNamedMaterial "gold" "string type" "conductor"
		NamedMaterial "gem"` + ball + `NamedMaterial "gold"` + ball
	s := withRing(t, named+ring+`"string materials" ["Stone" "gem"]`+ring+`"string materials" ["*" "gold" "Stone" "gem"] "bool visibletocamera" false`+
		ring+`Shape "model" "string filename" "bare.obj"`)
	gem, gold := s.Shapes[0].Material, s.Shapes[1].Material
	if band, stone := s.Shapes[2], s.Instances[0].Object.Shapes[0]; band.Material == gold || band.Emission == nil ||
		stone.Material != gem || !stone.Solid || stone.CullBackFaces {
		t.Errorf("with one replaced: %+v and %+v", band, stone)
	}
	if band, stone := s.Shapes[3], s.Instances[2].Object.Shapes[0]; band.Material != gold || band.Emission != nil || band.Solid ||
		stone.Material != gem || !band.HiddenFromCamera || !stone.HiddenFromCamera {
		t.Errorf("with all replaced: %+v and %+v", band, stone)
	}
	if stone := s.Instances[4].Object.Shapes[0]; stone.Material == gem || stone.HiddenFromCamera {
		t.Errorf("a later copy has the stone %+v", stone)
	}
	if s.Shapes[5].Material != gold {
		t.Error("a model with no materials does not have the current one")
	}
}

func TestAreaLightMakesAllOfAModelEmit(t *testing.T) {
	s := withRing(t, `AreaLightSource "diffuse"`+ring)
	if len(s.Instances) != 0 || len(s.Shapes) != 3 || s.Shapes[2].Emission != s.Shapes[0].Emission || s.Shapes[2].ToWorld.Origin() != v(3, 0, 0) {
		t.Errorf("got %+v", s)
	}
}

func TestErrorsOfModels(t *testing.T) {
	const gem = `MakeNamedMaterial "gem" "string type" "dielectric" `
	for text, want := range map[string]string{
		`Shape "model"`: `s.pbrt:2:1: Shape "model" needs "string filename"`,
		`Shape "model" "string filename" "gone.glb"`:                              "s.pbrt:2:15: gone.glb",
		`Shape "model" "string filename" "s.pbrt"`:                                "must end in one of .glb, .gltf, .obj, .ply, .stl",
		`Shape "model" "string filename" "bad.obj"`:                               "s.pbrt:2:15: bad.obj:2: too few numbers",
		gem + ring + `"string materials" ["stone" "gem"]`:                         `ring.gltf has no material "stone": it has "Band", "Stone"; did you mean "Stone"?`,
		gem + ring + `"string materials" ["Stone" "gems"]`:                        `material "gems" is not defined`,
		gem + ring + `"string materials" "gem"`:                                   "needs pairs",
		gem + ring + `"string materials" ["Stone" "gem" "Stone" "gem"]`:           "replaced twice",
		`Shape "model" "string filename" "bare.obj" "string materials" ["a" "b"]`: `it names none, and "*" stands for all`,
		`Scale 1e9 1e9 1e9` + ring:                                                "this model reaches",
	} {
		if _, _, err := Read(scenetest.Files(ringFiles(world+text)), "s.pbrt"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %s", text, err, want)
		}
	}
}

func TestFilesOfAModelAreInTheFingerprint(t *testing.T) {
	of := func(library string) [32]byte {
		files := scenetest.Files(map[string]string{
			"s.pbrt": world + `Shape "model" "string filename" "parts/m.obj"`, "parts/m.mtl": library,
			"parts/m.obj": "mtllib m.mtl\nusemtl m\n" + ringFiles("")["bare.obj"],
		})
		if _, warnings, err := Read(files, "s.pbrt"); err != nil || warnings != nil {
			t.Fatal(err, warnings)
		}
		return files.Fingerprint("s.pbrt")
	}
	if of("newmtl m\nKd 1 0 0") == of("newmtl m\nKd 0 1 0") {
		t.Error("it misses a change to the model's materials")
	}
}
