package models

import (
	"fmt"
	"image/color"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// ply returns a file of one triangle. Its vertices have the properties that the header adds.
func ply(header, vertices string) string {
	return "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n" + header +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n" + vertices + "3 0 1 2\n"
}

// triangle returns a triangle in each format that is text, by name.
func triangle(a, b, c survey.Point) map[string]string {
	lines := func(keyword string) (text string) {
		for _, p := range []survey.Point{a, b, c} {
			text += fmt.Sprintf("%s %.4f %.4f %.4f\n", keyword, p[0], p[1], p[2])
		}
		return text
	}
	return map[string]string{
		"m.obj": lines("v") + "f 1 2 3", "m.ply": ply("", lines("")),
		"m.stl": "solid\nfacet\nouter loop\n" + lines("vertex") + "endloop\nendfacet\nendsolid",
	}
}

func mustRead(t *testing.T, name string, files map[string]string, up geom.Vec) (*model.Scene, []source.Warning) {
	t.Helper()
	s, warnings, err := Read(scenetest.Files(files), name, up)
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckScene(t, s)
	return s, warnings
}

func TestUpComesFromTheUserOrElseFromTheWriter(t *testing.T) {
	files := triangle(survey.Point{}, survey.Point{1, 2, 3}, survey.Point{1, 0, 0})
	files["blender.ply"] = strings.Replace(files["m.ply"], "element", "comment Created in\u00a0Blender version 4.3.2\nelement", 1)
	files["kitchen.ply"] = strings.Replace(files["m.ply"], "element", "comment a kitchen blender\nelement", 1)
	files["blender.obj"], files["freecad.obj"] = "# Blender 4.3.2\n"+files["m.obj"], "# Created by FreeCAD\n"+files["m.obj"]
	asItIs, zUp := geom.V(1, 2, 3), geom.V(1, 3, -2)
	for _, c := range []struct {
		name     string
		up, want geom.Vec // where (1, 2, 3) goes
		revision int
	}{
		{"m.ply", geom.Vec{}, asItIs, 1}, {"kitchen.ply", geom.Vec{}, asItIs, 1}, {"blender.obj", geom.Vec{}, asItIs, 1},
		{"m.stl", geom.Vec{}, zUp, 1}, {"blender.ply", geom.Vec{}, zUp, 2}, {"freecad.obj", geom.Vec{}, zUp, 2},
		{"m.stl", geom.Vec{Y: 1}, asItIs, 1}, {"m.obj", geom.Vec{Z: 1}, zUp, 1},
		{"m.obj", geom.Vec{X: 1}, geom.V(-2, 1, 3), 1}, {"m.obj", geom.Vec{Y: -1}, geom.V(1, -2, -3), 1},
	} {
		s, _ := mustRead(t, c.name, files, c.up)
		toWorld := s.Shapes[0].ToWorld
		if got := toWorld.Point(asItIs); got != c.want || toWorld.Determinant() != 1 || s.Revision != c.revision {
			t.Errorf("%+v: got %v, in revision %d", c, got, s.Revision)
		}
		if x := s.Camera.ToWorld.Origin().X; x != studio.Bounds(s).Centre().X {
			t.Errorf("%+v: the camera, at x = %v, does not frame the model as it stands", c, x)
		}
	}
}

func TestSurveyCoordinatesKeepTheirMillimetres(t *testing.T) {
	for _, a := range []survey.Point{{512345.678, 5412345.678, 345.678}, {2000.001, 0, 0}} {
		b, c := a.Add(survey.Point{0.011, 0, 0}), a.Add(survey.Point{0, 1.002, 0.003})
		files := triangle(a, b, c)
		files["stray.obj"] = "v 0 0 0\n" + strings.Replace(files["m.obj"], "f 1 2 3", "f 2 3 4", 1)
		for name := range files {
			s, _ := mustRead(t, name, files, geom.Vec{Y: 1})
			for i, want := range []survey.Point{a, b, c} {
				if got := survey.PointOf(s.Shapes[0].Mesh.Positions[i]).Add(s.Origin); got.Sub(want).MaxAbs() > 1e-6 || s.Revision != 2 {
					t.Errorf("%s: %v has become %v, in revision %d", name, want, got, s.Revision)
				}
			}
		}
	}
}

func TestModelThatReachesTheOriginIsNotMoved(t *testing.T) {
	files := triangle(survey.Point{1e6 + 0.1, 0, 0}, survey.Point{0.001, 0, 0}, survey.Point{0, 1, 0})
	for name := range files {
		if s, _ := mustRead(t, name, files, geom.Vec{}); s.Origin != [3]float64{} || s.Shapes[0].Mesh.Positions[1].X != 0.001 || s.Revision != 1 {
			t.Errorf("%s: got %+v", name, s)
		}
	}
}

func TestScansHaveTheirColours(t *testing.T) {
	const corners = "0 0 0 %[1]s\n1 0 0 %[1]s\n0 1 0 %[1]s\n"
	files := map[string]string{
		"vertices.ply": ply("property uchar red\nproperty uchar green\nproperty uchar blue\n", fmt.Sprintf(corners, "203 124 89")),
		"vertices.obj": fmt.Sprintf("v 0 0 0 %[1]s\nv 1 0 0 %[1]s\nv 0 1 0 %[1]s\nf 1 2 3", "0.796 0.486 0.349"),
		"textured.ply": ply("property float s\nproperty float t\ncomment TextureFile C:\\scans\\a.png\n", fmt.Sprintf(corners, "0.5 0.5")),
		"zbrush.obj":   "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffcb7c59ffcb7c59\n#MRGB 00cb7c59\nf 1 2 3",
		"a.png":        scenetest.PNG(1, color.NRGBA{203, 124, 89, 255}),
	}
	for _, name := range []string{"vertices.ply", "vertices.obj", "zbrush.obj", "textured.ply"} {
		s, _ := mustRead(t, name, files, geom.Vec{})
		shape, at := s.Shapes[0], scenetest.Flat(0.5, 0.5)
		if shape.Mesh.Colors != nil {
			at.Color = shape.Mesh.Colors[0]
		}
		if got := scenetest.Measure(shape.Material, at).Reflected; !scenetest.Near(got, spectrum.RGB{R: 0.6, G: 0.2, B: 0.1}, 0.02) {
			t.Errorf("%s reflects %v", name, got)
		}
	}
	delete(files, "a.png")
	_, warnings := mustRead(t, "textured.ply", files, geom.Vec{})
	scenetest.CheckWarnings(t, warnings, "a.png", "so it is left out")
}

func TestOnlyCoarseSmoothMeshesLookDifferent(t *testing.T) {
	for normal, want := range map[string]int{"0 0 1": 1, "0.05 0 1": 1, "0.5 0 1": 2} {
		files := map[string]string{"m.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn " + normal + "\nf 1//1 2//1 3//1"}
		if s, _ := mustRead(t, "m.obj", files, geom.Vec{}); s.Revision != want || !s.SmoothTerminator {
			t.Errorf("with the normal %s it has revision %d", normal, s.Revision)
		}
	}
}

func TestModelNeedsTriangles(t *testing.T) {
	files := scenetest.Files(map[string]string{"m.obj": "v 0 0 0"})
	_, _, alone := Read(files, "m.obj", geom.Vec{})
	_, _, part := ReadPart(files, "m.obj")
	for _, err := range []error{alone, part} {
		if err == nil || err.Error() != "m.obj: there are no triangles to render" {
			t.Errorf("got %v", err)
		}
	}
}

func TestCamerasAndLightsTurnWithTheModel(t *testing.T) {
	at := geom.Translation(geom.V(1, 2, 3))
	camera := model.Camera{ToWorld: at}
	s := &model.Scene{
		Camera: camera, Cameras: []model.NamedCamera{{Camera: camera}}, Origin: [3]float64{1, 2, 3},
		Lights: []model.Light{{ToWorld: at}}, Instances: []model.Instance{{ToWorld: at}},
	}
	standUp(s, geom.Vec{Z: 1})
	for i, got := range []geom.Vec{
		s.Camera.ToWorld.Origin(), s.Cameras[0].Camera.ToWorld.Origin(), s.Lights[0].ToWorld.Origin(), s.Instances[0].ToWorld.Origin(),
		survey.Point(s.Origin).Rounded(),
	} {
		if got != geom.V(1, 3, -2) {
			t.Errorf("number %d is at %v", i, got)
		}
	}
}
