package figures

import (
	_ "embed" // for the page's template
	"html/template"
	"io"
	"os"
	"slices"
)

//go:embed index.html
var indexTemplate string

// A section is one figure on the index page.
type section struct {
	Name, Title, Caption, Finding string
	Format                        string
	Animated                      bool
}

// writeIndex writes the page that shows the figures just made, with their
// findings, and any others that the folder already has.
func writeIndex(w io.Writer, o Options, made []job, findings []string) error {
	page, err := template.New("index").Parse(indexTemplate)
	if err != nil {
		return err
	}
	var sections []section
	for _, f := range catalogue() {
		has := func(extension string) bool {
			_, err := os.Stat(o.path(f.name, extension))
			return err == nil
		}
		preferred := append([]string{o.Format}, formats...)
		format := slices.IndexFunc(preferred, has)
		if format < 0 {
			continue
		}
		s := section{Name: f.name, Title: f.title, Caption: f.caption, Format: preferred[format], Animated: has("gif")}
		if i := slices.IndexFunc(made, func(j job) bool { return j.name == f.name }); i >= 0 {
			s.Finding = findings[i]
		}
		sections = append(sections, s)
	}
	return page.Execute(w, sections)
}
