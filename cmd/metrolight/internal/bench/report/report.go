// Package report writes a benchmark's results: for a terminal, as data, and as a web page.
package report

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// Folder is where the files go.
type Folder string

// Paths returns those of results.csv, results.json and report.html.
func (f Folder) Paths() (table, data, page string) {
	dir := string(f)
	return filepath.Join(dir, "results.csv"), filepath.Join(dir, "results.json"), filepath.Join(dir, "report.html")
}

// Check reports whether the files could be written.
func (f Folder) Check() error {
	table, data, page := f.Paths()
	for _, path := range []string{table, data, page} {
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// WriteData writes the numbers alone, which is quick, and removes a page that would no longer agree with them.
func (f Folder) WriteData(r *bench.Results) error {
	table, data, page := f.Paths()
	if err := os.Remove(page); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return errors.Join(
		atomicfile.Write(table, func(w io.Writer) error { return writeCSV(w, r) }),
		atomicfile.Write(data, func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(r)
		}))
}

// Write writes all the files.
func (f Folder) Write(r *bench.Results) error {
	_, _, page := f.Paths()
	return errors.Join(f.WriteData(r), atomicfile.Write(page, func(w io.Writer) error { return writePage(w, r) }))
}
