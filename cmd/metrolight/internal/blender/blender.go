// Package blender turns .blend files into pbrt scenes, by running Blender with the Python
// in the folder addon. It also packs the rest of that Python as Blender's extension.
package blender

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// The files of an export, besides its assets.
const (
	SceneFile    = "scene.pbrt"
	manifestFile = "export.json"
)

// Settings choose what is exported of a file. The zero value is what Blender would render.
type Settings struct {
	Scene, ViewLayer string
	Camera           string // a name, or a number from one
	Frame            *int
	Width, Height    int // with a width alone, the film keeps its shape

	// Session is set for a copy that the add-on has saved. It is the folder that has what the copy lacks.
	Session string
}

// arguments returns those of the script.
func (s *Settings) arguments() (words []string) {
	add := func(name, value string, isSet bool) {
		if isSet {
			words = append(words, "--"+name+"="+value)
		}
	}
	add("scene", s.Scene, s.Scene != "")
	add("view-layer", s.ViewLayer, s.ViewLayer != "")
	add("camera", s.Camera, s.Camera != "")
	add("width", strconv.Itoa(s.Width), s.Width != 0)
	add("height", strconv.Itoa(s.Height), s.Height != 0)
	add("session", s.Session, s.Session != "")
	if s.Frame != nil {
		add("frame", strconv.Itoa(*s.Frame), true)
	}
	return words
}

// Export is a scene in a folder, which is sure to stay there until Close.
type Export struct {
	Folder string `json:"-"`

	Warnings    []string `json:"warnings"`
	Sources     []string `json:"sources"` // the files that the .blend file names, whether they exist or not
	Cameras     []string `json:"cameras"`
	Transparent bool     `json:"transparent"` // whether the film is

	// The frames that Blender would render as the animation.
	FirstFrame int `json:"first_frame"`
	LastFrame  int `json:"last_frame"`
	FrameStep  int `json:"frame_step"`

	release func()
}

// Scene returns the path of the pbrt file.
func (e *Export) Scene() string { return filepath.Join(e.Folder, SceneFile) }

// Close lets the folder be replaced or removed.
func (e *Export) Close() { e.release() }

func readExport(folder string) (*Export, error) {
	e := &Export{Folder: folder}
	return e, readJSON(filepath.Join(folder, manifestFile), e)
}

func readJSON[T any](path string, into *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

// Exporter exports files.
type Exporter struct {
	// Program is Blender. If it is empty, Blender is looked for.
	Program string

	// Cache is the folder that keeps exports. If it is empty or cannot be written, none is kept.
	Cache string

	// Scratch is where an export that is not kept is made. The default is the system's temporary folder.
	Scratch string
}

// Export returns the scene of a .blend file, from the cache if nothing that it was made from has changed.
func (x *Exporter) Export(ctx context.Context, path string, s Settings) (*Export, error) {
	j, err := newJob(x.Program, path, s)
	var e *Export
	switch {
	case err != nil:
	case x.Cache != "" && isWritable(x.Cache):
		if e, err = (cache{x.Cache, cacheLimit}).export(ctx, j); !errors.Is(err, errNotStarted) {
			break
		}
		fallthrough // a Blender in a container may not see the cache
	default:
		e, err = x.exportOnce(ctx, j)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return e, nil
}

func (x *Exporter) exportOnce(ctx context.Context, j *job) (*Export, error) {
	folder, err := os.MkdirTemp(x.Scratch, "metrolight-")
	if err != nil {
		return nil, err
	}
	e, err := j.run(ctx, folder)
	if err != nil {
		os.RemoveAll(folder)
		return nil, err
	}
	e.release = func() { os.RemoveAll(folder) }
	return e, nil
}
