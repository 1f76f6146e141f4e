package stl

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// asBinary starts its header with "solid", as many programs do.
func asBinary(corners []geom.Vec) []byte {
	data := binary.LittleEndian.AppendUint32(fmt.Appendf(nil, "%-80s", "solid part"), uint32(len(corners)/3))
	for triangle := range slices.Chunk(corners, 3) {
		data, _ = binary.Append(append(data, make([]byte, vectorSize)...), binary.LittleEndian, triangle)
		data = append(data, 0, 0)
	}
	return data
}

func asText(corners []geom.Vec) []byte {
	data := []byte("SOLID my part\r\n")
	for triangle := range slices.Chunk(corners, 3) {
		data = append(data, " facet normal 0 0 0\r\n  outer loop\r\n"...)
		for _, p := range triangle {
			data = fmt.Appendf(data, "\tVertex %g %g %g\r\n", p.X, p.Y, p.Z)
		}
		data = append(data, "  endloop\r\n endfacet\r\n"...)
	}
	return append(data, "endsolid"...)
}

func TestBothEncodingsGiveTheCorners(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float32Range(-1e9, 1e9)
		corners := make([]geom.Vec, 3*rapid.IntRange(1, 4).Draw(t, "triangles"))
		for i := range corners {
			corners[i] = geom.V(x.Draw(t, "x"), x.Draw(t, "y"), x.Draw(t, "z"))
		}
		for _, data := range [][]byte{asBinary(corners), asText(corners)} {
			if mesh, _, err := Read("a.stl", data); err != nil || !slices.Equal(mesh.Positions, corners) {
				t.Fatalf("got %v, %v", mesh, err)
			}
		}
	})
}

var triangle = []geom.Vec{{}, {X: 1}, {Y: 7}}

func TestFaultsAreNamed(t *testing.T) {
	text := string(asText(triangle))
	for data, want := range map[string]string{
		"":                                          "a.stl: this is no STL file",
		"solid\nendsolid":                           "a.stl: there are no triangles",
		string(asBinary(triangle)[:100]):            "a.stl: the file is cut short: its 1 triangles need 134 bytes",
		strings.TrimSuffix(text, "endsolid"):        "a.stl:8: the file is cut short",
		strings.Replace(text, "7", "nan", 1):        "a.stl:6: a vertex needs three finite numbers",
		strings.Replace(text, "7", "7e9", 1):        "a.stl:6: the vertex is more than 1e+09 units",
		strings.Replace(text, "Vertex", "color", 1): "a.stl:7: a facet has 2 vertices",
	} {
		if _, _, err := Read("a.stl", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(asBinary(triangle))
	f.Add(asText(triangle))
	f.Fuzz(func(t *testing.T, data []byte) {
		if mesh, _, err := Read("a.stl", data); err == nil {
			scenetest.CheckMesh(t, mesh)
		}
	})
}
