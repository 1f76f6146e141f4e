// Package ply reads triangle meshes in the Stanford polygon format.
//
// # Supported
//
// Files may be ASCII, in any encoding that package source knows, or binary in
// either byte order. Properties may have any scalar type and any order, and so
// may the elements.
//
//	vertex     x y z; nx ny nz; u v, s t, texture_u texture_v or texture_s texture_t
//	face       vertex_indices or vertex_index: triangles, quads and larger faces, concave or not
//	tristrips  vertex_indices, with −1 between strips
//
// Other properties and elements are skipped, as they are by pbrt: among them
// vertex colours, and texture coordinates that are given by face.
//
// # Approximated
//
// A quad becomes two triangles, where pbrt-v4 makes a bilinear patch; the two
// differ only if it is not flat. Doubles are rounded to single precision.
// Normals and texture coordinates that are not finite become zero, and faces of
// fewer than three corners are left out.
//
// # Limits
//
// A face may have 10,000 corners, an element 2³¹ − 1 items, and a header 1 MiB.
// A file with no faces, or with more or less data than its header declares, is
// an error. Errors give the line of a text file, or the byte offset in a binary one.
package ply

import (
	"bytes"
	"regexp"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

var binaryFormat = regexp.MustCompile(`\n\s*format\s+binary`)

// Read returns the mesh in data, which is the content of the named file.
func Read(name string, data []byte) (*model.Mesh, error) {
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
	r := reader{cursor: cursor{name: name, data: data, offset: h.size, format: h.format}, vertices: h.vertices}
	for i := range h.elements {
		if r.element(&h.elements[i]); r.err != nil {
			return nil, r.err
		}
	}
	if r.expectEnd(); r.err != nil {
		return nil, r.err
	}
	r.cutPolygons()
	mesh := r.mesh // a copy, so as not to keep the file's data alive
	return &mesh, nil
}
