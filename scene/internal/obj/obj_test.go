package obj

import (
	"fmt"
	"image/color"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/source"
)

const (
	corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
	painted = "mtllib m.mtl\n" + corners + "vt 0 0\nusemtl m\nf 1/1 2/1 3/1\n"
)

var (
	redOverBlue = scenetest.PNG(1, color.NRGBA{R: 255, A: 255}, color.NRGBA{B: 255, A: 51})
	flatNormals = scenetest.PNG(1, color.NRGBA{R: 128, G: 128, B: 255, A: 255})
)

func read(obj, mtl string) (*model.Scene, []source.Warning, error) {
	return Read(scenetest.Files(map[string]string{
		"m.obj": obj, "m.mtl": mtl, "Second Library.MTL": "newmtl Lamp #2\nKe 1 1 1",
		"maps/Red Blue.png": redOverBlue, "a.png": redOverBlue, "n.png": flatNormals,
	}), "m.obj")
}

func mustRead(t *testing.T, obj, mtl string) (*model.Scene, []source.Warning) {
	t.Helper()
	scene, warnings, err := read(obj, mtl)
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckScene(t, scene)
	return scene, warnings
}

func TestCornersKeepTheirAttributesHoweverTheyAreWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n = 4
		var text strings.Builder
		newline := rapid.SampledFrom([]string{"\n", "\r\n", " # remark\n", "\n\n# C:\\\n"}).Draw(t, "newline")
		for i := range n {
			fmt.Fprintf(&text, "v %d 0 0%[2]svt %[1]d%[2]svn\t%[1]d 0 1%[2]s", i, newline)
		}
		want := make([][3]int, 3*rapid.IntRange(1, 30).Draw(t, "faces"))
		distinct := map[[3]int]bool{}
		for i := range want {
			if i%3 == 0 {
				text.WriteString(newline + "f")
			}
			var written [3]int
			for j := range written {
				want[i][j] = rapid.IntRange(0, n-1).Draw(t, "index")
				written[j] = want[i][j] + rapid.SampledFrom([]int{1, -n}).Draw(t, "origin")
			}
			distinct[want[i]] = true
			space := rapid.SampledFrom([]string{" ", "\t ", "\\\n", " \\\r\n "}).Draw(t, "space")
			fmt.Fprintf(&text, "%s%d/%d/%d", space, written[0], written[1], written[2])
		}
		scene, _, err := read(text.String(), "")
		if err != nil {
			t.Fatal(err)
		}
		m := scene.Shapes[0].Mesh
		var got [][3]int
		for _, i := range m.Indices {
			got = append(got, [3]int{int(m.Positions[i].X), int(m.UVs[i].X), int(m.Normals[i].X)})
		}
		if !reflect.DeepEqual(got, want) || len(m.Positions) != len(distinct) {
			t.Fatalf("got %v on %d vertices, want %v on %d", got, len(m.Positions), want, len(distinct))
		}
	})
}

func TestConcaveFaceKeepsItsWinding(t *testing.T) {
	scene, _ := mustRead(t, "v 0 0 0\nv 1 0 0\nv 1 1 0\nv .8 .2 0\nf 1 2 3 4", "")
	m := scene.Shapes[0].Mesh
	for i := 0; i < 6; i += 3 {
		a, b, c := m.Positions[m.Indices[i]], m.Positions[m.Indices[i+1]], m.Positions[m.Indices[i+2]]
		if b.Sub(a).Cross(c.Sub(a)).Z <= 0 {
			t.Errorf("triangle %d of %v is flipped", i/3, m.Indices)
		}
	}
}

func TestFacesAreGroupedByMaterialAndNormals(t *testing.T) {
	scene, _ := mustRead(t, "mtllib m.mtl second library.mtl\n"+corners+`vn 0 0 nan
usemtl old oak
f 1 2 3
usemtl Lamp #2
f 1 2 3
usemtl old oak # again
f 1 3 4
f 1//1 2//1 3//1`, "newmtl old oak")
	s := scene.Shapes
	if len(s) != 3 || len(s[0].Mesh.Indices) != 6 || s[0].Mesh.Normals != nil || s[2].Mesh.Normals[0] != (geom.Vec{}) ||
		s[0].Material != s[2].Material || s[1].Emission == nil || scene.Lights != nil {
		t.Errorf("got %+v", scene)
	}
}

func TestWarnings(t *testing.T) {
	_, warnings := mustRead(t, "mtllib m.mtl\nv 0 0 0 1 0 0\n"+corners+"l 1 2\ncurv 0 1\ns 1\nusemtl none\nf 1 2 3\nusemtl m\nf 1 2 3",
		"newmtl m\nPs 0.5\nKd spectral a.rfl\nmap_Kd -t 1 C:\\Users\\me\\a.png\nnewmtl unused\nmap_Kd gone.png")
	scenetest.CheckWarnings(t, warnings, "m.obj:7: lines", `m.obj:8: "curv"`, "m.obj:9: smoothing",
		`m.obj:10: the material "none"`, "no texture coordinates", `m.mtl:2: "Ps"`, `"Kd spectral"`, `"-t"`, "so a.png is used")

	_, warnings = mustRead(t, "mtllib gone.mtl\n"+corners+"f 1 2 3", "")
	scenetest.CheckWarnings(t, warnings, "m.obj:1: material library gone.mtl")
}

func TestIndicesOfListsThatAreNotThereAreForgiven(t *testing.T) {
	scene, warnings := mustRead(t, corners+"f 1/1/1 2/2/2 3/3/3\nf 1/0 3/0 4/0", "")
	scenetest.CheckWarnings(t, warnings, "m.obj:5: faces name a texture coordinate where", "m.obj:5: faces name a normal where")
	if m := scene.Shapes[0].Mesh; len(warnings) != 2 || len(m.Indices) != 6 || m.UVs != nil || m.Normals != nil {
		t.Errorf("got %+v, and %v", m, warnings)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ obj, mtl, want string }{
		{"v 1 2", "", "m.obj:1: too few numbers"},
		{"v 1 \\\n2 3\nv 1,5 2 3", "", `m.obj:3: "1,5" is not a number`},
		{"v 1 2 inf", "", "m.obj:1: the position is not finite"},
		{corners + "v 1e20 0 0\nf 1 2 5", "", "m.obj:6: vertex 5 is more than"},
		{corners + "f 1 2", "", "m.obj:5: a face needs from 3"},
		{corners + "f" + strings.Repeat(" 1", 10001), "", "this has 10001"},
		{corners + "f 1 2 5", "", "m.obj:5: vertex index 5 is out of range"},
		{corners + "f 0 1 2", "", "vertex index 0"},
		{corners + "f 1 2 -5", "", "vertex index -5"},
		{corners + "vn 0 0 1\nf 1//2 2 3", "", "normal index 2"},
		{corners + "f 1 2 x", "", `"x" is not a corner`},

		{painted, "Kd 1 1 1", "m.mtl:1: \"Kd\" comes before any newmtl"},
		{painted, "newmtl m\nKd 1 1", "m.mtl:2: a colour needs"},
		{painted, "newmtl m\nNs nan", "m.mtl:2: expected a number"},
	} {
		if _, _, err := read(c.obj, c.mtl); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestCornellBoxes(t *testing.T) {
	for _, name := range []string{"CornellBox-Original", "CornellBox-Sphere", "CornellBox-Water"} {
		scene, warnings, err := Read(source.OS(), filepath.Join(testenv.Shared(t, "formats/obj"), name, name+".obj"))
		if err != nil {
			t.Fatal(err)
		}
		scenetest.CheckScene(t, scene)
		if len(warnings) != 0 || scene.Lights != nil {
			t.Errorf("%s: want no warning, got %v", name, warnings)
		}
	}
}

func FuzzOBJ(f *testing.F) {
	f.Add(painted)
	f.Add("mtllib m.mtl second library.mtl\n" + corners + "v .5 .2 0 1 1 1\nvn 0 0 1\ns 1\nusemtl Lamp #2\nf -1//1 2//1 \\\n3//1 4//1 1//1\nl 1 2")
	f.Fuzz(func(t *testing.T, obj string) {
		if scene, _, err := read(obj, "newmtl m\nmap_Kd a.png"); err == nil {
			scenetest.CheckScene(t, scene)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const n = 500
	var text strings.Builder
	for i := range (n + 1) * (n + 1) {
		fmt.Fprintf(&text, "v %d.000000 %d.000000 0.000000\nvn 0.0000 0.0000 1.0000\n", i%(n+1), i/(n+1))
	}
	for i := range n * n {
		a := 1 + i + i/n
		fmt.Fprintf(&text, "f %[1]d//%[1]d %[2]d//%[2]d %[3]d//%[3]d %[4]d//%[4]d\n", a, a+1, a+n+2, a+n+1)
	}
	files := scenetest.Files(map[string]string{"grid.obj": text.String()})
	b.SetBytes(int64(text.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := Read(files, "grid.obj"); err != nil {
			b.Fatal(err)
		}
	}
}
