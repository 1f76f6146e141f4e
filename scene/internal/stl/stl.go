// Package stl reads triangle meshes in the STL format, binary or ASCII.
//
// An ASCII file may hold several solids, and its keywords may be in any case. The
// normals of facets are ignored, since they repeat what the corners say and are often
// zero. So are the colours that some programs keep in a binary facet's last two bytes.
package stl

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// A binary file is 80 free bytes, a count of facets, and the facets. Each is a normal, three corners and two spare bytes.
const (
	headerSize = 84
	vectorSize = 12
	facetSize  = 4*vectorSize + 2
)

// Read returns the mesh in data, which is the content of the named file, and the remainders of its positions.
func Read(name string, data []byte) (*model.Mesh, survey.Remainders, error) {
	var remainders survey.Remainders
	corners, err := readCorners(name, data, &remainders)
	if err != nil {
		return nil, nil, err
	}
	if len(corners) == 0 {
		return nil, nil, source.Pos{File: name}.Errorf("there are no triangles")
	}
	mesh := &model.Mesh{Positions: corners, Indices: make([]uint32, len(corners))}
	for i := range mesh.Indices {
		mesh.Indices[i] = uint32(i)
	}
	return mesh, remainders, nil
}

// readCorners goes by the size first, because many binary files also start with "solid".
func readCorners(name string, data []byte, remainders *survey.Remainders) ([]geom.Vec, error) {
	file, facets := source.Pos{File: name}, int64(-1)
	if len(data) >= headerSize {
		facets = int64(binary.LittleEndian.Uint32(data[headerSize-4:]))
	}
	size := headerSize + facets*facetSize
	if facets >= 0 && size == int64(len(data)) {
		return readBinary(file, data[headerSize:])
	}
	text, err := source.DecodeText(name, data)
	start := bytes.ToLower(text[:min(len(text), 1024)])
	switch {
	case err == nil && bytes.HasPrefix(bytes.TrimSpace(start), []byte("solid")):
		return readText(name, text, remainders)
	case facets < 0:
		return nil, file.Errorf(`this is no STL file: it does not start with "solid", and is too short to be binary`)
	case size > int64(len(data)):
		return nil, file.Errorf("the file is cut short: its %d triangles need %d bytes, and it has %d", facets, size, len(data))
	case int64(len(data))-size >= facetSize:
		return nil, file.Errorf("the file declares %d triangles, and has %d bytes more than they need", facets, int64(len(data))-size)
	}
	return readBinary(file, data[headerSize:size])
}

func readBinary(file source.Pos, facets []byte) ([]geom.Vec, error) {
	corners := make([]geom.Vec, 3*(len(facets)/facetSize))
	for i := range corners {
		at := facets[i/3*facetSize+(1+i%3)*vectorSize:]
		number := func(k int) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(at[4*k:])) }
		if corners[i] = geom.V(number(0), number(1), number(2)); !corners[i].IsFinite() {
			return nil, file.Errorf("triangle %d has a corner that is not finite", i/3+1)
		}
	}
	return corners, nil
}

func readText(name string, text []byte, remainders *survey.Remainders) ([]geom.Vec, error) {
	var corners []geom.Vec
	pos, pending, open := source.Pos{File: name}, 0, false // pending counts the corners of the facet being read
	for line := range bytes.Lines(text) {
		pos.Line++
		words := bytes.Fields(line)
		if len(words) == 0 {
			continue
		}
		switch keyword := string(bytes.ToLower(words[0])); keyword {
		case "vertex":
			exact, ok := parseCorner(words[1:])
			corner := remainders.Round(len(corners), exact)
			if !ok || !corner.IsFinite() {
				return nil, pos.Errorf("a vertex needs three finite numbers")
			}
			if corner.MaxAbs() > model.MaxCoordinate {
				return nil, pos.Errorf("the vertex is more than %g units from the origin, too far to trace in single precision", model.MaxCoordinate)
			}
			corners, pending = append(corners, corner), pending+1
		case "endloop":
			if pending != 3 {
				return nil, pos.Errorf("a facet has %d vertices, and must have 3", pending)
			}
			pending = 0
		case "solid", "endsolid", "end":
			open = keyword == "solid"
		case "facet", "outer", "endfacet", "color":
		default:
			return nil, pos.Errorf("unknown keyword %.40q", words[0])
		}
	}
	if open || pending > 0 {
		return nil, pos.Errorf(`the file is cut short: it ends before "endsolid"`)
	}
	return corners, nil
}

func parseCorner(words [][]byte) (corner survey.Point, ok bool) {
	ok = len(words) == len(corner)
	for i := 0; ok && i < len(corner); i++ {
		corner[i], ok = source.ParseNumber(words[i])
	}
	return corner, ok
}
