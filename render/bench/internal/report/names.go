package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

const resultsFile, pageFile, plotFolder, pictureFolder = "results.json", "report.html", "plots", "pictures"

// referenceName is the reference's, among the pictures of a target.
const referenceName = "reference"

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

// stems returns a part of a file's name for each of some names. No two are the same, and none has a dot or a slash.
func stems(names []string, otherwise string) (all []string) {
	const longest = 60
	for _, name := range names {
		name = notInFileName.ReplaceAllString(strings.ToLower(name), "-")
		if name = strings.Trim(name[max(len(name)-longest, 0):], "-"); name == "" {
			name = otherwise
		}
		stem := name
		for n := 2; slices.Contains(all, stem); n++ {
			stem = fmt.Sprintf("%s-%d", name, n)
		}
		all = append(all, stem)
	}
	return all
}

// targetFiles names those of one target, within the folder.
type targetFiles struct {
	stem     string
	pictures []string // the stems of the reference's, and then of each row's
}

func filesOf(r *study.Results) (all []targetFiles) {
	var targets []string
	for _, c := range r.Comparisons {
		targets = append(targets, c.Target.Name)
	}
	for i, stem := range stems(targets, "target") {
		names := []string{referenceName}
		for _, row := range r.Comparisons[i].Rows {
			names = append(names, row.Name)
		}
		all = append(all, targetFiles{stem, stems(names, "method")})
	}
	return all
}

// Plot returns the name of one, in some format.
func (f targetFiles) Plot(name, format string) string {
	return fmt.Sprintf("%s/%s-%s.%s", plotFolder, f.stem, name, format)
}

func (f targetFiles) folder() string { return pictureFolder + "/" + f.stem }

func (f targetFiles) picture(i int) pictureFiles {
	return pictureFiles(f.folder() + "/" + f.pictures[i])
}

// pictureFiles is how the names of one picture's files begin.
type pictureFiles string

func (f pictureFiles) EXR() string       { return string(f) + ".exr" }
func (f pictureFiles) PNG() string       { return string(f) + ".png" }
func (f pictureFiles) Crop(i int) string { return fmt.Sprintf("%s.crop-%d.png", f, i+1) }
