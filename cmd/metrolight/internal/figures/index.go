package figures

import (
	_ "embed" // for the page's template
	"html/template"
	"io"
	"slices"
	"strings"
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
	record
	Name    string
	Caption []phrase
}

// A phrase is a part of a caption. That of a link is the name of a figure on the page.
type phrase struct {
	Text   string
	IsLink bool
}

// writeIndex writes the page that shows the figures just made, by topic, and
// apart from them any that earlier runs left in the folder. Each goes by its own record.
func writeIndex(w io.Writer, o Options, isNew func(name string) bool) error {
	page, err := template.New("index").Parse(indexTemplate)
	if err != nil {
		return err
	}
	records := map[string]record{}
	for _, name := range Names() {
		if r, ok := o.readRecord(name); ok {
			records[name] = r
		}
	}
	var chapters []chapter
	earlier := chapter{Title: "From earlier runs"}
	for _, topic := range topics() {
		c := chapter{Title: topic.title}
		for _, f := range topic.figures {
			r, ok := records[f.name]
			switch s := (section{r, f.name, phrases(f.caption, records)}); {
			case ok && isNew(f.name):
				c.Sections = append(c.Sections, s)
			case ok:
				earlier.Sections = append(earlier.Sections, s)
			}
		}
		chapters = append(chapters, c)
	}
	return page.Execute(w, slices.DeleteFunc(append(chapters, earlier), func(c chapter) bool { return len(c.Sections) == 0 }))
}

// phrases splits a caption at its references to other figures, which stand in braces.
// It leaves out each sentence that refers to one that is not on the page.
func phrases(caption string, onPage map[string]record) (all []phrase) {
	isAbsent := func(p phrase) bool {
		_, ok := onPage[p.Text]
		return p.IsLink && !ok
	}
	for _, sentence := range strings.SplitAfter(caption, ". ") {
		var parts []phrase
		for i, text := range strings.Split(strings.ReplaceAll(sentence, "}", "{"), "{") {
			parts = append(parts, phrase{text, i%2 == 1})
		}
		if !slices.ContainsFunc(parts, isAbsent) {
			all = append(all, parts...)
		}
	}
	return all
}
