package gltf

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// floats is the content of an accessor.
type floats struct {
	accessorType string
	values       []float32
}

func vec3(values ...float32) floats { return floats{"VEC3", values} }

// withAccessors adds accessors 3, 4 and so on to a variation of the square.
func withAccessors(content string, all ...floats) string {
	var accessors, data string
	for _, a := range all {
		accessors += fmt.Sprintf(`, {"bufferView": 2, "byteOffset": %d, "componentType": 5126, "count": %d, "type": %q}`,
			len(data), len(a.values)/widths[a.accessorType], a.accessorType)
		data += pack(a.values)
	}
	return strings.NewReplacer(`"SCALAR"}`, `"SCALAR"}`+accessors, `"byteLength": 4}],`, fmt.Sprintf(`"byteLength": 4}, {"buffer": 1, "byteLength": %d}],`, len(data)),
		`68}]`, `68}, {"uri": "`+dataURI(data)+`"}]`).Replace(content)
}

// instanced has three copies of the square under a node that doubles it, and one with a scale of zero.
var instanced = withAccessors(
	with(`{"mesh": 0, "scale": [2, 2, 2], "children": [1], "extensions": {"EXT_mesh_gpu_instancing":
		{"attributes": {"TRANSLATION": 3, "ROTATION": 4, "SCALE": 5, "_ID": 9}}}}, {"mesh": 0}`, `"extensionsRequired": ["EXT_mesh_gpu_instancing"]`),
	vec3(5, 0, 0, 0, 5, 0, 0, 0, 5, 1, 1, 1),
	floats{"VEC4", []float32{0, 0, 0, 1, 0, 0, math.Sqrt2 / 2, math.Sqrt2 / 2, 0, 0, 0, 1, 0, 0, 0, 1}},
	vec3(1, 1, 1, 3, 1, 1, -1, 1, 1, 0, 0, 0),
)

func TestInstancesAreScaledThenTurnedThenMovedWithinTheirNode(t *testing.T) {
	var got []geom.Vec
	s := mustRead(t, instanced)
	for _, instance := range s.Instances {
		if got = append(got, instance.ToWorld.Point(geom.Vec{X: 1})); instance.Object != s.Instances[0].Object {
			t.Error("the mesh is stored twice")
		}
	}
	// The last is the child, which is not instanced.
	if want := []geom.Vec{{X: 12}, {Y: 16}, {X: -2, Z: 10}, {X: 2}}; !slices.EqualFunc(got, want, near) || len(s.Shapes) > 0 {
		t.Errorf("got %v and %d shapes, want %v", got, len(s.Shapes), want)
	}
}

func TestHiddenNodesHideTheirMeshesAndLightsButNotCamerasOrJoints(t *testing.T) {
	const hidden, shown = `"KHR_node_visibility": {"visible": false}`, `"KHR_node_visibility": {"visible": true}`
	s := mustRead(t, with(`{"mesh": 0, "extensions": {"KHR_node_visibility": {}}}, {"mesh": 0, "children": [2], "extensions": {`+hidden+`}},
		{"mesh": 0, "camera": 0, "extensions": {`+shown+`, "KHR_lights_punctual": {"light": 0}}}`,
		`"cameras": [{"perspective": {"yfov": 1}}], "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}}`))
	if len(s.Shapes) != 1 || len(s.Instances)+len(s.Lights) != 0 || len(s.Cameras) != 1 {
		t.Errorf("got %+v", s)
	}
	s = mustRead(t, strings.Replace(skinned, `"children": [2]`, `"children": [2], "extensions": {`+hidden+`}`, 1))
	if got := s.Shapes[0].Mesh.Positions[2]; !near(got, geom.V(3, 1, 2)) {
		t.Errorf("hidden joints put a vertex at %v", got)
	}
}

func TestZeroScaleDoesNotPutOutALight(t *testing.T) {
	s := mustRead(t, strings.Replace(withLight(`{"type": "spot"}`), `{"extensions"`, `{"scale": [0, 0, 0], "rotation": [1, 0, 0, 1], "extensions"`, 1))
	if len(s.Lights) != 1 || !near(s.Lights[0].ToWorld.Vector(geom.Vec{Z: 1}), geom.Vec{Y: 1}) {
		t.Errorf("got %+v", s.Lights)
	}
}

func TestLibraryOfMeshesIsShown(t *testing.T) {
	s, warnings, err := read(with(""))
	if err != nil || len(s.Shapes) != 1 {
		t.Fatalf("got %+v, %v", s, err)
	}
	scenetest.CheckWarnings(t, warnings, "library of meshes")
}

func TestPrimitivesOfACopyStayTogetherAndNameTheirMaterials(t *testing.T) {
	const lamp = `{"attributes": {"POSITION": 0}, "mode": 6, "material": 1}`
	s := mustRead(t, edit(`[{"mesh": 0}]`, `[{"mesh": 0}, {"mesh": 0}]`, `"material": 0}`, `"material": 0}, `+lamp,
		`[{}]`, `[{"name": "gold", "emissiveFactor": [1, 1, 1]}, {"emissiveFactor": [1, 1, 1]}]`))
	var got []string
	for _, shape := range s.Shapes {
		got = append(got, shape.MaterialName)
	}
	if !slices.Equal(got, []string{"gold", "1", "gold", "1"}) {
		t.Errorf("got %q", got)
	}
}

func TestFarModelsKeepTheirDetail(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string) float64 { return rapid.Float64Range(1e5, 1e7).Draw(t, name) }
		far, vertices := survey.Point{draw("x"), draw("y"), -draw("z")}, float32(math.Round(draw("vertices")))
		const turn = `"rotation": [0, 0, 0.6, 0.8]` // which takes x to (0.28, 0.96)
		node := func(p survey.Point, more string) string {
			return fmt.Sprintf(`{"translation": [%v, %v, %v], %s}`, p[0], p[1], p[2], more)
		}
		// The mesh is far out in its own space too, and its node brings it back to its parent.
		back := survey.Point{0.28, 0.96}.Scale(-float64(vertices))
		content := withAccessors(strings.Replace(with(
			node(far, `"children": [1, 2]`)+","+node(back, `"mesh": 0, `+turn)+","+node(survey.Point{0.01, 0.02, 3}, `"camera": 0`),
			`"cameras": [{"perspective": {"yfov": 1}}]`), `"POSITION": 0`, `"POSITION": 3`, 1),
			vec3(vertices, 0, 0, vertices+1, 0, 0, vertices+1, 1, 0, vertices, 1, 0))
		s, _, err := read(content)
		if err != nil {
			t.Fatal(err)
		}
		corner, eye := s.Shapes[0].ToWorld.Point(s.Shapes[0].Mesh.Positions[1]), s.Camera.ToWorld.Origin()
		if !near(corner.Sub(eye), geom.V(0.27, 0.94, -3)) || !near(survey.PointOf(eye).Add(s.Origin).Sub(far).Rounded(), geom.V(0.01, 0.02, 3)) {
			t.Fatalf("the corner is at %v and the camera at %v, from %v", corner, eye, s.Origin)
		}
	})
}

func TestFarSkinKeepsItsDetail(t *testing.T) {
	s := mustRead(t, strings.Replace(skinned, `[3, 0, 0]`, `[4000003.01, 0, 0]`, 1))
	if got := float64(s.Shapes[0].Mesh.Positions[0].X) + s.Origin[0]; math.Abs(got-4000002.01) > 1e-5 {
		t.Errorf("got %v", got)
	}
}

func TestRevisionRisesOnlyWithTheLook(t *testing.T) {
	const sided = `"doubleSided": true`
	camera := func(planes string) string {
		return strings.Replace(withCamera(`{"perspective": {"yfov": 1, `+planes+`}}`), `[{}]`, `[{`+sided+`}]`, 1)
	}
	twoSided := func(content string) string { return strings.Replace(content, `[{}]`, `[{`+sided+`}]`, 1) }
	for content, changed := range map[string]bool{
		twoSided(square): false, camera(`"znear": 0.1, "zfar": 100`): false, twoSided(withLight(`{"type": "point"}`)): false, twoSided(skinned): false,
		square: true, camera(`"znear": 6`): true, camera(`"znear": 0.1, "zfar": 4`): true, twoSided(instanced): true, strings.Replace(morphing, `"emissiveTexture"`, sided+`, "emissiveTexture"`, 1): true,
		twoSided(withLight(`{"type": "spot"}`)): true, twoSided(withLight(`{"type": "point", "range": 3}`)): true,
		twoSided(with(`{"mesh": 0, "translation": [1e6, 0, 0]}`)):                                             true,
		twoSided(with(`{"mesh": 0}, {"mesh": 0, "extensions": {"KHR_node_visibility": {"visible": false}}}`)): true,
		withMaterial(smooth(grey64, transmissive, thick) + ", " + sided):                                      true,
		withMaterial(smooth(grey64, translucent) + ", " + sided):                                              true,
		strings.Replace(withTangent(`"NORMAL": 3`), `"normalTexture"`, sided+`, "normalTexture"`, 1):          true,
	} {
		if got := mustRead(t, content).Revision; got > 0 != changed {
			t.Errorf("the revision is %d for %s", got, content)
		}
	}
}

func TestClippingPlanes(t *testing.T) {
	for planes, want := range map[string]model.Camera{
		`"znear": 2, "zfar": 4`: {Near: 2, Far: 4}, `"znear": 2, "zfar": 6`: {Near: 2}, // the square is 5 away
		`"znear": 2, "zfar": 1.7976931348623157e308`: {Near: 2}, `"znear": 2, "zfar": 0`: {Near: 2},
	} {
		for _, kind := range []string{`"perspective": {"yfov": 1, `, `"orthographic": {"xmag": 1, "ymag": 1, `} {
			if c := mustRead(t, withCamera("{"+kind+planes+"}}")).Camera; c.Near != want.Near || c.Far != want.Far {
				t.Errorf("%s%s: the planes are at %v and %v", kind, planes, c.Near, c.Far)
			}
		}
	}
}
