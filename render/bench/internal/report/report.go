// Package report writes a benchmark's results: for a terminal, as data, as tables and plots for a paper, and as a web page.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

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
}{{"results.csv", writeCSV}, {"results.json", writeJSON}, {"table.md", writeMarkdown}, {"table.tex", writeLaTeX}}

const pageFile, plotFolder = "report.html", "plots"

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// Paths returns those of the data, the tables, the folder of plots and the page.
func (f Folder) Paths() (paths []string) {
	for _, file := range dataFiles {
		paths = append(paths, f.path(file.name))
	}
	return append(paths, f.path(plotFolder), f.path(pageFile))
}

// Check reports whether the files could be written.
func (f Folder) Check() error {
	for _, path := range f.Paths() {
		if path == f.path(plotFolder) {
			path = filepath.Join(path, "plot.svg")
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// WriteData writes the numbers alone, which is quick, and removes a page that would no longer agree with them.
func (f Folder) WriteData(r *study.Results) (err error) {
	if err := os.Remove(f.path(pageFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, file := range dataFiles {
		err = errors.Join(err, atomicfile.Write(f.path(file.name), func(w io.Writer) error { return file.write(w, r) }))
	}
	return err
}

// Write writes all the files.
func (f Folder) Write(r *study.Results) error {
	err := errors.Join(f.WriteData(r), atomicfile.Write(f.path(pageFile), func(w io.Writer) error { return writePage(w, r) }))
	for i, stem := range plotStems(r) {
		c := r.Comparisons[i]
		for _, plot := range plots {
			sheet := chart.Sheet{plot.draw(c)}
			for _, format := range plotFormats {
				path := f.path(fmt.Sprintf("%s-%s.%s", stem, plot.name, format))
				err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return sheet.Encode(w, format, oneLine(c.Target.Name)) }))
			}
		}
	}
	return err
}

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

// plotStems returns how the paths of each target's plots begin, within the folder. No two are the same.
func plotStems(r *study.Results) (stems []string) {
	const longest = 60
	for _, c := range r.Comparisons {
		name := notInFileName.ReplaceAllString(strings.ToLower(c.Target.Name), "-")
		if name = strings.Trim(name[max(len(name)-longest, 0):], "-"); name == "" {
			name = "target"
		}
		stem := plotFolder + "/" + name
		for n := 2; slices.Contains(stems, stem); n++ {
			stem = fmt.Sprintf("%s/%s-%d", plotFolder, name, n)
		}
		stems = append(stems, stem)
	}
	return stems
}

func writeJSON(w io.Writer, r *study.Results) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
