// Package scene reads scene files: pbrt-v4 and pbrt-v3, glTF 2.0, OBJ with MTL, PLY and STL.
//
// A file that cannot be understood gives an error that names the file, the line
// and the cause. One that asks for something unsupported loads, with a stand-in
// and a warning. Package render makes pictures of the result.
package scene

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"slices"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene/internal/models"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/stage"
)

// Scene is a scene that is ready to render. It is immutable, so any number of
// renders may share it.
type Scene world.Handle

// Load reads the scene in a file, and the files that it names. The extensions .gltf,
// .glb, .obj, .ply and .stl, before any .gz, pick those formats. All else is pbrt.
func Load(path string) (*Scene, error) { return Options{}.Load(path) }

// LoadFS is like Load, for a file in fsys.
func LoadFS(fsys fs.FS, name string) (*Scene, error) { return Options{}.LoadFS(fsys, name) }

// Load is like the function [Load], with options.
func (o Options) Load(path string) (*Scene, error) { return o.load(source.OS(), path) }

// LoadFS is like the function [LoadFS], with options.
func (o Options) LoadFS(fsys fs.FS, name string) (*Scene, error) {
	return o.load(source.FS(fsys), name)
}

func (o Options) load(files *source.Files, path string) (*Scene, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	p, skyFiles := pose{path: path, files: o.watched(files)}, o.watched(source.OS())
	var err error
	if p.Scene, p.warnings, err = o.read(files, path); err != nil {
		return nil, err
	}
	staged, err := stage.Build(p.Scene, path, o.staging(path, skyFiles))
	if err != nil {
		return nil, err
	}
	return newScene(p, skyFiles, staged), nil
}

// pose is a scene, or a frame of a shot, as its reader gives it.
type pose struct {
	*model.Scene
	path     string
	files    *source.Files
	warnings []source.Warning
}

// watched returns files, which now tell the caller what is looked for in them.
func (o Options) watched(files *source.Files) *source.Files {
	files.OnRead, files.OnMissing = o.OnRead, o.OnMissing
	return files
}

func (o Options) staging(path string, skyFiles *source.Files) stage.Options {
	return stage.Options{
		Camera: o.Camera, Sky: stage.Sky(o.Sky), Sun: (*stage.Sun)(o.Sun), NoSun: o.NoSun, SunSize: o.SunSize,
		Ground: o.Ground, Up: o.up(), IsModel: models.Has(path), Files: skyFiles,
	}
}

func newScene(from pose, skyFiles *source.Files, staged *stage.Result) *Scene {
	p := world.Provenance{
		Files: from.files.Fingerprint(from.path), Revision: from.Revision,
		Staging: staged.Staging, Cameras: staged.Cameras, Lighting: staged.Lighting,
	}
	for _, warning := range slices.Concat(from.warnings, from.files.Warnings(), skyFiles.Warnings(), staged.Warnings) {
		p.Warnings = append(p.Warnings, warning.String())
	}
	return (*Scene)(world.NewHandle(staged.World, p))
}

func (s *Scene) origin() *world.Provenance { return (*world.Handle)(s).Provenance() }

// Warnings returns what was left out, approximated or added, each as
// "file:line:column: message", without the line or column where that is unknown.
func (s *Scene) Warnings() []string { return slices.Clone(s.origin().Warnings) }

// Cameras returns the names that [Options.Camera] can take. A file that names no cameras has none.
func (s *Scene) Cameras() []string { return slices.Clone(s.origin().Cameras) }

// Fingerprint returns a digest of the content of the scene's file, of every file that it
// names, and of the Options. It stays the same when the files move together, or the first
// is renamed. It changes with a release that gives the same files another look.
func (s *Scene) Fingerprint() [32]byte {
	p := s.origin()
	if p.Revision == 0 && p.Staging == "" {
		return p.Files
	}
	return sha256.Sum256(fmt.Appendf(nil, "%x %d %s", p.Files, p.Revision, p.Staging))
}

// Summary says what is in a scene. The shapes of an instanced object count once.
type Summary struct {
	Width, Height int // of the film, in pixels
	MaxDepth      int

	Triangles, Quadrics, Instances int
	Lights                         int // each emitting triangle is one
	Materials, Media               int
	Curves                         int

	// Lighting says in words what lights the scene. A model whose own lights leave
	// most of it dark is given a sky, unless [Options.Sky] chooses otherwise.
	Lighting string
}

// Summary returns what is in the scene.
func (s *Scene) Summary() Summary {
	w := (*world.Handle)(s).World()
	return Summary{
		Width: w.Film.Width, Height: w.Film.Height, MaxDepth: w.MaxDepth,
		Triangles: w.Census.Triangles, Quadrics: w.Census.Quadrics, Instances: w.Census.Instances, Curves: w.Census.Curves,
		Lights: w.Lights.Len(), Materials: w.Census.Materials, Media: w.Census.Media,
		Lighting: s.origin().Lighting,
	}
}
