package ply

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

const square = `ply
format ascii 1.0
comment café
element vertex 4
property float x
property float y
property float z
element face 1
property list uchar int vertex_indices
end_header
0 0 0
1 0 0
1 1 0
0 1 0
4 0 1 2 3
`

// edit returns the square with each old string replaced by the new one after it.
func edit(oldNew ...string) []byte { return []byte(strings.NewReplacer(oldNew...).Replace(square)) }

// writer makes PLY files.
type writer struct {
	bytes.Buffer
	format string
}

func newWriter(format, declarations string, args ...any) *writer {
	w := &writer{format: format}
	fmt.Fprintf(w, "ply\nformat %s 1.0\n%send_header\n", format, fmt.Sprintf(declarations, args...))
	return w
}

var goTypes = map[string]reflect.Type{
	"char": reflect.TypeFor[int8](), "uchar": reflect.TypeFor[uint8](), "short": reflect.TypeFor[int16](),
	"uint16": reflect.TypeFor[uint16](), "int": reflect.TypeFor[int32](), "uint": reflect.TypeFor[uint32](),
	"int64": reflect.TypeFor[int64](), "float": reflect.TypeFor[float32](), "double": reflect.TypeFor[float64](),
}

func (w *writer) put(scalar string, numbers ...float32) {
	for _, x := range numbers {
		value := reflect.ValueOf(x).Convert(goTypes[scalar]).Interface()
		switch w.format {
		case "ascii":
			fmt.Fprintln(w, value)
		case "binary_big_endian":
			_ = binary.Write(w, binary.BigEndian, value)
		default:
			_ = binary.Write(w, binary.LittleEndian, value)
		}
	}
}

var formatNames = []string{"ascii", "binary_little_endian", "binary_big_endian"}

func TestAnyLayoutGivesTheSameMesh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		anyType := rapid.SampledFrom([]string{"char", "uchar", "short", "uint16", "int", "uint", "int64", "float", "double"})
		real := rapid.SampledFrom([]string{"char", "short", "int", "int64", "float", "double"}).Draw(t, "real")
		extra, length, index := anyType.Draw(t, "extra"), anyType.Draw(t, "length"), anyType.Draw(t, "index")
		uv := rapid.SampledFrom(uvNames).Draw(t, "uv")
		vertices, faces := rapid.IntRange(1, 9).Draw(t, "vertices"), rapid.IntRange(1, 9).Draw(t, "faces")
		w := newWriter(rapid.SampledFrom(formatNames).Draw(t, "format"), `element face %[1]d
property %[4]s flags
property list %[5]s %[6]s vertex_indices
element edge 1
property list %[5]s %[4]s ends
element vertex %[2]d
property %[3]s z
property %[3]s x
property %[3]s y
property list %[5]s %[4]s weights
property %[3]s %[7]s
property %[3]s %[8]s
property %[3]s nx
property %[3]s ny
property %[3]s nz
`, faces, vertices, real, extra, length, index, uv[0], uv[1])

		want := &model.Mesh{}
		for range faces {
			w.put(extra, 7)
			w.put(length, 3)
			for range 3 {
				i := rapid.IntRange(0, vertices-1).Draw(t, "corner")
				w.put(index, float32(i))
				want.Indices = append(want.Indices, uint32(i))
			}
		}
		w.put(length, 2)
		w.put(extra, 1, 2)
		x := func() float32 { return float32(rapid.Int8().Draw(t, "x")) }
		for range vertices {
			p, n, st := geom.V(x(), x(), x()), geom.V(x(), x(), x()), geom.Vec2{X: x(), Y: x()}
			w.put(real, p.Z, p.X, p.Y)
			w.put(length, 1)
			w.put(extra, 5)
			w.put(real, st.X, st.Y, n.X, n.Y, n.Z)
			want.Positions, want.Normals, want.UVs = append(want.Positions, p), append(want.Normals, n), append(want.UVs, st)
		}
		if got, err := Read("m.ply", w.Bytes()); err != nil || !reflect.DeepEqual(&got.Mesh, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		cut := rapid.IntRange(0, w.Len()-6).Draw(t, "cut") // more than the last number of a text
		if _, err := Read("m.ply", w.Bytes()[:cut]); err == nil {
			t.Fatal("a truncated file was accepted")
		}
	})
}

func TestFaces(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(edit())
	if err != nil {
		t.Fatal(err)
	}
	fan := []uint32{0, 1, 2, 0, 2, 3}
	for name, c := range map[string]struct {
		data []byte
		want []uint32
	}{
		"quad":             {edit(), fan},
		"UTF-16":           {wide, fan},
		"mark and CRLF":    {edit("ply", "\uFEFFply", "\n", "\r\n"), fan},
		"Latin-1":          {edit("é", "\xe9"), fan},
		"no final newline": {edit("3\n", "3"), fan},
		"concave":          {edit("0 1 0\n", "0.8 0.2 0\n"), []uint32{0, 1, 3, 3, 1, 2}},
		"too few corners":  {edit("face 1", "face 3", "4 0", "0\n2 0 1\n4 0"), fan},
		"strips":           {edit("face", "tristrips", "4 0 1 2 3", "8 0 1 3 2 -1 1 2 3"), []uint32{0, 1, 3, 3, 1, 2, 1, 2, 3}},
	} {
		m, err := Read("m.ply", c.data)
		if err != nil || !slices.Equal(triangleSet(m.Mesh.Indices), triangleSet(c.want)) {
			t.Errorf("%s: got %v, %v; want %v", name, m, err, c.want)
		}
	}
}

// triangleSet keeps the winding of triangles, and forgets their order and first corners.
func triangleSet(indices []uint32) (set []string) {
	for t := range slices.Chunk(indices, 3) {
		first := slices.Index(t, slices.Min(t))
		set = append(set, fmt.Sprint(slices.Concat(t[first:], t[:first])))
	}
	slices.Sort(set)
	return set
}

func binaryTriangle(format string, last float32) []byte {
	w := newWriter(format, "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n"+
		"element face 1\nproperty list uchar int vertex_indices\n")
	w.put("float", 0, 0, 0, 1, 0, 0, 0, 1, 0)
	w.put("uchar", 3)
	w.put("int", 0, 1, last)
	return w.Bytes()
}

func TestErrors(t *testing.T) {
	for want, data := range map[string][]byte{
		"m.ply:1: not a PLY file":                       edit("ply", "solid"),
		"m.ply:2: the format must be":                   edit("ascii", "text"),
		`m.ply:4: the count "-4"`:                       edit("vertex 4", "vertex -4"),
		`m.ply:5: unknown type "real"`:                  edit("float x", "real x"),
		"m.ply:10: the vertex element lacks":            edit("float z", "float w"),
		"point clouds":                                  edit("face 1", "face 0"),
		"no list named vertex_indices":                  edit("vertex_indices", "corners"),
		`2000000000 items of element "vertex"`:          edit("vertex 4", "vertex 2000000000"),
		`m.ply:13: "1,5" is not a number`:               edit("1 1 0", "1,5 1 0"),
		"m.ply:13: the position of vertex 2":            edit("1 1 0", "1e39 1 0"),
		"m.ply:15: vertex index 4 is out of range":      edit("2 3\n", "2 4\n"),
		"m.ply:15: the file is truncated or damaged":    edit("4 0", "400 0"),
		"m.ply:16: the file has more data":              edit("2 3\n", "2 3\n3 0 1 2\n"),
		"the limit is 10000":                            edit("4 0 1 2 3", "10001"+strings.Repeat(" 0", 10001)),
		"m.ply: byte 218: vertex index -1 is out of ra": binaryTriangle("binary_little_endian", -1),
	} {
		if _, err := Read("m.ply", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(edit())
	f.Add(edit("face", "tristrips"))
	f.Add(paintedSquare)
	f.Add(withVertexProperties("float", "red green blue alpha u2 v2 tx ty tz tw", "1 0 0 1 0 0 1 0 0 -1"))
	f.Add(edit("float z", "float z\nproperty char s\nproperty char t", " 0\n", " 0 nan 1\n"))
	for _, format := range formatNames {
		f.Add(binaryTriangle(format, 2))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, isScan := range []bool{false, true} {
			if file, err := read("m.ply", data, isScan); err == nil {
				scenetest.CheckMesh(t, &file.Mesh)
			}
		}
	})
}

// grid returns a binary file with normals, texture coordinates and 2n² triangles.
func grid(n int) []byte {
	data := newWriter("binary_little_endian", "element vertex %d\n"+
		"property float x\nproperty float y\nproperty float z\n"+
		"property float nx\nproperty float ny\nproperty float nz\nproperty float u\nproperty float v\n"+
		"element face %d\nproperty list uchar int vertex_indices\n", (n+1)*(n+1), 2*n*n).Bytes()
	for i := range (n + 1) * (n + 1) {
		x, y := float32(i%(n+1)), float32(i/(n+1))
		data, _ = binary.Append(data, binary.LittleEndian, []float32{x, y, 0, 0, 0, 1, x, y})
	}
	for i := range n * n {
		a, above := int32(i+i/n), int32(i+i/n+n+1)
		data, _ = binary.Append(append(data, 3), binary.LittleEndian, []int32{a, a + 1, above})
		data, _ = binary.Append(append(data, 3), binary.LittleEndian, []int32{above, a + 1, above + 1})
	}
	return data
}

func BenchmarkRead(b *testing.B) {
	for _, n := range []int{500, 1582} {
		b.Run(fmt.Sprintf("%d triangles", 2*n*n), func(b *testing.B) {
			data := grid(n)
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read("grid.ply", data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
