// Package models reads the formats that hold objects and not whole scenes: glTF, OBJ, PLY and STL.
// A model is either shown by itself, or placed in a pbrt scene as a part of it.
package models

import (
	"cmp"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/gltf"
	"github.com/metrolight/metrolight/scene/internal/meshfile"
	"github.com/metrolight/metrolight/scene/internal/obj"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

type reader func(files *source.Files, path string) (*model.Scene, []source.Warning, error)

// format has the reader of a model that is shown by itself, and that of one whose materials may be replaced.
type format struct{ alone, part reader }

// formats is by extension.
var formats = map[string]format{
	".gltf": {gltf.Read, gltf.ReadAllAttributes},
	".glb":  {gltf.Read, gltf.ReadAllAttributes},
	".obj":  {obj.Read, obj.Read},
	".ply":  {meshfile.ReadPLY, meshfile.ReadPLY},
	".stl":  {meshfile.ReadSTL, meshfile.ReadSTL},
}

// leastRevision is the least model.Scene.Revision of a model. The first release had other
// materials for OBJ and glTF, and let any glowing surface remove the sky.
const leastRevision = 1

// Extension returns the extension of a path in lower case, before any .gz.
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// Has reports whether a path has the extension of a model.
func Has(path string) bool { return formats[Extension(path)].alone != nil }

// Read returns a model, for which Has must hold, as a scene with a camera. It is turned so that y takes the
// place of the axis up or, if that is zero, of the file's own vertical, which the scene's Up goes on naming.
func Read(files *source.Files, path string, up geom.Vec) (*model.Scene, []source.Warning, error) {
	s, warnings, err := ReadUnframed(files, path, up)
	if err != nil {
		return nil, nil, err
	}
	if hasCoarseMesh(s) {
		s.Revision = max(s.Revision, 2)
	}
	log := source.Log{Warnings: warnings}
	if err := studio.Frame(s, source.Pos{File: path}, &log); err != nil {
		return nil, nil, err
	}
	return s, log.Warnings, nil
}

// ReadUnframed is like Read, but gives no camera to a model that has none.
func ReadUnframed(files *source.Files, path string, up geom.Vec) (*model.Scene, []source.Warning, error) {
	s, warnings, err := formats[Extension(path)].alone(files, path)
	if err == nil {
		present(s, path, up)
	}
	return s, warnings, err
}

// present makes what a reader has read fit to be shown by itself.
func present(s *model.Scene, path string, up geom.Vec) {
	nameAfterFile(s, path)
	s.Up = cmp.Or(s.Up, geom.Vec{Y: 1})
	standUp(s, cmp.Or(up, s.Up))
	s.Revision, s.SmoothTerminator = max(s.Revision, leastRevision), true
}

// ReadPart returns a model in the coordinates of its file, with all that another material might need of its meshes.
func ReadPart(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	file := source.Pos{File: path}
	if !Has(path) {
		return nil, nil, file.Errorf("the name of a model must end in one of %s", strings.Join(slices.Sorted(maps.Keys(formats)), ", "))
	}
	s, warnings, err := formats[Extension(path)].part(files, path)
	if err != nil {
		return nil, nil, err
	}
	if len(s.Shapes)+len(s.Instances)+len(s.Lights) == 0 {
		return nil, nil, file.Errorf("there are no triangles to render")
	}
	nameAfterFile(s, path)
	return s, warnings, nil
}

// nameAfterFile gives the shapes that have no name that of their file, without its extensions.
func nameAfterFile(s *model.Scene, path string) {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	for i := range s.Shapes {
		if shape := &s.Shapes[i]; shape.Name == "" && len(shape.Mesh.Objects) == 0 {
			shape.Name = strings.TrimSuffix(name, filepath.Ext(name))
		}
	}
}

// Shapes yields each shape of a model once, whether it is in an object or not.
func Shapes(s *model.Scene) iter.Seq[*model.Shape] {
	return func(yield func(*model.Shape) bool) {
		groups, seen := [][]model.Shape{s.Shapes}, map[*model.Object]bool{}
		for _, in := range s.Instances {
			if !seen[in.Object] {
				groups, seen[in.Object] = append(groups, in.Object.Shapes), true
			}
		}
		for _, shapes := range groups {
			for i := range shapes {
				if !yield(&shapes[i]) {
					return
				}
			}
		}
	}
}

// hasCoarseMesh reports whether some normal leans so far from its triangle's that a smooth
// terminator can be told from the notched one of earlier releases.
func hasCoarseMesh(s *model.Scene) bool {
	const cosine = 0.99 // of 8°
	for shape := range Shapes(s) {
		m := shape.Mesh
		for i := 0; len(m.Normals) > 0 && i < len(m.Indices); i += 3 {
			corners := m.Indices[i : i+3]
			a := m.Positions[corners[0]]
			face := m.Positions[corners[1]].Sub(a).Cross(m.Positions[corners[2]].Sub(a)).Unit()
			if slices.ContainsFunc(corners, func(v uint32) bool { return geom.Abs(m.Normals[v].Unit().Dot(face)) < cosine }) {
				return true
			}
		}
	}
	return false
}
