package meshfile

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// addTextures cuts the one shape of a scene into one for each image that the faces of a scan use.
// Each is named after its image. Faces whose image cannot be had keep the material that they have.
func addTextures(s *model.Scene, f *ply.File, files *source.Files, file source.Pos, log *source.Log) error {
	whole := s.Shapes[0]
	if len(f.Textures) == 0 {
		return nil
	}
	if whole.Mesh.UVs == nil {
		log.Warnf(file, "it names the texture %.80q, but has no texture coordinates", f.Textures[0])
		return nil
	}
	s.Shapes, s.Revision = nil, 2
	parts := splitByTexture(whole.Mesh, f.TextureOf)
	for _, number := range slices.Sorted(maps.Keys(parts)) {
		shape := whole
		switch shape.Mesh = parts[number]; {
		case number < 0:
		case int(number) >= len(f.Textures):
			return file.Errorf("a face has the texnumber %d, and the header's last TextureFile has the number %d", number, len(f.Textures)-1)
		default:
			shape.MaterialName = f.Textures[number]
			pixels, err := readImage(files, file, shape.MaterialName, log)
			if err != nil {
				return err
			}
			if pixels != nil {
				shape.Material = matt(studio.ColorInput{Colour: studio.Grey(1), Image: new(texture.NewImage(pixels))}.Albedo())
			}
		}
		s.Shapes = append(s.Shapes, shape)
	}
	return nil
}

// splitByTexture takes the texture of each vertex, or nil if all have the first. Faces that have one share no vertices.
func splitByTexture(m *model.Mesh, textureOf []int32) map[int32]*model.Mesh {
	if textureOf == nil {
		return map[int32]*model.Mesh{0: m}
	}
	corners, parts := map[int32][]uint32{}, map[int32]*model.Mesh{}
	for _, vertex := range m.Indices {
		corners[textureOf[vertex]] = append(corners[textureOf[vertex]], vertex)
	}
	for number, vertices := range corners {
		part := m.WithVertices(vertices)
		for i := range vertices {
			vertices[i] = uint32(i)
		}
		part.Indices, parts[number] = vertices, part
	}
	return parts
}

// readImage gives a warning, and no image, if the file is missing or past reading.
func readImage(files *source.Files, file source.Pos, name string, log *source.Log) (pixels *imageio.Image, err error) {
	path, err := files.ResolveOrBeside(file, name, log)
	if err == nil {
		pixels, err = files.Image(path)
	}
	switch {
	case err == nil:
		return pixels, nil
	case errors.Is(err, fs.ErrNotExist) || imageio.IsUnreadable(err):
		log.Warnf(file, "texture %v, so it is left out", err)
		return nil, nil
	}
	return nil, file.Errorf("texture %w", err)
}
