package blender

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func TestBlenderIsFoundWherePeoplePutIt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("programs have other names there")
	}
	home := t.TempDir()
	place := func(name string) string {
		path := filepath.Join(home, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, nil, 0o777) != nil {
			t.Fatal("cannot write ", path)
		}
		return path
	}
	older, newer := place("blender-4.2.1-linux-x64/blender"), place("blender-4.5.0-linux-x64/blender")
	bundled := place("Applications/Blender.app/Contents/MacOS/Blender")
	if got := installed(usualPlaces("linux", home)); !slices.Contains(got, newer) || slices.Index(got, older) < slices.Index(got, newer) {
		t.Errorf("found %q", got)
	}
	if got := installed(usualPlaces("darwin", home)); !slices.Contains(got, bundled) {
		t.Errorf("found %q", got)
	}
	for named, want := range map[string]string{older: older, filepath.Dir(newer): newer, home + "/Applications/Blender.app": bundled} {
		if got, err := find(named); !slices.Equal(got, []string{want}) {
			t.Errorf("%s gives %q and %v", named, got, err)
		}
	}
	if got, err := find(home); err == nil {
		t.Errorf("a folder with no Blender gives %q", got)
	}
}
