// Package testenv finds what some tests need beyond Go. Where a thing is
// missing the test is skipped, unless METROLIGHT_FULL_TESTS is set, as it is in
// CI: then the test fails.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Shared returns the path of a file or folder in the collection of reference
// scenes, a folder named "shared" beside the repository.
func Shared(t testing.TB, name string) string {
	t.Helper()
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(root, "go.mod")) && root != filepath.Dir(root) {
		root = filepath.Dir(root)
	}
	path := filepath.Join(root, "..", "shared", filepath.FromSlash(name))
	if !exists(path) {
		missing(t, "../shared/"+name)
	}
	return path
}

// Tool returns the path of a program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name+" on the PATH")
	}
	return path
}

// IsFull reports whether the tests are to run in full, as they do in CI.
func IsFull() bool { return os.Getenv("METROLIGHT_FULL_TESTS") != "" }

// Slow skips a test that takes too long to run anywhere but in CI.
func Slow(t testing.TB) {
	t.Helper()
	if !IsFull() || testing.Short() {
		t.Skip("is slow, so it runs only with METROLIGHT_FULL_TESTS and without -short")
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func missing(t testing.TB, what string) {
	t.Helper()
	if IsFull() {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}
