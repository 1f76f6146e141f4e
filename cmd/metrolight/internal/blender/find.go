package blender

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// oldest is the first Blender that has extensions. export_script.py refuses those before it.
const oldest version = 402

// find returns the Blenders to try, in order: the one that is named, or else all that are installed.
func find(named string) ([]string, error) {
	if named != "" {
		program, ok := executable(named)
		if !ok {
			return nil, fmt.Errorf("Blender is needed to read it, and %s is not a program", named) //nolint:staticcheck // It is a name.
		}
		return []string{program}, nil
	}
	home, _ := os.UserHomeDir()
	var programs []string
	for _, candidate := range append([]string{"blender"}, installed(usualPlaces(runtime.GOOS, home))...) {
		program, ok := executable(candidate)
		if ok && !slices.ContainsFunc(programs, func(p string) bool { return atomicfile.SameFile(p, program) }) {
			programs = append(programs, program)
		}
	}
	if len(programs) == 0 {
		return nil, errors.New("reading it needs Blender " + oldest.String() + " or later, and none was found: install it, or give its path to --blender")
	}
	return programs, nil
}

// executable returns the absolute path of a program, which may be named by its folder or its macOS bundle.
func executable(name string) (path string, ok bool) {
	for _, candidate := range []string{name, filepath.Join(name, "blender"), filepath.Join(name, "Contents", "MacOS", "Blender")} {
		if path, err := exec.LookPath(candidate); err == nil {
			path, err = filepath.Abs(path)
			return path, err == nil
		}
	}
	return "", false
}

// usualPlaces returns patterns for where installers, Steam and people put Blender.
func usualPlaces(system, home string) []string {
	const steam = "Steam/steamapps/common/Blender/"
	switch system {
	case "darwin":
		const app = "Blender*.app/Contents/MacOS/Blender"
		return []string{"/Applications/" + app, home + "/Applications/" + app, home + "/Library/Application Support/" + steam + app}
	case "windows":
		return []string{
			os.Getenv("ProgramFiles") + "/Blender Foundation/Blender*/blender.exe",
			os.Getenv("ProgramFiles(x86)") + "/" + steam + "blender.exe",
		}
	}
	const flatpak = "/flatpak/exports/bin/org.blender.Blender"
	return []string{
		"/opt/[Bb]lender*/blender", "/usr/local/[Bb]lender*/blender", home + "/[Bb]lender*/blender", "/snap/bin/blender",
		home + "/.local/share/" + steam + "blender", "/var/lib" + flatpak, home + "/.local/share" + flatpak,
	}
}

// installed returns what matches each pattern, with the latest version first.
func installed(patterns []string) (paths []string) {
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(filepath.FromSlash(pattern))
		slices.SortFunc(matches, func(a, b string) int { return strings.Compare(b, a) })
		paths = append(paths, matches...)
	}
	return paths
}
