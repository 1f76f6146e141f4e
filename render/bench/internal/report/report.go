// Package report writes a benchmark's results: for a terminal, as data, as tables, plots and pictures for a paper, and as a web page.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// Folder is where the files go.
type Folder string

// dataFiles are those that are quick to write.
var dataFiles = []struct {
	name  string
	write func(io.Writer, *study.Results) error
}{{resultsFile, writeJSON}, {"results.csv", writeCSV}, {"table.md", writeMarkdown}, {"table.tex", writeLaTeX}}

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

func (f Folder) write(name string, encode func(io.Writer) error) error {
	return atomicfile.Write(f.path(name), encode)
}

// Paths returns those of the data, the tables, the folders of plots and of pictures, and the page.
func (f Folder) Paths() (paths []string) {
	for _, file := range dataFiles {
		paths = append(paths, f.path(file.name))
	}
	return append(paths, f.path(plotFolder), f.path(pictureFolder), f.path(pageFile))
}

// Check reports whether the files could be written, and none of some inputs would be lost by that.
func (f Folder) Check(inputs ...string) error {
	for _, path := range f.Paths() {
		if path == f.path(plotFolder) || path == f.path(pictureFolder) {
			path = filepath.Join(path, "file")
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	for _, input := range inputs {
		real, err := filepath.EvalSymlinks(input)
		if err == nil && atomicfile.SameFile(filepath.Join(real, "..", ".."), f.path(pictureFolder)) {
			return fmt.Errorf("%s is among the pictures that this run would replace: copy it, or write to another folder", input)
		}
	}
	return nil
}

// WriteData writes the numbers alone, which is quick.
func (f Folder) WriteData(r *study.Results) (err error) {
	for _, file := range dataFiles {
		err = errors.Join(err, f.write(file.name, func(w io.Writer) error { return file.write(w, r) }))
	}
	return err
}

// Write writes all the files. The page comes last, so that all it links to is there.
func (f Folder) Write(r *study.Results) error {
	err, p := f.WriteData(r), newPage(r)
	for _, s := range p.Sections {
		for _, plot := range plots {
			sheet := chart.Sheet{plot.draw(s.Comparison)}
			for _, format := range plotFormats {
				err = errors.Join(err, f.write(s.Files.Plot(plot.name, format), func(w io.Writer) error { return sheet.Encode(w, format, oneLine(s.Target.Name)) }))
			}
		}
		err = errors.Join(err, f.writePictures(s.Gallery))
	}
	return errors.Join(err, f.write(pageFile, p.write))
}

func writeJSON(w io.Writer, r *study.Results) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
