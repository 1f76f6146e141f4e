package blender

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

const fakeVariable = "METROLIGHT_FAKE_BLENDER"

// TestMain lets the test's own program stand in for Blender.
func TestMain(m *testing.M) {
	if os.Getenv(fakeVariable) != "" {
		os.Exit(fakeBlender(os.Args[slices.Index(os.Args, "--")+1:]))
	}
	os.Setenv(fakeVariable, "1")
	os.Exit(m.Run())
}

// fakeBlender does what the word after the header of the file says. It exports the file and the image
// beside it as they are, and adds a mark to the file "runs".
func fakeBlender(arguments []string) (status int) {
	path, folder := arguments[0], arguments[1]
	image := filepath.Join(filepath.Dir(path), "image")
	blend, _ := os.ReadFile(path)
	pixels, _ := os.ReadFile(image)
	runs, _ := os.OpenFile(filepath.Join(filepath.Dir(path), "runs"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	fmt.Fprint(runs, "x")

	word := strings.Fields(string(blend))[1]
	if word != "mute" {
		fmt.Println(strings.Repeat("chatter\n", 10) + startedPrefix + "4.3.2\n" + strings.Repeat("chatter\n", 1<<15))
	}
	switch word {
	case "mute":
	case "old":
		fmt.Println(tooOldPrefix + "3.6.1")
	case "refuse":
		fmt.Println(refusedPrefix + "Blender 4.3.2 cannot open it (\x1b[2J)")
	case "raise":
		fmt.Println("Traceback (most recent call last):\n  File \"/a/b.py\", line 1, in f\n  File \"/a/view.py\", line 7, in g\n    x\nKeyError: 3\nBlender quit")
	case "crash":
		return 11
	case "hang":
		_, _ = io.Copy(io.Discard, os.Stdin)
	default:
		manifest, _ := json.Marshal(Export{Sources: []string{image}})
		asset := filepath.Join(folder, "assets", word)
		if errors.Join(os.Mkdir(filepath.Dir(asset), 0o777), os.WriteFile(asset, pixels, 0o666),
			os.WriteFile(filepath.Join(folder, SceneFile), fmt.Appendf(nil, "%s %s %s", word, pixels, arguments[3:]), 0o666),
			os.WriteFile(filepath.Join(folder, manifestFile), manifest, 0o666)) != nil {
			return 1
		}
	}
	return 0
}

// project is a folder with a .blend file for the fake Blender, and a cache.
type project struct {
	*testing.T
	Exporter
	folder, blend string
}

func newProject(t *testing.T, content string) *project {
	t.Helper()
	t.Parallel()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	p := &project{t, Exporter{Program: program, Cache: t.TempDir(), Scratch: t.TempDir()}, folder, filepath.Join(folder, "a.blend")}
	p.write("a.blend", content)
	return p
}

// write gives every file the same time, so that only its content tells of a change.
func (p *project) write(name, content string) {
	p.Helper()
	path := filepath.Join(p.folder, name)
	if err := errors.Join(os.WriteFile(path, []byte(content), 0o666), os.Chtimes(path, time.Time{}, time.Unix(1e9, 0))); err != nil {
		p.Fatal(err)
	}
}

func read(path ...string) string {
	data, _ := os.ReadFile(filepath.Join(path...))
	return string(data)
}

func (p *project) export(s Settings) *Export {
	p.Helper()
	e, err := p.Export(p.Context(), p.blend, s)
	if err != nil {
		p.Fatal(err)
	}
	return e
}

// expect exports, and checks the scene and how often Blender has run in all. It returns the export's folder.
func (p *project) expect(s Settings, scene string, runs int) string {
	p.Helper()
	e := p.export(s)
	defer e.Close()
	if got, ran := read(e.Scene()), len(read(p.folder, "runs")); got != scene || ran != runs {
		p.Fatalf("the scene is %q after %d runs; want %q after %d", got, ran, scene, runs)
	}
	return e.Folder
}

func (p *project) expectEmpty(folders ...string) {
	p.Helper()
	for _, folder := range folders {
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			p.Errorf("%v is left behind", left)
		}
	}
}

func TestExportIsKeptUntilSomethingChanges(t *testing.T) {
	p := newProject(t, "BLENDER-v403 one")
	p.expect(Settings{}, "one  []", 1)
	p.expect(Settings{}, "one  []", 1)
	p.write("image", "red")
	p.expect(Settings{}, "one red []", 2)
	p.write("image", "tan")
	p.expect(Settings{}, "one tan []", 3)
	p.write("a.blend", "BLENDER-v403 two")
	entry := p.expect(Settings{}, "two tan []", 4)
	p.expect(Settings{Camera: "-x", Frame: new(0)}, "two tan [--camera=-x --frame=0]", 5)
	p.expect(Settings{}, "two tan []", 5)
	os.Remove(filepath.Join(entry, "assets", "two"))
	p.expect(Settings{}, "two tan []", 6)
}

func TestExportsAtOnceRunBlenderOnce(t *testing.T) {
	p := newProject(t, "BLENDER-v403 one")
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			e, err := p.Export(t.Context(), p.blend, Settings{})
			if err != nil {
				t.Error(err)
				return
			}
			e.Close()
		})
	}
	group.Wait()
	p.expect(Settings{}, "one  []", 1)
}

func TestCacheDropsWhatWasUsedLongestAgo(t *testing.T) {
	p := newProject(t, "BLENDER-v403 one")
	p.write("image", strings.Repeat("x", 5000))
	var exports []*Export
	for i := range 4 {
		exports = append(exports, p.export(Settings{Width: i + 1}))
		if err := os.Chtimes(exports[i].Folder, time.Time{}, time.Unix(int64(i+1), 0)); err != nil {
			t.Fatal(err)
		}
		if i > 0 { // the oldest stays in use
			exports[i].Close()
		}
	}
	defer exports[0].Close()
	p.export(Settings{Width: 2}).Close()
	cache{p.Cache, 25000}.trim("")
	for i, want := range []bool{true, true, false, true} {
		if kept := read(exports[i].Scene()) != ""; kept != want {
			t.Errorf("export %d is kept: %v", i, kept)
		}
	}
}

func TestExportNeedsNoCache(t *testing.T) {
	p := newProject(t, "BLENDER-v403 one")
	p.Cache = filepath.Join(p.blend, "cache")
	p.expect(Settings{}, "one  []", 1)
	p.expectEmpty(p.Scratch)
}

func TestFailuresTakeOneLine(t *testing.T) {
	for content, want := range map[string]string{
		"":                         "the file is empty",
		"Kaydara FBX":              "is damaged or is not Blender's",
		"BLENDER-v403 old":         "is Blender 3.6.1, and 4.2 or later is needed",
		"BLENDER-v403 refuse":      `Blender 4.3.2 cannot open it (\x1b[2J)`,
		"BLENDER17-01v0501 refuse": "saved by Blender 5.1, and Blender 4.3 cannot open it",
		"BLENDER-v405 crash":       "saved by Blender 4.5, and Blender 4.3 cannot open it",
		"BLENDER-v403 crash":       "Blender 4.3 died on it (exit status 11)",
		"BLENDER-v403 raise":       "a bug: view.py:7: KeyError: 3",
		"BLENDER-v403 mute":        "does not run as Blender does",
	} {
		t.Run(content, func(t *testing.T) {
			p := newProject(t, content)
			_, err := p.Export(t.Context(), p.blend, Settings{})
			if text := fmt.Sprint(err); !strings.HasPrefix(text, p.blend+": ") || !strings.Contains(text, want) || strings.Contains(text, "\n") {
				t.Errorf("the error is %q; want a line with %q", text, want)
			}
			p.expectEmpty(p.Cache, p.Scratch)
		})
	}
}

func TestExportCanBeCancelled(t *testing.T) {
	p := newProject(t, "BLENDER-v403 hang")
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if _, err := p.Export(ctx, p.blend, Settings{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the error is %v", err)
	}
	p.expectEmpty(p.Cache)
}

func TestCopyReplacesOnlyItsOwnFiles(t *testing.T) {
	p := newProject(t, "BLENDER-v403 one")
	p.write("image", "red")
	copyHere := func() error {
		e := p.export(Settings{})
		defer e.Close()
		return e.CopyTo(p.folder)
	}
	if err := copyHere(); err != nil || read(p.folder, "assets", "one") != "red" {
		t.Fatalf("the first copy lacks its asset: %v", err)
	}
	p.write("assets/mine", "kept")
	p.write("a.blend", "BLENDER-v403 two")
	if err := copyHere(); err != nil || read(p.folder, SceneFile) != "two red []" || read(p.folder, "assets", "one") != "" || read(p.folder, "assets", "mine") != "kept" {
		t.Fatalf("the second copy is wrong: %v", err)
	}
	p.write(SceneFile, "edited")
	if err := copyHere(); err == nil || read(p.folder, SceneFile) != "edited" {
		t.Errorf("an edited scene is replaced: %v", err)
	}
}
