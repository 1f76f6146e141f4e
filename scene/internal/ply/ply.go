// Package ply reads triangle meshes in the Stanford polygon format.
//
// # Supported
//
// Files may be ASCII, in any encoding that package source knows, or binary in
// either byte order. Properties may have any scalar type and any order, and so
// may the elements.
//
//	vertex     x y z; nx ny nz; u v, s t, texture_u texture_v or texture_s texture_t;
//	           red green blue alpha; u2 v2; tx ty tz tw
//	face       vertex_indices or vertex_index: triangles, quads and larger faces, concave or not;
//	           and, for ReadScan, red green blue, texcoord and texnumber
//	tristrips  vertex_indices, with −1 between strips
//
// Other properties and elements are skipped. So are, with a warning, lines of the
// header that have no keyword, and surplus numbers at the end of a line of text.
//
// # Approximated
//
// A quad becomes two triangles, where pbrt-v4 makes a bilinear patch; the two
// differ only if it is not flat. Attributes that are not finite become zero, and
// faces of fewer than three corners are left out.
//
// # Limits
//
// A face may have 10,000 corners, an element 2³¹ − 1 items, and a header 1 MiB.
// A file with no faces, or with more or fewer items than its header declares, is
// an error. Errors give the line of a text file, or the byte offset in a binary one.
package ply

import (
	"bytes"
	"regexp"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// File is the content of a PLY file.
type File struct {
	// Mesh has all that the vertices have. Its colours are in the file's own encoding.
	Mesh       model.Mesh
	Remainders survey.Remainders // of the positions

	// Textures names the images of a scan. If faces choose among them, TextureOf has each vertex's choice.
	Textures  []string
	TextureOf []int32

	Comments []string
	Warnings []source.Warning
}

// Read returns what is in data, which is the content of the named file. As
// in pbrt, faces have nothing but corners. Colours that are floats run from 0 to 1.
func Read(name string, data []byte) (*File, error) { return read(name, data, false) }

// ReadScan is like Read, but takes colours and texture coordinates from the faces too,
// which then share no vertices. Colours that are floats may run up to 255.
func ReadScan(name string, data []byte) (*File, error) { return read(name, data, true) }

var binaryFormat = regexp.MustCompile(`\n\s*format\s+binary`)

func read(name string, data []byte, isScan bool) (*File, error) {
	start, _, _ := bytes.Cut(data[:min(len(data), maxHeader)], []byte(endHeader))
	if !binaryFormat.Match(start) {
		var err error
		if data, err = source.DecodeText(name, data); err != nil {
			return nil, err
		}
	}
	h, err := parseHeader(name, data)
	if err != nil {
		return nil, err
	}
	r := reader{
		cursor: cursor{name: name, data: data, offset: h.size, format: h.format},
		File:   &File{Comments: h.comments, Textures: h.textures(), Warnings: h.warnings}, vertices: h.vertices, isScan: isScan,
	}
	r.lined = h.format == ascii && countLines(data[h.size:]) == h.items()
	if isScan {
		r.painted = newPaintedFaces(h)
	}
	for i := range h.elements {
		if r.element(&h.elements[i]); r.err != nil {
			return nil, r.err
		}
	}
	if r.expectEnd(); r.err != nil {
		return nil, r.err
	}
	if r.painted != nil {
		r.separateCorners()
	}
	r.cutPolygons()
	if r.surplus > 0 {
		r.Warnings = append(r.Warnings, r.surplusWarning())
	}
	return r.File, nil
}
