package scenes_test

import (
	"io/fs"
	"regexp"
	"testing"

	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

func TestEverySceneIsDescribedAndLoadsCleanly(t *testing.T) {
	names, err := fs.Glob(scenes.FS, "*.pbrt")
	if err != nil || len(names) == 0 {
		t.Fatalf("found no scenes: %v", err)
	}
	description := regexp.MustCompile(`^# \S.*\n`)
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			text, err := fs.ReadFile(scenes.FS, name)
			if err != nil {
				t.Fatal(err)
			}
			if !description.Match(text) {
				t.Error(`the first line is not "# description"`)
			}
			s, err := scene.LoadFS(scenes.FS, name)
			if err != nil {
				t.Fatal(err)
			}
			for _, warning := range s.Warnings() {
				t.Error(warning)
			}
			if s.Summary().Lights == 0 {
				t.Error("the scene has no light")
			}
		})
	}
}

func TestEmbeddedFilesStaySmall(t *testing.T) {
	const limit = 400_000
	size := 0
	err := fs.WalkDir(scenes.FS, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(scenes.FS, name)
		size += len(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if size > limit {
		t.Errorf("%d bytes are embedded, and the limit is %d", size, limit)
	}
}
