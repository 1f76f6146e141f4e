package obj

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

func shapeOf(t *testing.T, mtl string) model.Shape {
	t.Helper()
	scene, _ := mustRead(t, painted, mtl)
	return scene.Shapes[0]
}

// Each is probed at v = 0.75, in the red of a texture.
var responses = func() map[string]scenetest.Response {
	type response = scenetest.Response
	grey, red, blue := studio.Grey, spectrum.RGB{R: 1}, spectrum.RGB{B: 1}
	const m, blender = "newmtl m\n", "# Blender 4.2 MTL File\nnewmtl m\nKs .5 .5 .5\nNi 1.5\n"
	return map[string]response{
		m:                                                   {Reflected: grey(0.8)},
		m + "Kd .6 .3 .1\nKs 0 0 0\nillum 2":                {Reflected: spectrum.RGB{R: 0.6, G: 0.3, B: 0.1}},
		m + "Kd .5\nKs 1\nillum 1":                          {Reflected: grey(0.5)},
		m + "Kd 0\nKs .5\nNs 1000\nNi 3":                    {Reflected: grey(0.25), Specular: 1},
		m + "Kd 0\nKs .2\nNs 1000\nNi 3":                    {Reflected: grey(0.1), Specular: 1},
		m + "Kd 0\nKs 1 .5 .5\nNs 1000":                     {Reflected: spectrum.RGB{R: 0.08, G: 0.04, B: 0.04}, Specular: 1},
		m + "Kd .5\nKs .001\nNs 10\nillum 2":                {Reflected: grey(0.5)},
		m + "Kd .02\nKs .5\nNs 100\nillum 2":                {Reflected: grey(0.058)},
		m + "Kd\u00a0.5\u202f.5 .5\u00a0":                   {Reflected: grey(0.5)},
		m + "map_Kd\u00a0maps/Red\u00a0Blue.png":            {Reflected: red},
		m + "map_Kd maps/Red Blue.png -o 0 .5 -bm 1 # blue": {Reflected: blue},
		m + "map_Kd -mm 0 .5 a.png -o 0 .5":                 {Reflected: blue.Scale(0.5)},
		m + "Kd .5\nbump a.png -bm 0":                       {Reflected: grey(0.5)},
		m + "Kd 0\nmap_Kd gone.png":                         {Reflected: grey(0.8)},
		m + "Kd 0\nKs .9\nillum 5":                          {Reflected: grey(0.9), Specular: 1},
		m + "Kd .2\nKs .6\nillum 3":                         {Reflected: grey(0.8), Specular: 0.75},
		m + "Tf .1 .1 .1\nNi 3\nillum 7":                    {Reflected: grey(0.25), Transmitted: grey(0.75), Specular: 1},
		m + "Kd .5\nTf 1 1 1\nNi 1\nillum 4":                {Reflected: grey(0.5)},
		m + "Kd 1\nd .5\nillum 4":                           {Reflected: grey(0.525), Transmitted: grey(0.46), Specular: 0.54},
		m + "Kd .7\nPm 1\nPr 0":                             {Reflected: grey(0.7), Specular: 1},
		m + "Kd 0\nmap_Kd maps\\red blue.png":               {Reflected: red},
		m + "Kd .5\nmap_Kd -blendu on a.png":                {Reflected: red.Scale(0.5)},
		m + "map_Kd -o 0 .5 -s 1 1 1 a.png":                 {Reflected: blue},
		m + "map_Kd -s 1 3 -clamp on a.png":                 {Reflected: red},
		m + "Kd .5\nKs 1\nillum 0\nbump n.png":              {Reflected: grey(0.5)},
		blender + "Kd .7\nNs 1000\nKa 1\nillum 6":           {Reflected: grey(0.7), Specular: 1},
		blender + "Kd 0\nillum 7":                           {Reflected: grey(0.04), Transmitted: grey(0.96), Specular: 1},
		blender + "Kd 1\nPr 0\nTf 1 1 1":                    {Reflected: grey(0.04), Transmitted: grey(0.96), Specular: 1},
	}
}()

func TestMaterials(t *testing.T) {
	for mtl, want := range responses {
		t.Run(mtl, func(t *testing.T) {
			scenetest.CheckResponse(t, shapeOf(t, mtl).Material, scenetest.Flat(0.5, 0.75), want)
		})
	}
}

func TestGlossGrowsSteadilyWithKs(t *testing.T) {
	for _, kd := range []float32{0.02, 0.5} {
		last := kd
		for i := range 21 {
			mtl := fmt.Sprintf("newmtl m\nKd %v\nKs %v\nNs 100\nillum 2", kd, float32(i)/20)
			got := scenetest.Measure(shapeOf(t, mtl).Material, scenetest.Flat(0, 0)).Reflected.G
			if got < last-0.002 || got > last+0.006 {
				t.Errorf("%q reflects %v, after %v", mtl, got, last)
			}
			last = got
		}
	}
}

func TestVertexColours(t *testing.T) {
	const faces = "vt 0 0\nusemtl m\nf 1/1 2/1 3/1\nf 1/1 2/1 4/1"
	for _, red := range []string{"1 .5 0", "255 127.5 0"} {
		text := "mtllib m.mtl\nv 0 0 0 " + red + "\nv 1 0 0 0 0 0\nv 0 1 0 0 0 0\nv 1 1 0\n" + faces
		for mtl, want := range map[string]spectrum.RGB{"": {R: 1, G: 0.214}, "Kd .5": {R: 0.5, G: 0.107}, "map_Kd a.png": {B: 1}} {
			scene, _ := mustRead(t, text, "newmtl m\n"+mtl)
			if len(scene.Shapes) != 2 || scene.Shapes[1].Mesh.Colors != nil {
				t.Fatalf("a face with a plain corner has colours: %+v", scene.Shapes)
			}
			s := scenetest.Flat(0.5, 0.25)
			s.Color = scene.Shapes[0].Mesh.Colors[0]
			scenetest.CheckResponse(t, scene.Shapes[0].Material, s, scenetest.Response{Reflected: want})
		}
	}
}

func TestEveryMissingFileGetsAWarningAndAStandIn(t *testing.T) {
	scene, warnings := mustRead(t, "mtllib gone.mtl\n"+painted+"usemtl other\nf 1 2 3",
		"newmtl m\nKd .3\nmap_Kd one.png\nKe 1 1 1\nmap_Ke two.png\nd 0\nmap_d three.png")
	scenetest.CheckWarnings(t, warnings, "m.obj:1: material library gone.mtl: file does not exist",
		"m.mtl:3: texture one.png: file does not exist", "m.mtl:5: texture two.png", "m.mtl:7: texture three.png")
	for i, want := range []float32{0.3, 0.8} {
		s := scene.Shapes[i]
		scenetest.CheckResponse(t, s.Material, scenetest.Flat(0, 0), scenetest.Response{Reflected: studio.Grey(want)})
		if s.Emission != nil || s.Alpha != nil {
			t.Errorf("shape %d is not plain and opaque: %+v", i, s)
		}
	}
}

func TestCoverage(t *testing.T) {
	for mtl, want := range map[string]float32{
		"d .25": 0.25, "Tr .25": 0.75, "d .25\nTr .25": 0.25, "map_d a.png": 0.2, "d .5\nmap_d -imfchan b a.png": 0.5,
	} {
		if got := shapeOf(t, "newmtl m\n"+mtl).Alpha.Eval(&geom.Surface{UV: geom.Vec2{Y: 0.25}}); geom.Abs(got-want) > 1e-3 {
			t.Errorf("%q: got %v, want %v", mtl, got, want)
		}
	}
	for _, mtl := range []string{"d 1\nKe 0 0 0", "d 0", "Tr 1"} {
		if s := shapeOf(t, "newmtl m\n"+mtl); s.Alpha != nil || s.Emission != nil {
			t.Errorf("%q is not plain and opaque: %+v", mtl, s)
		}
	}
}

func TestEmission(t *testing.T) {
	e := shapeOf(t, "newmtl m\nKe 17 12 4").Emission
	table, _ := e.Radiance.Constant()
	if got := table.RGB().Scale(e.Scale); !scenetest.Near(got, spectrum.RGB{R: 17, G: 12, B: 4}, 0.1) {
		t.Errorf("the radiance is %v", got)
	}
}

func TestBumpMapsThatHoldNormalsAreRecognised(t *testing.T) {
	for name, want := range map[string]bool{"n.png": true, "a.png": false} {
		r := newReader(scenetest.Files(map[string]string{"n.png": flatNormals, "a.png": redOverBlue}))
		if err := r.parseLibrary("m.mtl", []byte("newmtl m\nmap_Bump -bm 2 "+name)); err != nil {
			t.Fatal(err)
		}
		if err := r.loadImages([]*material{r.materials["m"]}); err != nil {
			t.Fatal(err)
		}
		if bump := r.materials["m"].bumpMap(); (bump.NormalMap != nil) != want || (bump.Displacement != nil) == want {
			t.Errorf("%s gave %+v", name, bump)
		}
	}
}

var libraries = append(slices.Sorted(maps.Keys(responses)),
	"newmtl m\nKe 1 2 3\nmap_Ke -mm 0 2 a.png\nmap_d -imfchan m a.png\nnorm -bm 2 n.png\nmap_Pr a.png\nmap_Pm a.png\nTr 0.1",
	"newmtl m\nKe 1 2 3\nTf 1 2 3\nNi 2\nillum 7")

func checkValidOrRefused(t scenetest.T, mtl string) {
	if scene, _, err := read(painted, mtl); err == nil {
		scenetest.CheckScene(t, scene)
	}
}

func TestExtremeNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkValidOrRefused(t, scenetest.WithExtremes(t, libraries)) })
}

func FuzzMTL(f *testing.F) {
	for _, mtl := range libraries {
		f.Add(mtl)
	}
	f.Fuzz(func(t *testing.T, mtl string) { checkValidOrRefused(t, mtl) })
}
