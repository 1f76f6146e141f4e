package catalogue_test

import (
	"os"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/scene"
)

func TestBuiltInScenesLoadCleanly(t *testing.T) {
	entries := catalogue.BuiltIn()
	if len(entries) == 0 {
		t.Fatal("there are no built-in scenes")
	}
	for _, entry := range entries {
		s, err := catalogue.Load(entry.Name, scene.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if entry.Description == "" || len(s.Warnings()) > 0 || s.Summary().Lights == 0 {
			t.Errorf("%+v has %d lights and the warnings %q", entry, s.Summary().Lights, s.Warnings())
		}
	}
}

func TestFilesHideBuiltInScenesButFoldersDoNot(t *testing.T) {
	for name, test := range map[string]struct {
		create func() error
		hides  bool
	}{
		"file":   {func() error { return os.WriteFile("cornell", []byte(`WorldBegin Shape "sphere"`), 0o600) }, true},
		"folder": {func() error { return os.Mkdir("cornell", 0o700) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := test.create(); err != nil {
				t.Fatal(err)
			}
			s, err := catalogue.Load("cornell", scene.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if hidden := s.Summary().Triangles == 0; hidden != test.hides {
				t.Errorf("loaded %+v", s.Summary())
			}
		})
	}
}

func TestUnknownNameListsTheScenes(t *testing.T) {
	if _, err := catalogue.Load("nowhere", scene.Options{}); err == nil || !strings.Contains(err.Error(), "nowhere") || !strings.Contains(err.Error(), "cornell") {
		t.Errorf("got the error %v", err)
	}
}

func TestTitle(t *testing.T) {
	for name, want := range map[string]string{"door": "door", "a/b.v2.pbrt": "b.v2", "room.obj.gz": "room", ".pbrt": "picture"} {
		if got := catalogue.Title(name); got != want {
			t.Errorf("Title(%q) = %q, want %q", name, got, want)
		}
	}
}
