package blender

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// listFile has the stamps of the files that CopyTo wrote, so that the next copy knows which are not the user's.
const listFile = ".metrolight-export.json"

// CopyTo puts the scene and its assets in a folder, in the place of any earlier copy.
// It neither replaces nor removes a file that was made or edited by anything else.
func (e *Export) CopyTo(folder string) error {
	var earlier map[string]string
	_ = readJSON(filepath.Join(folder, listFile), &earlier) // with no list, no file is ours

	files := map[string]string{}
	for name := range sizes(e.Folder) {
		if name != manifestFile {
			files[name] = digest(filepath.Join(e.Folder, name))
		}
	}
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		switch target := filepath.Join(folder, name); digest(target) {
		case files[name]:
		case missing, earlier[name]:
			changed = append(changed, name)
		default:
			return fmt.Errorf("%s is not as an export left it, so it is not replaced: remove it, or choose another folder", target)
		}
	}
	for _, name := range changed { // in order of name, the scene comes after its assets
		if err := copyFile(filepath.Join(folder, name), filepath.Join(e.Folder, name)); err != nil {
			return err
		}
	}
	for name, was := range earlier {
		if target := filepath.Join(folder, name); files[name] == "" && filepath.IsLocal(name) && digest(target) == was {
			os.Remove(target)
		}
	}
	return atomicfile.Write(filepath.Join(folder, listFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(files) })
}

// AddTo puts the scene at a path, and its assets beside it, and removes nothing. Assets are named
// by their content, so the frames of an animation that go to one folder share those that do not change.
func (e *Export) AddTo(path string) error {
	for name, size := range sizes(e.Folder) {
		target := filepath.Join(filepath.Dir(path), name)
		if info, err := os.Stat(target); name == manifestFile || name == SceneFile || err == nil && info.Size() == size {
			continue
		}
		if err := copyFile(target, filepath.Join(e.Folder, name)); err != nil {
			return err
		}
	}
	return copyFile(path, e.Scene())
}

func copyFile(to, from string) error {
	return atomicfile.Write(to, func(w io.Writer) error { return copyInto(w, from) })
}

func copyInto(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}
