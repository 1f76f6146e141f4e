package gltf

import (
	"errors"

	"github.com/metrolight/metrolight/scene/internal/draco"
	"github.com/metrolight/metrolight/scene/internal/meshopt"
)

// Compressed views may overlap, so what they expand to in all is limited by the size of the buffers.
const (
	maxExpansion   = 1024
	spareExpansion = 1 << 28 // bytes
)

// meshoptView returns the content of a bufferView that meshopt has compressed.
func (r *reader) meshoptView(c *meshoptCompression) ([]byte, error) {
	return r.meshoptViews.get(c, func() ([]byte, error) {
		data, err := r.slice(c.span)
		if err == nil {
			data, err = meshopt.Decode(data, c.Layout)
		}
		if err != nil {
			return nil, err
		}
		return data, r.expand(len(data), len(data))
	})
}

// dracoMesh returns the mesh that Draco has compressed into a bufferView.
func (r *reader) dracoMesh(bufferView int) (*draco.Mesh, error) {
	return r.dracoMeshes.get(bufferView, func() (*draco.Mesh, error) {
		v, err := r.view(bufferView)
		if err != nil {
			return nil, err
		}
		mesh, err := draco.Decode(v.data)
		if err != nil {
			return nil, err
		}
		numbers := len(mesh.Indices)
		for _, a := range mesh.Attributes {
			numbers += len(a.Values)
		}
		return mesh, r.expand(4*numbers, numbers)
	})
}

// expand accounts for decompressed data, and lets accessors read its numbers twice over.
func (r *reader) expand(bytes, numbers int) error {
	if r.expansion -= int64(bytes); r.expansion < 0 {
		return errors.New("the compressed data expands to far more than the file's size can account for")
	}
	r.budget += 2 * int64(numbers)
	return nil
}
