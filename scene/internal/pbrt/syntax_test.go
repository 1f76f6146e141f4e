package pbrt

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func TestNumbersAgreeWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?[0-9]{0,18}\.?[0-9]{0,18}([eE][-+]?[0-9]{0,3})?[-.]?`).Draw(t, "text")
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := parseFloat([]byte(text)); ok != (err == nil && math.Abs(want) <= math.MaxFloat32) || ok && got != float32(want) {
			t.Fatalf("got %v, %v; want %v, %v", got, ok, want, err)
		}
	})
}

func TestLayoutDoesNotChangeAMesh(t *testing.T) {
	blank := rapid.SampledFrom([]string{" ", "\u00a0", "\t", "\n", "\r\n", "\r", "  # a [ \"comment\" ] 1 2\n", "#\r\n"})
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Float32Range(-1e9, 1e9), 9, 9).Draw(t, "numbers")
		tokens := []string{"WorldBegin", "Shape", `"trianglemesh"`, "\" point3\tP \""}
		bracketed := rapid.Bool().Draw(t, "bracketed")
		if bracketed {
			tokens = append(tokens, "[")
		}
		for _, x := range numbers {
			tokens = append(tokens, strconv.FormatFloat(float64(x), rapid.SampledFrom([]byte("eEfg")).Draw(t, "format"), -1, 64))
		}
		if bracketed {
			tokens = append(tokens, "]")
		}
		var text strings.Builder
		for _, token := range tokens {
			text.WriteString(blank.Draw(t, "blank") + token)
		}
		scene, _, err := read(text.String())
		if err != nil {
			t.Fatal(err)
		}
		if got, want := scene.Shapes[0].Mesh.Positions, []geom.Vec{vec(numbers), vec(numbers[3:]), vec(numbers[6:])}; !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestErrorsPointAtTheirToken(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines, names := rapid.IntRange(0, 5).Draw(t, "lines"), rapid.IntRange(0, 5).Draw(t, "names")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "end")
		_, _, err := read(strings.Repeat("Identity # é"+end, lines) + strings.Repeat(`CoordinateSystem"é"`, names) + "?")
		if want := fmt.Sprintf("scene.pbrt:%d:%d: ", lines+1, 19*names+1); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Fatalf("got %v, want %s", err, want)
		}
	})
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const text = "# Scène\nWorldBegin\nTexture \"t\" \"float\" \"imagemap\" \"string filename\" [\"textures/tall.png\"]\n" +
		"Shape \"plymesh\" \"string filename\" [\"Meshes/Carré 1.ply\"] \"texture alpha\" \"t\"\n"
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal("cannot gzip", err)
	}
	want := clean(t, text)
	for name, saved := range map[string]string{
		"byte-order mark":     "\ufeff" + text,
		"UTF-16":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Latin-1":             encode(charmap.ISO8859_1),
		"gzip":                zipped.String(),
		"CRLF":                strings.ReplaceAll(text, "\n", "\r\n"),
		"backslashes":         strings.ReplaceAll(text, "/", `\`),
		"escaped backslashes": strings.ReplaceAll(text, "/", `\\`),
		"letter case":         strings.ReplaceAll(text, "tall.png", "Tall.PNG"),
		"combining accents":   strings.ReplaceAll(text, "é", "e\u0301"),
		"no brackets":         strings.NewReplacer("[", "", "]", "").Replace(text),
	} {
		if got := clean(t, saved); !reflect.DeepEqual(got, want) {
			t.Errorf("%s changes the scene", name)
		}
	}
}

// countingFS counts the bytes that are read from it.
type countingFS struct {
	fs.FS
	bytes *atomic.Int64
}

type countingFile struct {
	fs.File
	bytes *atomic.Int64
}

func (c countingFS) Open(name string) (fs.File, error) {
	f, err := c.FS.Open(name)
	if _, isDir := f.(fs.ReadDirFile); err != nil || isDir {
		return f, err
	}
	return countingFile{f, c.bytes}, nil
}

func (c countingFile) Read(b []byte) (int, error) {
	n, err := c.File.Read(b)
	c.bytes.Add(int64(n))
	return n, err
}

func TestEachFileIsReadOnce(t *testing.T) {
	text := world + numbered(3, `Include "parts/move.pbrt" Shape "plymesh" "string filename" "Meshes/Carré 1.ply"
		Texture "%d-%d" "spectrum" "imagemap" "string filename" "square.pfm" LightSource "point" "spectrum I" "flat.spd"`)
	files := countingFS{filesWith(text), new(atomic.Int64)}
	if _, _, err := Read(source.FS(files), "scene.pbrt"); err != nil {
		t.Fatal(err)
	}
	want := len(text + sampleFiles["parts/move.pbrt"] + sampleFiles["Meshes/Carré 1.ply"] + sampleFiles["square.pfm"] + sampleFiles["flat.spd"])
	if got := files.bytes.Load(); got != int64(want) {
		t.Errorf("read %d bytes of files that have %d", got, want)
	}
}

func TestExtremeNumbers(t *testing.T) {
	templates := rapid.SampledFrom([]string{
		`LookAt ? ? ? 0 0 0 0 1 ? Camera "perspective" "float fov" ? "float screenwindow" [? 2 ? 2] Film "rgb" "float whitebalance" ? WorldBegin`,
		world + `Rotate ? ? ? 1 Scale ? 1 1 Shape "sphere" "float radius" ? "float zmin" ? "float phimax" ?`,
		world + `Shape "bilinearmesh" "point3 P" [? 0 0 1 ? 0 0 1 ? ? ? ?] Shape "loopsubdiv" "point3 P" [? 0 0 1 ? 0 0 1 ?]`,
		world + `Shape "curve" "point3 P" [? 0 0 1 ? 0 0 1 ? ? ? ?] "float width" ?`,
		world + `Material "coatedconductor" "float interface.eta" ? "float thickness" ? "float interface.roughness" ? "rgb conductor.k" [? ? ?]` + ball,
		world + `Material "coateddiffuse" "float eta" ? "float thickness" ? "float uroughness" ? "rgb albedo" [? 0 ?]` + ball,
		world + `Material "uber" "float eta" ? "rgb Ks" [? ? 1] "rgb Kt" [? 1 1] "float roughness" ?` + ball,
		world + `Material "subsurface" "rgb sigma_a" [? ? 1] "rgb sigma_s" [? ? 1] Material "hair" "float eumelanin" ?`,
		world + `Material "subsurface" "rgb reflectance" [? ? 1] "rgb mfp" [? ? 1] "float scale" ? "float eta" ? "float g" ?` + ball,
		`TransformTimes ? ? Camera "perspective" "float shutterclose" ? ` + world + `ActiveTransform EndTime Rotate ? 1 1 0 Scale ? ? 1 Translate ? 0 0` + ball,
		lensCamera + `"float focusdistance" ? "float aperturediameter" ? Film "rgb" "float diagonal" ? WorldBegin`,
		world + `MakeNamedMedium "m" "string type" "uniformgrid" "float density" ? "float Lescale" ? "float temperature" ? "float temperaturescale" ?`,
		world + `LightSource "spot" "blackbody I" [? ?] "float power" ? "float coneangle" ? "point3 to" [? ? 1]`,
		world + `LightSource "infinite" "string mapname" "wide.pfm" "spectrum L" [? ? 600 ?] "rgb scale" [? 1 ?] "float illuminance" ?`,
		world + `AreaLightSource "diffuse" "xyz L" [? ? ?] "float scale" ? Shape "trianglemesh"` + corners,
		world + `MakeNamedMedium "m" "string type" "rgbgrid" "rgb sigma_a" [? ? ?] "float scale" ? MediumInterface "m" Shape "trianglemesh"` + corners,
	})
	number := rapid.SampledFrom([]string{"1", "0.5", "2", "0", "-1", "1e-45", "1e-20", "1e20", "3e38", "100"})
	rapid.Check(t, func(r *rapid.T) {
		text := templates.Draw(r, "template")
		for strings.Contains(text, "?") {
			text = strings.Replace(text, "?", number.Draw(r, "number"), 1)
		}
		checkOutcome(logOnFailure{t, text}, text)
	})
}

// logOnFailure adds a scene to the failures of a test.
type logOnFailure struct {
	*testing.T
	scene string
}

func (l logOnFailure) Fatalf(format string, args ...any) {
	l.Helper()
	l.T.Fatalf("%s\n%s", l.scene, fmt.Sprintf(format, args...))
}

func FuzzRead(f *testing.F) {
	for _, cases := range []map[string]string{errorCases, warningCases} {
		for _, text := range keys(cases) {
			f.Add(text)
		}
	}
	for _, kind := range append(keys(materialTypes), "uber") {
		f.Add(world + `Material "` + kind + `" "float eta" 1.2 "float roughness" .1 "float thickness" 1 "color Kt" [1 0 1]` + ball)
	}
	for _, kind := range textureTypes {
		f.Add(worldV3 + `Texture "t" "color" "` + kind + `" "string filename" "textures/tall.png" "color tex1" [1 0 1] Material "plastic" "texture Ks" "t"`)
	}
	f.Add(world + `ObjectBegin "o" AreaLightSource "diffuse" "blackbody L" 900 "float power" 2
		Shape "bilinearmesh" "point3 P" [0 0 0 1 0 0 0 1 0 1 1 1] Shape "loopsubdiv"` + corners + `ObjectEnd ObjectInstance "o"`)
	f.Add(`LookAt 5e6 0 4 5e6 0 0 0 1 0 Camera "perspective" WorldBegin LightSource "spot" "point3 from" [5e6 1 1] ObjectBegin "o"
		Shape "model" "string filename" "Meshes/Carré 1.ply" Shape "trianglemesh" "point3 P" [5e6 0 0 5e6 1 0 5e6 0 1] ObjectEnd
		ObjectInstance "o" ActiveTransform EndTime Rotate 1 1 0 0 ObjectInstance "o"`)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "levels") {
			t.Skip("deep subdivision is allowed, and slow")
		}
		checkOutcome(t, text)
	})
}

// checkOutcome checks that text gives an error with a position, or a scene that keeps package model's promises.
func checkOutcome(t testing.TB, text string) {
	scene, _, err := read(text)
	if err != nil {
		if !strings.Contains(err.Error(), ".pbrt:") {
			t.Fatalf("the error names no file: %v", err)
		}
		return
	}
	scene.Shapes = withoutQuadrics(t, scene.Shapes)
	for _, instance := range scene.Instances {
		instance.Object.Shapes = withoutQuadrics(t, instance.Object.Shapes)
	}
	scenetest.CheckScene(t, scene)
}

// withoutQuadrics checks the quadrics and curves among some shapes, and returns the rest.
func withoutQuadrics(t testing.TB, shapes []model.Shape) []model.Shape {
	return slices.DeleteFunc(shapes, func(s model.Shape) bool {
		q := s.Quadric
		if _, ok := s.ToWorld.Inverse(); q != nil && !(ok && q.Radius > q.InnerRadius && q.PhiMax > 0 && q.ZMin <= q.ZMax) {
			t.Fatalf("quadric %+v under %v", q, s.ToWorld)
		}
		if s.Curve != nil && !(worldBounds(&s).MaxAbs() <= model.MaxCoordinate) {
			t.Fatalf("curve %+v under %v", s.Curve, s.ToWorld)
		}
		return q != nil || s.Curve != nil
	})
}

func benchmarkRead(b *testing.B, text string) {
	files := filesWith(text)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := Read(source.FS(files), "scene.pbrt"); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkInlineMesh(b *testing.B) {
	const n = 500_000
	benchmarkRead(b, world+`Shape "trianglemesh" "point3 P" [`+numbered(n+1, "0.%d -1.%d 12.3456")+`] "integer indices" [`+numbered(n, "%d %d 0")+`]`)
}

func BenchmarkManyShapes(b *testing.B) {
	benchmarkRead(b, world+numbered(100_000, `AttributeBegin Translate %d %d 0 Shape "sphere" "float radius" 0.5 AttributeEnd`))
}

func BenchmarkManyMaterials(b *testing.B) {
	benchmarkRead(b, world+numbered(1000, `Material "coateddiffuse" "rgb reflectance" [0.%d 0.5 0.2] "float roughness" 0.%d`))
}
