package blender

import (
	"embed"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

//go:embed all:addon
var embedded embed.FS

// script is the exporter's entry.
const script = "export_script.py"

// sourceFile is a file of the folder addon.
type sourceFile struct {
	name string // within that folder, with slashes
	data []byte
}

// sources returns the files of the exporter, or those of the extension, in order of name.
func sources(ofExporter bool) (files []sourceFile) {
	_ = fs.WalkDir(embedded, "addon", func(full string, _ fs.DirEntry, _ error) error { // embedded files cannot fail
		name := strings.TrimPrefix(full, "addon/")
		if path.Ext(name) == ".py" && ofExporter == (name == script || strings.HasPrefix(name, "exporter/")) {
			data, _ := embedded.ReadFile(full)
			files = append(files, sourceFile{name, data})
		}
		return nil
	})
	return files
}

func unpackExporter(folder string) error {
	for _, file := range sources(true) {
		target := filepath.Join(folder, filepath.FromSlash(file.name))
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(target, file.data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
