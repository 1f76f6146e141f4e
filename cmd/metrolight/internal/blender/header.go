package blender

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

var (
	// extension also takes the backups that Blender makes, such as scene.blend1.
	extension = regexp.MustCompile(`(?i)^\.blend\d*$`)

	// header has the version: in three digits up to Blender 4, and in four from Blender 5.
	header = regexp.MustCompile(`^BLENDER(?:[_-][vV](\d{3})|\d\d-\d\dv(\d{4}))`)
)

// IsFile reports whether a path has the name of a Blender file.
func IsFile(path string) bool { return extension.MatchString(filepath.Ext(path)) }

// version is a release of Blender, as a hundred times the major number plus the minor.
type version int

func (v version) String() string { return fmt.Sprintf("%d.%d", v/100, v%100) }

// parseVersion reads the start of a text such as "4.3.2". It returns zero if it cannot.
func parseVersion(text string) version {
	var major, minor version
	if _, err := fmt.Sscanf(text, "%d.%d", &major, &minor); err != nil {
		return 0
	}
	return 100*major + minor
}

// savedBy returns the version of Blender that wrote a file, which may be compressed.
func savedBy(path string) (version, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, errors.Unwrap(err) // the caller names the file
	}
	defer file.Close()
	return readHeader(file)
}

func readHeader(file io.Reader) (version, error) {
	buffered := bufio.NewReader(file)
	magic, _ := buffered.Peek(4)
	if len(magic) == 0 {
		return 0, errors.New("the file is empty")
	}
	var content io.Reader = buffered
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		if unpacked, err := gzip.NewReader(buffered); err == nil {
			content = unpacked
		}
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		if unpacked, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27)); err == nil {
			defer unpacked.Close()
			content = unpacked
		}
	}
	start := make([]byte, 32)
	n, _ := io.ReadFull(content, start)
	if bytes.HasPrefix(start[:n], []byte("version https://git-lfs")) {
		return 0, errors.New(`this is a pointer of Git LFS; "git lfs pull" fetches the file`)
	}
	match := header.FindSubmatch(start[:n])
	if match == nil {
		return 0, errors.New("the file is damaged or is not Blender's: it does not start as a .blend file does")
	}
	number, err := strconv.Atoi(string(match[1]) + string(match[2]))
	return version(number), err
}
