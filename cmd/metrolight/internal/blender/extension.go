package blender

import (
	"archive/zip"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"time"
)

// extensionManifest is blender_manifest.toml, given the oldest Blender and the platform.
const extensionManifest = `schema_version = "1.0.0"
id = "metrolight"
version = "1.0.0"
name = "Metrolight"
tagline = "A spectral render engine for caustics and hard light"
maintainer = "The Metrolight authors"
type = "add-on"
tags = ["Render"]
license = ["SPDX:MIT"]
blender_version_min = "%v.0"
platforms = [%q]

[permissions]
files = "Renders from a temporary copy of the scene"
`

// WriteExtension writes the archive that Blender installs, with a copy of a program, which must be this one.
// The exporter is not in it twice: the program has it.
func WriteExtension(w io.Writer, program string) error {
	archive := zip.NewWriter(w)
	create := func(name string, mode fs.FileMode) (io.Writer, error) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
		header.SetMode(mode)
		return archive.CreateHeader(header)
	}
	platform := strings.NewReplacer("darwin", "macos", "amd64", "x64").Replace(runtime.GOOS + "-" + runtime.GOARCH)
	manifest := sourceFile{"blender_manifest.toml", fmt.Appendf(nil, extensionManifest, oldest, platform)}
	for _, source := range append(sources(false), manifest) {
		file, err := create(source.name, 0o644)
		if err != nil {
			return err
		}
		if _, err := file.Write(source.data); err != nil {
			return err
		}
	}
	name := "bin/metrolight"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	file, err := create(name, 0o755)
	if err != nil {
		return err
	}
	if err := copyInto(file, program); err != nil {
		return err
	}
	return archive.Close()
}
