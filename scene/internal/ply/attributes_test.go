package ply

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// withVertexProperties returns the square with more properties, whose values all its vertices share.
func withVertexProperties(scalar, names, values string) []byte {
	declarations := "float z"
	for name := range strings.FieldsSeq(names) {
		declarations += "\nproperty " + scalar + " " + name
	}
	return edit("float z", declarations, " 0\n", " 0 "+values+"\n")
}

var paintedSquare = edit("café", "TextureFile a b.png", "face 1", "face 2", "vertex_indices",
	"vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\nproperty uchar red\nproperty uchar green\nproperty uchar blue",
	"4 0 1 2 3", "3 0 1 2 6 0 0 .5 0 .5 .25 1 255 0 0\n3 0 2 3 0 0 0 51 0")

func TestColoursOfAnyType(t *testing.T) {
	for _, c := range []struct {
		scalar, names, values string
		isScan                bool
		want                  geom.RGBA
	}{
		{"uchar", "red green blue", "255 51 0", false, geom.RGBA{1, 0.2, 0, 1}},
		{"uchar", "r g b a", "1 0 0 51", true, geom.RGBA{1.0 / 255, 0, 0, 0.2}},
		{"uchar", "diffuse_red diffuse_green diffuse_blue", "255 51 0", true, geom.RGBA{1, 0.2, 0, 1}},
		{"ushort", "red green blue", "65535 13107 0", true, geom.RGBA{1, 0.2, 0, 1}},
		{"int", "red green blue", "255 51 0", true, geom.RGBA{1, 0.2, 0, 1}},
		{"float", "red green blue", "1 0.2 nan", true, geom.RGBA{1, 0.2, 0, 1}},
		{"float", "red green blue", "255 51 0", true, geom.RGBA{1, 0.2, 0, 1}},
		{"float", "red green blue alpha", "3 0.2 -1 0.5", false, geom.RGBA{1, 0.2, 0, 0.5}},
	} {
		if f, err := read("m.ply", withVertexProperties(c.scalar, c.names, c.values), c.isScan); err != nil || f.Mesh.Colors[3] != c.want {
			t.Errorf("%v: got %v, %v", c, f, err)
		}
	}
}

func TestFacesOfAScanHaveColoursAndTextures(t *testing.T) {
	f, err := ReadScan("m.ply", paintedSquare)
	if err != nil {
		t.Fatal(err)
	}
	m := f.Mesh
	if m.Positions[m.Indices[2]] != geom.V(1, 1, 0) || m.UVs[m.Indices[2]] != (geom.Vec2{X: 0.5, Y: 0.25}) ||
		m.Colors[m.Indices[2]] != (geom.RGBA{1, 0, 0, 1}) || m.Colors[m.Indices[4]] != (geom.RGBA{0, 0.2, 0, 1}) ||
		!slices.Equal(f.TextureOf, []int32{1, 1, 1, -1, -1, -1}) || !slices.Equal(f.Textures, []string{"a b.png"}) {
		t.Errorf("got %+v", f)
	}
	if f, err = Read("m.ply", paintedSquare); err != nil || len(f.Mesh.Positions) != 4 || f.Mesh.UVs != nil || f.Mesh.Colors != nil {
		t.Errorf("as pbrt reads it: got %+v, %v", f, err)
	}
}

func TestWhatOtherToolsForgive(t *testing.T) {
	two := []string{"face 1", "face 2", "4 0 1 2 3"}
	for _, c := range []struct {
		data     []byte
		warnings []string
	}{
		{edit("comment", "Created by hand\nin a"), []string{`m.ply:3: the header's line "Created by hand" starts with no keyword`}},
		{edit("2 3\n", "2 3 255 0 0\n"), []string{"m.ply:15: this line has more numbers"}},
		{edit(append(two, "3 0 1 2 1 \r\n\r\n3 0 2 3 1")...), []string{"m.ply:15: this line has more numbers"}},
		{edit(" 0\n", " 0 0.5\n"), []string{"m.ply:11: this line has more numbers"}},
		{edit(append(two, "3 0 1 2 3 0 2 3")...), nil}, // two faces on one line
	} {
		f, err := Read("m.ply", c.data)
		if err != nil || !slices.Equal(triangleSet(f.Mesh.Indices), triangleSet([]uint32{0, 1, 2, 0, 2, 3})) || f.Mesh.Positions[2] != geom.V(1, 1, 0) {
			t.Fatalf("%s: got %v, %v", c.data, f, err)
		}
		scenetest.CheckWarnings(t, f.Warnings, c.warnings...)
	}
}
