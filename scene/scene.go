// Package scene reads scene files: pbrt-v4 and pbrt-v3, OBJ with MTL, and glTF 2.0.
//
// A file that cannot be understood gives an error that names the file, the line
// and the cause. One that asks for something unsupported loads, with a stand-in
// and a warning. Package render makes pictures of the result.
package scene

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene/internal/gltf"
	"github.com/metrolight/metrolight/scene/internal/obj"
	"github.com/metrolight/metrolight/scene/internal/pbrt"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// Scene is a scene that is ready to render. It is immutable, so any number of
// renders may share it.
type Scene world.Handle

// Load reads the scene in a file, and the files that it names. The extensions
// .obj, .gltf and .glb, before any .gz, pick those formats, and .ply is refused,
// since a PLY mesh is read only as part of a pbrt scene. All else is pbrt.
func Load(path string) (*Scene, error) { return load(source.OS(), path) }

// LoadFS is like Load, for a file in fsys.
func LoadFS(fsys fs.FS, name string) (*Scene, error) { return load(source.FS(fsys), name) }

func load(files *source.Files, path string) (*Scene, error) {
	description, warnings, err := read(files, path)
	if err != nil {
		return nil, err
	}
	w, err := world.Build(description)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	messages := make([]string, len(warnings))
	for i, warning := range warnings {
		messages[i] = warning.String()
	}
	return (*Scene)(world.NewHandle(w, messages, files.Fingerprint(path))), nil
}

func read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) {
	case ".obj":
		return obj.Read(files, path)
	case ".gltf", ".glb":
		return gltf.Read(files, path)
	case ".ply":
		return nil, nil, fmt.Errorf(`%s: a PLY file is a mesh, not a scene; name it in a pbrt scene, with Shape "plymesh"`, path)
	}
	return pbrt.Read(files, path)
}

// Warnings returns what was left out or approximated, each as
// "file:line:column: message", without the line or column where that is unknown.
func (s *Scene) Warnings() []string { return slices.Clone((*world.Handle)(s).Warnings()) }

// Fingerprint returns a digest of the content of the scene's file, and of every file
// that it names. It stays the same when the files move together, or the first is renamed.
func (s *Scene) Fingerprint() [32]byte { return (*world.Handle)(s).Fingerprint() }

// Summary says what is in a scene. The shapes of an instanced object count once.
type Summary struct {
	Width, Height int // of the film, in pixels
	MaxDepth      int

	Triangles, Quadrics, Instances int
	Lights                         int // each emitting triangle is one
	Materials, Media               int
}

// Summary returns what is in the scene.
func (s *Scene) Summary() Summary {
	w := (*world.Handle)(s).World()
	return Summary{
		Width: w.Film.Width, Height: w.Film.Height, MaxDepth: w.MaxDepth,
		Triangles: w.Census.Triangles, Quadrics: w.Census.Quadrics, Instances: w.Census.Instances,
		Lights: w.Lights.Len(), Materials: w.Census.Materials, Media: w.Census.Media,
	}
}
