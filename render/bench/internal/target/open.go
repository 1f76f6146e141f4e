package target

import (
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/scene"
)

// LongerSide is the most pixels along a target's picture, unless a size is asked for.
const LongerSide = 160

// Opener finds targets by name.
type Opener struct {
	LoadScene func(name string) (*scene.Scene, error)

	Size      image.Point // of each scene's film; zero to choose
	Threads   int         // for scenes; zero for all cores
	Reference string      // a picture of the only scene; empty to render one

	Cache   string       // the folder for rendered references, if any
	Version string       // of the renderer, whose references no other version uses
	Log     func(string) // is told of anything that takes long, or fails harmlessly
}

var pictureExtensions = []string{".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".tga", ".exr", ".pfm", ".hdr", ".pic", ".rgbe"}

// Source is a target to open: a scene or a function of the caller's, or else the name
// of a file, of a built-in function or of a built-in scene.
type Source struct {
	Name   string
	Scene  *scene.Scene
	Custom *Custom
}

// Open returns some targets, each once.
func (o *Opener) Open(ctx context.Context, sources []Source) ([]Target, error) {
	var targets []Target
	var scenes []*sceneTarget
	for i, source := range sources {
		if slices.Contains(sources[:i], source) {
			continue
		}
		if slices.ContainsFunc(sources[:i], func(s Source) bool { return s.Name == source.Name }) {
			return nil, fmt.Errorf("the name %q is given to two targets", source.Name)
		}
		t, err := o.openSource(source)
		if err != nil {
			return nil, err
		}
		if s, ok := t.(*sceneTarget); ok {
			scenes = append(scenes, s)
		}
		targets = append(targets, t)
	}
	if o.Reference != "" && len(scenes) != 1 {
		return nil, fmt.Errorf("a reference file needs exactly one scene among the targets, and there are %d", len(scenes))
	}
	for _, s := range scenes {
		if err := s.prepare(ctx); err != nil {
			return nil, err
		}
	}
	return targets, nil
}

func (o *Opener) openSource(s Source) (Target, error) {
	switch {
	case s.Name == "":
		return nil, errors.New("a target has no name")
	case s.Scene != nil && s.Custom != nil:
		return nil, fmt.Errorf("%s: a target is a scene or a function, not both", s.Name)
	case s.Scene != nil:
		return o.newScene(s.Name, s.Scene), nil
	case s.Custom != nil:
		return s.Custom.open(s.Name)
	}
	return o.open(s.Name)
}

func (o *Opener) newScene(name string, s *scene.Scene) Target {
	return &sceneTarget{Opener: o, name: name, scene: s, size: o.filmSize(s)}
}

func (o *Opener) open(name string) (Target, error) {
	if slices.Contains(pictureExtensions, strings.ToLower(filepath.Ext(name))) {
		return openDensity(name)
	}
	info, err := os.Stat(name)
	isFile, isMissing := err == nil && !info.IsDir(), errors.Is(err, os.ErrNotExist)
	if i := slices.Index(Functions(), name); i >= 0 && !isFile {
		return functions[i], nil
	}
	s, err := o.LoadScene(name)
	switch {
	case err == nil:
		return o.newScene(name, s), nil
	case isMissing:
		return nil, fmt.Errorf("%w; the functions are %s", err, strings.Join(Functions(), ", "))
	}
	return nil, err
}
