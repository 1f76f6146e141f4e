package report

import (
	"embed"
	"html/template"
	"image"
	"io"
	"strings"

	"github.com/metrolight/metrolight/render/bench/internal/study"

	"github.com/metrolight/metrolight/internal/imaging/compare"
)

//go:embed page.html page.css wipe.js
var pageFiles embed.FS

// page is what the template is given.
type page struct {
	*study.Results
	Headings            []string
	Sections            []section
	ErrorScale          *image.RGBA
	BiasTest, BoldMeans string
}

// section is the part of the page about one target.
type section struct {
	*study.Comparison
	Table      []tableRow
	HeatMaps   []grid
	Acceptance []grid
	Gallery    gallery
	Files      targetFiles
	Span       float64 // of the convergence plot: its greatest cost over its least
}

type tableRow struct {
	*study.Row
	Cells           []string
	Low, Mean, High float64 // the interval of relative MSE, in percentages of a scale that the rows share
}

// Parameters returns what stands under the strategy's name: all that the name leaves out.
func (r tableRow) Parameters() string {
	if r.Full == r.Name {
		return ""
	}
	return strings.TrimPrefix(r.Full, r.Name+":")
}

func newPage(results *study.Results) *page {
	p := &page{Results: results, Headings: headings, ErrorScale: compare.ColourBar(), BiasTest: biasTest, BoldMeans: boldMeans}
	for i, files := range filesOf(results) {
		c := results.Comparisons[i]
		p.Sections = append(p.Sections, section{
			c, tableRows(c), heatMaps(c, results.Settings.Sweeps), acceptance(c), newGallery(c, results.Settings.Crops, files), files, span(c),
		})
	}
	return p
}

func (p *page) write(w io.Writer) error {
	functions := template.FuncMap{"png": pngURL, "convergence": convergenceURL}
	t, err := template.New("page.html").Funcs(functions).ParseFS(pageFiles, "*")
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func tableRows(c *study.Comparison) (rows []tableRow) {
	scale := newLogScale(c.Rows)
	at := func(x float64) float64 { return 100 * scale.place(x) }
	for _, r := range c.Ranked() {
		e := r.RelativeMSE
		if !e.Low.Known() {
			e.Low, e.High = study.Number(e.Mean), study.Number(e.Mean)
		}
		rows = append(rows, tableRow{r, cells(r), at(float64(e.Low)), at(e.Mean), at(float64(e.High))})
	}
	return rows
}
