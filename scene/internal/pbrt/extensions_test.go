package pbrt

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

func TestFlagsOfShapes(t *testing.T) {
	type flags struct {
		hidden, solid bool
		priority      int
	}
	for text, want := range map[string]flags{
		ball:                                         {},
		ball + `"bool visibletocamera" false`:        {hidden: true},
		ball + `"bool solid" true`:                   {solid: true},
		ball + `"integer priority" -2`:               {solid: true, priority: -2},
		`Attribute "shape" "bool solid" true` + ball: {solid: true},
	} {
		if s := lastShape(t, world+text); (flags{s.HiddenFromCamera, s.Solid, s.Priority}) != want {
			t.Errorf("%s: got %+v", text, s)
		}
	}
}

func TestOneInstanceIsHiddenWithItsLamp(t *testing.T) {
	s := clean(t, world+`ObjectBegin "o"`+ball+`AreaLightSource "diffuse"`+ball+`ObjectEnd ObjectInstance "o"
		Translate 5 0 0 Attribute "shape" "bool visibletocamera" false ObjectInstance "o"`)
	for i, hidden := range []bool{false, true} {
		lamp := s.Shapes[i]
		if s.Instances[i].HiddenFromCamera != hidden || lamp.HiddenFromCamera != hidden || lamp.Emission == nil || lamp.ToWorld != s.Instances[i].ToWorld {
			t.Errorf("instance %d is %+v, and its lamp %+v", i, s.Instances[i], lamp)
		}
	}
}

func TestSmoothTerminatorIsAnOption(t *testing.T) {
	if clean(t, world).SmoothTerminator || !clean(t, `Option "bool smoothterminator" true `+world).SmoothTerminator {
		t.Error("it does not follow the option")
	}
}

func TestPLYAttributesComeOnlyOnRequest(t *testing.T) {
	header := "ply\nformat ascii 1.0\nelement vertex 3\n"
	for name := range strings.FieldsSeq("x y z red green blue u2 v2 tx ty tz tw") {
		header += "property float " + name + "\n"
	}
	const rest = " 0 1 0.5 0 0.25 0.75 0 1 0 -1\n"
	mesh := func(request string) *model.Mesh {
		s, warnings, err := Read(scenetest.Files(map[string]string{
			"s.pbrt": world + `Shape "plymesh" "string filename" "m.ply" ` + request,
			"m.ply":  header + "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0" + rest + "1 0" + rest + "0 1" + rest + "3 0 1 2",
		}), "s.pbrt")
		if err != nil || warnings != nil {
			t.Fatal(err, warnings)
		}
		return s.Shapes[0].Mesh
	}
	if m := mesh(""); m.Colors != nil || m.SecondUVs != nil || m.Tangents != nil || m.TangentSigns != nil {
		t.Errorf("with no request: %+v", m)
	}
	m := mesh(`"string colors" "linear" "bool seconduv" true "bool tangents" true`)
	if m.Colors[2] != (geom.RGBA{1, 0.5, 0, 1}) || m.SecondUVs[2] != (geom.Vec2{X: 0.25, Y: 0.75}) ||
		m.Tangents[2] != v(0, 1, 0) || !slices.Equal(m.TangentSigns, []float32{-1, -1, -1}) {
		t.Errorf("with all requests: %+v", m)
	}
	if green := mesh(`"string colors" "sRGB"`).Colors[0][1]; !near(green, 0.214) {
		t.Errorf("an sRGB half is %v", green)
	}
	_, _, err := read(world + `Shape "plymesh" "string filename" "Meshes/Carré 1.ply" "bool seconduv" true`)
	if err == nil || !strings.Contains(err.Error(), `scene.pbrt:2:17: "seconduv" needs the properties u2 and v2`) {
		t.Errorf("a file that lacks them gives %v", err)
	}
}

func BenchmarkTenThousandInstances(b *testing.B) {
	var text strings.Builder
	text.WriteString(world + `ObjectBegin "o" Shape "plymesh" "string filename" "Meshes/Carré 1.ply" ObjectEnd` + "\n")
	for i := range 10_000 {
		fmt.Fprintf(&text, "AttributeBegin ConcatTransform [0.6 0.8 0 0 -0.8 0.6 0 0 0 0 1 0 %d.25 %d.5 0 1] ObjectInstance \"o\" AttributeEnd\n", i%100, i/100)
	}
	for b.Loop() {
		if _, _, err := read(text.String()); err != nil {
			b.Fatal(err)
		}
	}
}
