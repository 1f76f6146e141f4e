// Package catalogue finds a scene by what the user called it: a file, or the
// name of a built-in scene.
package catalogue

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

const extension = ".pbrt"

// Entry is a built-in scene.
type Entry struct{ Name, Description string }

// BuiltIn lists the built-in scenes, in order of name.
func BuiltIn() []Entry {
	files, _ := fs.Glob(scenes.FS, "*"+extension)
	entries := make([]Entry, len(files))
	for i, file := range files {
		text, _ := scenes.FS.ReadFile(file)
		first, _, _ := strings.Cut(string(text), "\n")
		entries[i] = Entry{strings.TrimSuffix(file, extension), strings.TrimSpace(strings.TrimPrefix(first, "#"))}
	}
	return entries
}

// Load returns the scene in a file or, if there is no such file, the built-in scene of that name.
// The options' OnRead is told only of the operating system's files.
func Load(name string, o scene.Options) (*scene.Scene, error) {
	switch builtIn, err := find(name); {
	case err != nil:
		return nil, err
	case builtIn:
		return forBuiltIn(o).LoadFS(scenes.FS, name+extension)
	}
	return o.Load(name)
}

// LoadShot is like Load, for the frames of an animation.
func LoadShot(name string, o scene.ShotOptions) (*scene.Shot, error) {
	switch builtIn, err := find(name); {
	case err != nil:
		return nil, err
	case builtIn:
		o.Options = forBuiltIn(o.Options)
		return o.LoadFS(scenes.FS, name+extension)
	}
	return o.Load(name)
}

// find reports whether a name stands for a built-in scene, and not for a file.
func find(name string) (builtIn bool, err error) {
	info, err := os.Stat(name)
	if err == nil && !info.IsDir() {
		return false, nil
	}
	var names []string
	for _, entry := range BuiltIn() {
		if entry.Name == name {
			return true, nil
		}
		names = append(names, entry.Name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return false, fmt.Errorf("%s: no such file, and no built-in scene of that name (%s)", name, strings.Join(names, ", "))
	}
	return false, nil // loading it gives an account of what is wrong
}

func forBuiltIn(o scene.Options) scene.Options {
	if onRead := o.OnRead; onRead != nil {
		o.OnRead = func(path string, bytes int) {
			if path == o.Sky.Image {
				onRead(path, bytes)
			}
		}
	}
	return o
}

// Title returns a short name for a scene, fit for naming its picture.
func Title(name string) string {
	base := strings.TrimSuffix(filepath.Base(name), ".gz")
	if title := strings.TrimSuffix(base, filepath.Ext(base)); title != "" {
		return title
	}
	return "picture"
}
