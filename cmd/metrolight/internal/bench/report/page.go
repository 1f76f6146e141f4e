package report

import (
	"bytes"
	"embed"
	"html/template"
	"image"
	"io"
	"slices"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/figures"
	"github.com/metrolight/metrolight/internal/imaging/compare"
)

//go:embed page.html page.css wipe.js
var pageFiles embed.FS

// page is what the template is given.
type page struct {
	*bench.Results
	Headings    []string
	Sections    []section
	ErrorScale  *image.RGBA
	ErrorLabels []string
}

// section is the part of the page about one target.
type section struct {
	*bench.Comparison
	Table      []tableRow
	HeatMaps   []grid
	Acceptance []grid
	Gallery    gallery
}

type tableRow struct {
	*bench.Row
	Cells           []string
	Low, Mean, High float64 // the interval of relative MSE, in percentages of a scale that the rows share
}

func writePage(w io.Writer, results *bench.Results) error {
	functions := template.FuncMap{"png": pngURL, "convergence": convergence}
	t, err := template.New("page.html").Funcs(functions).ParseFS(pageFiles, "*")
	if err != nil {
		return err
	}
	p := page{Results: results, Headings: headings}
	p.ErrorScale, p.ErrorLabels = compare.ErrorScale()
	for _, c := range results.Comparisons {
		p.Sections = append(p.Sections, section{c, tableRows(c), heatMaps(c, results.Settings.Sweeps), acceptance(c), newGallery(c)})
	}
	return t.Execute(w, p)
}

func tableRows(c *bench.Comparison) (rows []tableRow) {
	scale := newLogScale(c.Rows)
	at := func(x float64) float64 { return 100 * scale.place(x) }
	for _, r := range c.Rows {
		e := r.RelativeMSE
		rows = append(rows, tableRow{r, cells(r), at(float64(e.Low)), at(e.Mean), at(float64(e.High))})
	}
	return rows
}

// convergence returns the plot of relative MSE against time. Of a strategy that was swept it shows the best setting.
func convergence(c *bench.Comparison) (template.URL, error) {
	chart := figures.LogLog{Title: "Convergence", XLabel: "seconds", YLabel: "relative MSE"}
	for _, r := range c.Rows {
		if len(r.Swept) > 0 && slices.ContainsFunc(c.Rows, func(other *bench.Row) bool {
			return other.Family == r.Family && other.RelativeMSE.Mean < r.RelativeMSE.Mean
		}) {
			continue
		}
		curve := figures.Curve{Name: r.Name, Baseline: r.IsBaseline}
		for _, p := range r.Convergence {
			curve.X, curve.Y = append(curve.X, p.Seconds), append(curve.Y, p.RelativeMSE)
		}
		chart.Curves = append(chart.Curves, curve)
	}
	var svg bytes.Buffer
	err := chart.WriteSVG(&svg)
	return dataURL("image/svg+xml", svg.Bytes()), err
}
