package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

const module = "github.com/metrolight/metrolight"

const outsider = `package main

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func main() {
	s, err := scene.Load("../clone/scenes/cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var picture image.Image
	picture, err = render.Render(ctx, s, render.Options{Width: 8, Height: 6, Progress: func(render.Progress) { cancel() }})
	fmt.Println(picture.Bounds(), err)
}
`

// TestInstall uses what is committed, as a new user would. It takes the other modules from the cache.
func TestInstall(t *testing.T) {
	testenv.Slow(t)
	testenv.Tool(t, "git")
	root, dir := outputOf(t, exec.Command("git", "rev-parse", "--show-toplevel")), t.TempDir()
	clone, other := filepath.Join(dir, "clone"), filepath.Join(dir, "other")
	outputOf(t, exec.Command("git", "clone", "--quiet", "file://"+root, clone))
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOBIN", filepath.Join(dir, "bin"))

	outputOf(t, programIn(clone, "go", "install", "./cmd/metrolight"))
	elsewhere := t.TempDir()
	outputOf(t, programIn(elsewhere, filepath.Join(dir, "bin", "metrolight"), "render", "door", "--resolution=16x9", "--spp=4"))
	if !strings.HasPrefix(string(bytesIn(elsewhere, "out", "door.png")), "\x89PNG") {
		t.Error("the installed program made no picture")
	}

	// It needs the same versions of the same modules, so that nothing has to be looked up.
	requirements := strings.Replace(string(bytesIn(clone, "go.mod")), module, "example.test/other", 1)
	if err := os.Mkdir(other, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"main.go": outsider,
		"go.mod":  requirements + "require " + module + " v0.0.0\nreplace " + module + " => ../clone\n",
		"go.sum":  string(bytesIn(clone, "go.sum")),
	} {
		if err := os.WriteFile(filepath.Join(other, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got := outputOf(t, programIn(other, "go", "run", ".")); !strings.HasSuffix(got, "(0,0)-(8,6) context canceled") {
		t.Errorf("the other module printed %q", got)
	}
}
