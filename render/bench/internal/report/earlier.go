package report

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// earlierResults returns as much of the folder's results.json as decides the names of files. If that cannot be read, there are none.
func (f Folder) earlierResults() *study.Results {
	var earlier struct {
		Settings struct{ Crops []study.Crop }
		Targets  []struct {
			Target  struct{ Name string }
			Results []study.Label
		}
	}
	r := new(study.Results)
	if data, err := os.ReadFile(f.path(resultsFile)); err != nil || json.Unmarshal(data, &earlier) != nil {
		return r
	}
	r.Settings.Crops = earlier.Settings.Crops
	for _, t := range earlier.Targets {
		c := new(study.Comparison)
		c.Target.Name = t.Target.Name
		for _, label := range t.Results {
			c.Rows = append(c.Rows, &study.Row{Label: label})
		}
		r.Comparisons = append(r.Comparisons, c)
	}
	return r
}

// plotsAndPictures returns the paths of all that some results have.
func (f Folder) plotsAndPictures(r *study.Results) (paths []string) {
	for _, files := range filesOf(r) {
		for _, plot := range plots {
			for _, format := range plotFormats {
				paths = append(paths, f.path(files.Plot(plot.name, format)))
			}
		}
		for i := range files.pictures {
			picture := files.picture(i)
			paths = append(paths, f.path(picture.EXR()), f.path(picture.PNG()))
			for crop := range max(len(r.Settings.Crops), 1) {
				paths = append(paths, f.path(picture.Crop(crop)))
			}
		}
	}
	return paths
}

// Clear removes the files of an earlier run, so that none is taken for a later one's. It leaves all others.
// The results go last, and are written first, for it is they that tell which those files are.
func (f Folder) Clear() error {
	earlier := f.earlierResults()
	paths := append(f.plotsAndPictures(earlier), f.path(pageFile))
	for _, file := range slices.Backward(dataFiles) {
		paths = append(paths, f.path(file.name))
	}
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, files := range filesOf(earlier) {
		if info, err := os.Lstat(f.path(files.folder())); err == nil && info.IsDir() {
			_ = os.Remove(f.path(files.folder())) // which fails, as it should, if the user keeps something there
		}
	}
	return nil
}
