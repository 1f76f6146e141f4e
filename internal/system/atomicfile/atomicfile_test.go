package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// checkTree checks all that is under the working folder: "name" for a folder, "name=contents" for a file.
func checkTree(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	must(t, fs.WalkDir(os.DirFS("."), ".", func(path string, _ fs.DirEntry, err error) error {
		if data, err := os.ReadFile(path); err == nil {
			path += "=" + string(data)
		}
		got = append(got, path)
		return err
	}))
	if !slices.Equal(got[1:], want) {
		t.Errorf("the folder holds %q, want %q", got[1:], want)
	}
}

func TestWriteMakesFoldersAndReplaces(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("a/b/file", text("old")))
	must(t, Write("a/b/file", func(w io.Writer) error {
		err := text("new")(w)
		if data, _ := os.ReadFile("a/b/file"); string(data) != "old" {
			t.Errorf("half-way through, the file holds %q", data)
		}
		return err
	}))
	checkTree(t, "a", "a/b", "a/b/file=new")
	must(t, Write("c/../d/file", text("new")))
}

func TestFailureAndCheckLeaveNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("file", text("old")))
	cause := errors.New("out of ink")
	for _, path := range []string{"file", "a/b/file", "a/../b//file"} {
		must(t, Check(path))
		err := Write(path, func(w io.Writer) error { return errors.Join(text(strings.Repeat("x", 1<<17))(w), cause) })
		if !errors.Is(err, cause) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	checkTree(t, "file=old")
}

func TestPathsThatCannotBeWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o777))
	must(t, os.WriteFile("locked", []byte("old"), 0o444))
	long := strings.Repeat("x", 300)
	for path, cause := range map[string]string{
		"":            "the path has no file name",
		"new/":        "the path has no file name",
		"new/..":      "the path has no file name",
		"folder":      "it is a folder",
		"locked":      "it is read-only",
		"locked/file": "", // in the system's words
		long:          "",
		"new/" + long: "",
	} {
		for _, err := range []error{Check(path), Write(path, text("new"))} {
			if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": "+cause) || strings.Contains(err.Error(), ".tmp") {
				t.Errorf("%q: got %v", path, err)
			}
		}
	}
	checkTree(t, "folder", "locked=old")
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", []byte("old"), 0o600))
	if err := os.Symlink("file", "link"); err != nil {
		t.Skipf("needs symbolic links: %v", err)
	}
	before, err := os.Stat("file")
	must(t, err)
	must(t, Write("link", text("new")))
	checkTree(t, "file=new", "link=new")
	after, err := os.Stat("file")
	if must(t, err); after.Mode() != before.Mode() {
		t.Errorf("the mode went from %v to %v", before.Mode(), after.Mode())
	}
}

func TestOnlyACheckpointReplacesACheckpoint(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("file", text(CheckpointSignature+"1")))
	must(t, CheckCheckpoint("file"))
	must(t, WriteCheckpoint("file", text(CheckpointSignature+"2")))
	for _, err := range []error{Check("file"), Write("file", text("new"))} {
		if err == nil || !strings.HasPrefix(err.Error(), "cannot write file: it is a checkpoint") {
			t.Errorf("got %v", err)
		}
	}
	checkTree(t, "file="+CheckpointSignature+"2")
}

func TestSameFileSeesThroughLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("a/b/old", text("old")))
	if err := os.Symlink("a/b", "shortcut"); err != nil {
		t.Skipf("needs symbolic links: %v", err)
	}
	must(t, errors.Join(os.Symlink("b/new", "a/dangling"), os.Symlink("loop", "loop"), os.Link("a/b/old", "hard")))
	here, err := os.Getwd()
	must(t, err)
	files := [][]string{
		{"a/b/old", "hard", "shortcut/old"},
		{"a/b/new", "./a//b/new", here + "/a/b/new", "shortcut/new", "a/dangling", "a/unmade/../b/new"},
		{"a/new", "shortcut/../new"},
		{"new"},
		{"loop"},
	}
	for i, names := range files {
		for j, others := range files {
			for _, name := range names {
				for _, other := range others {
					if SameFile(name, other) != (i == j) {
						t.Errorf("SameFile(%q, %q) is %v", name, other, i != j)
					}
				}
			}
		}
	}
}

func TestLockExcludesAndLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for range 2 {
		unlock, err := Lock("a/file")
		must(t, err)
		if _, err := Lock("a/../a/file"); !errors.Is(err, ErrLocked) {
			t.Errorf("a second lock gives %v", err)
		}
		unlockOther, err := Lock("a/other")
		must(t, err)
		unlockOther()
		unlock()
		checkTree(t)
	}
}
