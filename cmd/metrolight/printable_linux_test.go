package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTextFromAFileCannotOrderATerminal(t *testing.T) {
	const order = "\x1b]0;title\a"
	dir := t.TempDir()
	for name, text := range map[string]string{
		"error.pbrt":    `WorldBegin Shape "plymesh" "string filename" "` + order + `"`,
		"warning.obj":   "mtllib a" + order + "b\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3",
		order + ".pbrt": `WorldBegin LightSource "infinite"`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		output, _ := programIn(dir, "metrolight", "render", name, "--spp=1", "--resolution=2x2").CombinedOutput()
		if strings.ContainsAny(string(output), "\x1b\a") || !strings.Contains(string(output), `\x1b]0;title\a`) {
			t.Errorf("%q gives %q", name, output)
		}
	}
}
