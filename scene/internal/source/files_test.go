package source

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/klauspost/compress/gzip"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

func TestResolve(t *testing.T) {
	files := FS(fstest.MapFS{
		"scene/Textures/Wood Floor.PNG": {},
		"scene/cafe\u0301.png":          {},
		"scene/CAFÉ.png":                {},
		"scene/twin.png":                {},
		"scene/TWIN.png":                {},
		"scene/pipe":                    {Mode: fs.ModeNamedPipe},
		"common/a.ply":                  {},
	})
	for name, want := range map[string]string{
		`.\textures\wood floor.png`: "scene/Textures/Wood Floor.PNG",
		"café.png":                  "scene/cafe\u0301.png",
		"caf\xe9.png":               "scene/cafe\u0301.png",
		"twin.png":                  "scene/twin.png",
		`..\Common\A.ply`:           "common/a.ply",
	} {
		if got, err := files.Resolve("scene", name); err != nil || filepath.ToSlash(got) != want {
			t.Errorf("%q: got %q, %v; want %q", name, got, err, want)
		}
	}
	for name, want := range map[string]string{
		"Twin.png":      `could be "TWIN.png" or "twin.png"`,
		"none/gone.png": "gone.png: file does not exist",
		"../../out.png": "out.png: file does not exist",
		"textures":      "is a folder",
		"pipe":          "is not a regular file",
		"":              "empty",
	} {
		if _, err := files.Resolve("scene", name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", name, err, want)
		}
	}
}

func TestFilesOfTheSystem(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "Été.txt"), gzipped([]byte("\xef\xbb\xbfhello")), 0o600); err != nil {
		t.Fatal(err)
	}
	path, err := OS().Resolve("elsewhere", filepath.Join(dir, "été.TXT"))
	if err != nil {
		t.Fatal(err)
	}
	if text, err := OS().ReadText(path); err != nil || string(text) != "hello" {
		t.Errorf("got %q, %v", text, err)
	}
	if _, err := OS().ReadBytes(filepath.Join(dir, "gone")); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "gone") != 1 {
		t.Errorf("a missing file gave %v", err)
	}
}

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func TestGunzip(t *testing.T) {
	plain := bytes.Repeat([]byte("x"), 100_000)
	packed := gzipped(plain)
	if got, err := gunzip(slices.Concat(packed, gzipped([]byte("y"))), maxExpanded); err != nil || string(got) != string(plain)+"y" {
		t.Errorf("two members gave %d bytes, %v", len(got), err)
	}
	if _, err := gunzip(packed, int64(len(plain))-1); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("too much data gave %v", err)
	}
	for n := range len(packed) {
		if _, err := gunzip(packed[:n], maxExpanded); err == nil {
			t.Fatalf("no error for the first %d bytes", n)
		}
	}
}

func TestImageIsDecodedOnce(t *testing.T) {
	var b bytes.Buffer
	if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, 3, 2))); err != nil {
		t.Fatal(err)
	}
	files := FS(fstest.MapFS{"a.png": {Data: b.Bytes()}, "bad.png": {Data: b.Bytes()[:40]}})
	var got [2]*imageio.Image
	var group sync.WaitGroup
	for i := range got {
		group.Go(func() { got[i], _ = files.Image("a.png") })
	}
	group.Wait()
	if got[0] == nil || got[0] != got[1] || got[0].Width != 3 {
		t.Errorf("got %p and %p", got[0], got[1])
	}
	if _, err := files.Image("bad.png"); err == nil || !strings.HasPrefix(err.Error(), "bad.png: ") {
		t.Errorf("a truncated image gave %v", err)
	}
}

func TestLogKeepsTheFirstOfEachMessage(t *testing.T) {
	var log Log
	log.Warnf(Pos{File: "f", Line: 1}, "no %s", "lines")
	log.Warnf(Pos{File: "f", Line: 2}, "no lines")
	if len(log.Warnings) != 1 || log.Warnings[0].String() != "f:1: no lines" {
		t.Errorf("got %v", log.Warnings)
	}
}
