package atomicfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// SameFile reports whether two paths lead to one file, by whatever links. The file need not exist yet.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, b = resolve(a), resolve(b)
	ignoresCase := runtime.GOOS == "darwin" || runtime.GOOS == "windows" // as their file systems usually do
	return a == b || ignoresCase && strings.EqualFold(a, b)
}

// resolve returns an absolute path with no links in it. Unlike filepath.EvalSymlinks, it
// takes a path, or a link, that leads to where there is nothing yet.
func resolve(path string) string {
	links := 255 // that may be followed, so that a loop ends
	var follow func(path string) string
	follow = func(path string) string {
		folder, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
		if name == "" { // a root, or the working folder
			path, _ = filepath.Abs(path)
			if resolved, err := filepath.EvalSymlinks(path); err == nil {
				return resolved
			}
			return path
		}
		path = filepath.Join(follow(folder), name)
		target, err := os.Readlink(path)
		if err != nil || links == 0 {
			return path
		}
		if links--; !filepath.IsAbs(target) {
			target = filepath.Dir(path) + string(filepath.Separator) + target
		}
		return follow(target)
	}
	return follow(path)
}
