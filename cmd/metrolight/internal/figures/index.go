package figures

import (
	_ "embed" // for the page's template
	"html/template"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

//go:embed index.html
var indexTemplate string

// A chapter is one topic on the index page.
type chapter struct {
	Title    string
	Sections []section
}

// A section is one figure on the index page.
type section struct {
	Name, Title, Changes, Finding string
	Caption                       []phrase
	Format                        string
	Animated                      bool
}

// A phrase is a part of a caption. That of a link is the name of a figure on the page.
type phrase struct {
	Text   string
	IsLink bool
}

// writeIndex writes the page that shows the figures just made, with their
// findings, and any others that the folder already has.
func writeIndex(w io.Writer, o Options, made []job, findings []string) error {
	page, err := template.New("index").Parse(indexTemplate)
	if err != nil {
		return err
	}
	var chapters []chapter
	for _, topic := range topics() {
		c := chapter{Title: topic.title}
		for _, f := range topic.figures {
			s := section{Name: f.name, Title: f.title, Caption: o.phrases(f.caption), Format: o.formatOf(f.name), Animated: o.has(f.name, "gif")}
			if i := slices.IndexFunc(made, func(j job) bool { return j.name == f.name }); i >= 0 {
				s.Title, s.Changes, s.Finding = made[i].changedTitle(), made[i].changes.describe(), findings[i]
			}
			if s.Format != "" {
				c.Sections = append(c.Sections, s)
			}
		}
		if len(c.Sections) > 0 {
			chapters = append(chapters, c)
		}
	}
	return page.Execute(w, chapters)
}

func (o Options) has(name, extension string) bool {
	_, err := os.Stat(o.path(name, extension))
	return err == nil
}

// formatOf returns the format in which the folder has a figure, or nothing if it has none.
func (o Options) formatOf(name string) string {
	for _, format := range append([]string{o.Format}, chart.Formats...) {
		if o.has(name, format) {
			return format
		}
	}
	return ""
}

// phrases splits a caption at its references to other figures, which stand in braces.
func (o Options) phrases(caption string) (all []phrase) {
	for i, text := range strings.Split(strings.ReplaceAll(caption, "}", "{"), "{") {
		all = append(all, phrase{text, i%2 == 1 && o.formatOf(text) != ""})
	}
	return all
}
