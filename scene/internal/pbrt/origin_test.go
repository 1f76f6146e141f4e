package pbrt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// site is a place on a map, where single precision resolves half a metre.
var site = survey.Point{512345.678, 5412345.321, 345.678}

// atSite reads a scene in which $A, $B, $C and $EYE stand for points near the site, and $HOME for the way from it to the origin.
func atSite(t *testing.T, text string) *model.Scene {
	t.Helper()
	words := func(p survey.Point) string { return fmt.Sprintf("%.3f %.3f %.3f", p[0], p[1], p[2]) }
	fill := strings.NewReplacer("$A", words(site), "$B", words(site.Add(survey.Point{0.012, 0, 0})), "$C", words(site.Add(survey.Point{0, 1, 0})),
		"$EYE", words(site.Add(survey.Point{0, -0.1, 0})), "$HOME", words(site.Scale(-1))).Replace
	s, warnings, err := Read(scenetest.Files(map[string]string{
		"s.pbrt": fill(text), "m.obj": fill("v $A\nv $B\nv $C\nf 1 2 3"),
		"m.ply": fill("ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n" +
			"element face 1\nproperty list uchar int vertex_indices\nend_header\n$A\n$B\n$C\n3 0 1 2"),
	}), "s.pbrt")
	if err != nil || warnings != nil {
		t.Fatalf("%s\ngives %v, %v", text, err, warnings)
	}
	return s
}

const (
	farCamera  = `LookAt $EYE $A 0 0 1 Camera "perspective" WorldBegin `
	nearCamera = `LookAt 0 -0.1 0 0 0 0 0 0 1 Camera "perspective" WorldBegin Translate $HOME `
)

// checkFromCamera fails the test unless p is where $B is, as the camera sees it.
func checkFromCamera(t *testing.T, text string, s *model.Scene, p geom.Vec) {
	t.Helper()
	toCamera, _ := s.Camera.ToWorld.Inverse()
	if seen := toCamera.Point(p); !nearVec(seen, v(-0.012, 0, 0.1)) || s.Origin != [3]float64{} && s.Revision != 2 {
		t.Errorf("%s\nhas the point at %v, in revision %d", text, seen, s.Revision)
	}
}

func TestShapesAtSurveyCoordinatesKeepTheirMillimetres(t *testing.T) {
	for _, shape := range []string{
		`Shape "trianglemesh" "point3 P" [$A $B $C]`,
		`Translate $A Shape "trianglemesh" "point3 P" [0 0 0  0.012 0 0  0 1 0]`,
		`Translate $A Rotate 90 0 0 1 Translate $HOME Translate $A Rotate -90 0 0 1 Translate $HOME Shape "plymesh" "string filename" "m.ply"`,
		`ConcatTransform [2 0 0 0  0 2 0 0  0 0 2 0  $A 1] Shape "trianglemesh" "point3 P" [0 0 0  0.006 0 0  0 1 0]`,
		`Shape "model" "string filename" "m.obj"`,
	} {
		for _, camera := range []string{farCamera, nearCamera} {
			text := camera + shape
			s := atSite(t, text)
			checkFromCamera(t, text, s, s.Shapes[0].ToWorld.Point(s.Shapes[0].Mesh.Positions[1]))

			text = camera + `ObjectBegin "o" Identity ` + shape + ` ObjectEnd ObjectInstance "o"`
			s = atSite(t, text)
			part := s.Instances[0].Object.Shapes[0]
			checkFromCamera(t, text, s, s.Instances[0].ToWorld.Point(part.ToWorld.Point(part.Mesh.Positions[1])))
		}
	}
}

func TestAllElseMovesWithTheOrigin(t *testing.T) {
	const mesh = ` Shape "plymesh" "string filename" "m.ply" `
	for text, find := range map[string]func(*model.Scene) geom.Vec{
		`Shape "curve" "point3 P" [$A $A $C $B]`:                   func(s *model.Scene) geom.Vec { return s.Shapes[1].ToWorld.Point(s.Shapes[1].Curve.Spans[0].Points[3]) },
		`LightSource "spot" "point3 from" [$B] "point3 to" [$A]`:   func(s *model.Scene) geom.Vec { return s.Lights[0].ToWorld.Origin() },
		`Translate $B LightSource "point"`:                         func(s *model.Scene) geom.Vec { return s.Lights[0].ToWorld.Origin() },
		`CoordSysTransform "camera" Translate -0.012 0 0.1` + ball: func(s *model.Scene) geom.Vec { return s.Shapes[1].ToWorld.Origin() },
		`MakeNamedMedium "m" "string type" "uniformgrid" "float density" 1 "point3 p0" [$A] "point3 p1" [512345.690 5412346 346]
			MediumInterface "m" ""` + mesh: func(s *model.Scene) geom.Vec { return s.Shapes[1].Inside.Grid.ToWorld.Point(v(1, 0, 0)) },
		`ActiveTransform StartTime Translate 1 0 0 ActiveTransform All` + mesh: func(s *model.Scene) geom.Vec {
			last := at(s.Instances[0], 1)
			return last.Point(s.Instances[0].Object.Shapes[0].Mesh.Positions[1])
		},
	} {
		for _, camera := range []string{farCamera, nearCamera} {
			s := atSite(t, camera+mesh+text)
			checkFromCamera(t, camera+text, s, find(s))
		}
	}
}

func TestPortalMovesWithTheOrigin(t *testing.T) {
	const text = farCamera + `LightSource "infinite" "point3 portal" [$A $C 512345.690 5412346.321 345.678 $B] Translate $A` + ball
	s := atSite(t, text)
	checkFromCamera(t, text, s, s.Lights[0].Portal.Point(v(1, 0, 0)))
}

// Each checkerboard has an edge between $A and $B, at x = 512345.684.
func TestTexturesOfTheWorldStayInPlace(t *testing.T) {
	const v4, v3 = `Film "rgb" `, `Film "image" `
	for _, c := range []struct {
		film, transform, parameters string
		atA                         float32
	}{
		{v4, "", `"string mapping" "planar" "float udelta" 0.316`, 1},
		{v3, "Translate 0.5 1 0", `"string mapping" "planar" "float udelta" 0.316`, 1},
		{v4, "Translate 0.684 0 0", `"integer dimension" 3`, 1},
		{v3, "Translate 0.316 0 0", `"integer dimension" 3`, 0},
	} {
		text := c.film + farCamera + c.transform + ` Texture "t" "float" "checkerboard" ` + c.parameters +
			` Identity Shape "plymesh" "string filename" "m.ply" "texture alpha" "t" WorldEnd`
		s := atSite(t, text).Shapes[0]
		for i, want := range []float32{c.atA, 1 - c.atA} {
			if got := s.Alpha.Eval(&geom.Surface{P: s.ToWorld.Point(s.Mesh.Positions[i])}); !near(got, want) {
				t.Errorf("%s\nis %v at corner %d", text, got, i)
			}
		}
	}
}

func TestSceneWithNothingToGainIsLeftAlone(t *testing.T) {
	const triangle = ` Shape "trianglemesh" "point3 P" `
	for _, text := range []string{
		`LookAt 0 0 1e6 0 0 0 0 1 0 Camera "perspective" WorldBegin` + ball,                                          // a long lens
		`Camera "perspective" WorldBegin` + ball + `Translate $A` + ball + ball,                                      // distant things
		`LookAt 3000 0 0 2000 0 0 0 1 0 Camera "perspective" WorldBegin` + triangle + `[2000 0 0 2001 0 0 2000 1 0]`, // millimetres
	} {
		if s := atSite(t, text); s.Origin != [3]float64{} || s.Revision != 0 {
			t.Errorf("%s\nhas the origin %v, in revision %d", text, s.Origin, s.Revision)
		}
	}
}
