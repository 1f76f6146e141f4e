package pbrt

import (
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/system/recent"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// assets finds the files that a scene names, and loads each once. It is safe for concurrent use.
type assets struct {
	files   *source.Files
	dir     string // of the main file
	meshes  source.Cache[*plyFile]
	models  source.Cache[*modelFile]
	spectra source.Cache[*spectrum.Table]
	lumas   source.Cache[*imageio.Image]

	luminaires source.Cache[*luminaire]

	shared *Meshes // with other frames, or nil
}

// Meshes keeps PLY files, by their content, for the frames of an animation.
type Meshes = recent.Cache[source.Digest, *plyFile]

func newAssets(files *source.Files, path string) *assets {
	return &assets{files: files, dir: filepath.Dir(path)}
}

// resolve finds a file that is named at pos. As in pbrt, names are relative to
// the main file. Failing that, they are relative to the file that has them.
func (a *assets) resolve(pos source.Pos, name string) (string, error) {
	path, err := a.files.Resolve(a.dir, name)
	if dir := filepath.Dir(pos.File); dir != a.dir && errors.Is(err, fs.ErrNotExist) {
		if beside, err := a.files.Resolve(dir, name); err == nil {
			return beside, nil
		}
	}
	return path, err
}

func (a *assets) mesh(path string) (*plyFile, error) {
	return a.meshes.Get(path, func() (*plyFile, error) {
		return source.Decode(a.files, path, a.shared, func(data []byte) (*plyFile, error) {
			f, err := ply.Read(path, data)
			if err != nil {
				return nil, err
			}
			return newPLYFile(f), nil
		})
	})
}

func (a *assets) spectrum(path string) (*spectrum.Table, error) {
	return a.spectra.Get(path, func() (*spectrum.Table, error) {
		text, err := a.files.ReadText(path)
		if err != nil {
			return nil, err
		}
		return parseSpectrum(path, text)
	})
}

// luma returns the luminance of an image's stored values, before any decoding. That is what pbrt-v3 makes a float texture of.
func (a *assets) luma(path string) (*imageio.Image, error) {
	return a.lumas.Get(path, func() (*imageio.Image, error) {
		image, err := a.files.Image(path)
		if err != nil || image.Channels < 3 {
			return image, err
		}
		stored := undecoded(image).Floats
		luma := &imageio.Image{Width: image.Width, Height: image.Height, Channels: 1, Encoded: image.Encoded, Floats: make([]float32, len(stored)/3)}
		for i := range luma.Floats {
			luma.Floats[i] = rgb(stored[3*i:]).Luminance()
		}
		return luma, nil
	})
}

// load returns what read makes of the file that p names, or nil after an error.
func load[T any](e *element, p *param, read func(path string) (*T, error)) *T {
	var asset *T
	path, err := e.assets.resolve(p.pos, p.strings[0])
	if err == nil {
		asset, err = read(path)
	}
	if err != nil {
		e.fail(p.pos, "%w", err)
		return nil
	}
	return asset
}

// preload starts to load the meshes and images that the files name, in order,
// on all cores. Their errors wait for whoever asks for the asset, so they come
// in the order of the scene.
//
// The returned function waits for the work to end. Unless told to abandon it,
// that includes files that nothing asked for: each file read is part of the
// scene's fingerprint, which must not depend on timing.
func (a *assets) preload(files []*file) (finish func(abandon bool)) {
	var (
		abandoned atomic.Bool
		workers   sync.WaitGroup
	)
	jobs := make(chan func())
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for job := range jobs {
				job()
			}
		})
	}
	workers.Go(func() {
		defer close(jobs)
		for _, f := range files {
			for i := 0; i < len(f.statements) && !abandoned.Load(); i++ {
				a.queue(jobs, f.statements[i])
			}
		}
	})
	return func(abandon bool) {
		abandoned.Store(abandon)
		workers.Wait()
	}
}

// queue sends a job for each mesh, model or image that s names.
func (a *assets) queue(jobs chan<- func(), s *statement) {
	for i := range s.params {
		switch p := &s.params[i]; {
		case s.namesMesh(p):
			jobs <- warm(a, p, a.mesh)
		case s.namesModel(p):
			jobs <- warm(a, p, a.model)
		case s.namesImage(p):
			jobs <- warm(a, p, a.files.Image)
		}
	}
}

func (p *param) isOneString() bool { return p.typ == typeString && len(p.strings) == 1 }

// namesMesh reports whether p, a parameter of s, is the name of a PLY file.
func (s *statement) namesMesh(p *param) bool {
	return p.isOneString() && p.name == "filename" && s.kind() == "plymesh"
}

// namesImage is like namesMesh, for a picture.
func (s *statement) namesImage(p *param) bool {
	takesImage := slices.Contains([]string{"imagemap", "infinite", "diffuse", "goniometric", "projection"}, s.kind())
	return p.isOneString() && (p.name == "normalmap" || takesImage && (p.name == "filename" || p.name == "mapname"))
}

// warm returns a job that reads the file that p names into its cache.
func warm[T any](a *assets, p *param, read func(path string) (T, error)) func() {
	return func() {
		if path, err := a.resolve(p.pos, p.strings[0]); err == nil {
			_, _ = read(path)
		}
	}
}
