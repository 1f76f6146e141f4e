package frames

import (
	"encoding/json"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// split cuts a path around the last run of # in its file's name, which stands for so many digits of a frame's number.
func split(pattern string) (before string, digits int, after string) {
	folder, name := filepath.Split(pattern)
	end := strings.LastIndexByte(name, '#') + 1
	start := len(strings.TrimRight(name[:end], "#"))
	return folder + name[:start], end - start, name[end:]
}

// IsPattern reports whether a path has a place for a frame's number.
func IsPattern(path string) bool {
	_, digits, _ := split(path)
	return digits > 0
}

// Name returns the path of one frame's file. The number takes more digits than the pattern has if it needs them.
func Name(pattern string, frame int) string {
	before, digits, after := split(pattern)
	return fmt.Sprintf("%s%0*d%s", before, digits, frame, after)
}

// Unnumbered returns a text with the pattern in the place of each of its frames' paths.
func Unnumbered(text, pattern string) string {
	before, _, after := split(pattern)
	path, err := regexp.Compile(regexp.QuoteMeta(before) + `-?\d+` + regexp.QuoteMeta(after))
	if err != nil { // the pattern is not UTF-8
		return text
	}
	return path.ReplaceAllLiteralString(text, pattern)
}

// Existing returns the frames that have a file.
func Existing(pattern string) (List, error) {
	entries, err := os.ReadDir(filepath.Dir(pattern))
	pattern = filepath.Base(pattern)
	before, _, after := split(pattern)
	var list List
	for _, entry := range entries {
		n, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(entry.Name(), before), after))
		if err == nil && max(n, -n) <= Max && Name(pattern, n) == entry.Name() {
			list = append(list, n)
		}
	}
	slices.Sort(list)
	return list, err
}

// Picture returns the size of the picture in a file, and reports whether all of it is there. Our own files
// appear whole or not at all, but one may have been cut short since, by a copy or by a disk that was full.
func Picture(path string) (size image.Point, whole bool) {
	m, err := imageio.Decode(path, contentOf(path))
	if err != nil {
		return size, false
	}
	return image.Pt(m.Width, m.Height), true
}

// IsWholeJSON is like Picture, for a frame's statistics.
func IsWholeJSON(path string) bool { return json.Valid(contentOf(path)) }

// contentOf returns nil for a file that cannot be read, and for a pipe, which may never come to an end.
func contentOf(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, _ := os.ReadFile(path)
	return data
}
