package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"image"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/render/bench/internal/study"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

const awkwardName = `=1+1,"</script><img src=x onerror="document.title='run'">{{.}}` + "\x1b[2J"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sweepResults returns a small sweep on one target, which has an awkward name.
func sweepResults(t *testing.T) *study.Results {
	settings := &study.Settings{
		Strategies: []study.Strategy{{Spec: must(mutation.Parse("uniform"))}},
		Sweeps:     []study.Sweep{must(study.ParseSweep("size=0.001,0.01,0.3")), must(study.ParseSweep("large=0,0.5"))},
		Budget:     target.Budget{SamplesPerPixel: 30}, Runs: 2,
	}
	return resultsOn(t, settings)
}

func resultsOn(t *testing.T, settings *study.Settings) *study.Results {
	results := &study.Results{Command: awkwardName}
	targets := must(new(target.Opener).Open(t.Context(), []target.Source{{Name: "parabola"}}))
	if err := results.Run(t.Context(), settings, targets, func(*study.Comparison, int, bool) error { return nil }); err != nil {
		t.Fatal(err)
	}
	results.Comparisons[0].Target.Name = awkwardName
	return results
}

func TestNamesStayText(t *testing.T) {
	results := sweepResults(t)
	var table, terminal, page bytes.Buffer
	for _, err := range []error{writeCSV(&table, results), Print(&terminal, results.Comparisons[0]), newPage(results).write(&page)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	isSwept := func(row []string) bool { return row[0] == "'"+awkwardName && row[1] == "uniform:size=0.001,large=0" }
	if rows := must(csv.NewReader(&table).ReadAll()); !slices.ContainsFunc(rows, isSwept) {
		t.Errorf("the CSV has %q", rows)
	}
	if strings.Contains(terminal.String(), "\x1b") {
		t.Error("the terminal gets an escape sequence")
	}
	if text := page.String(); strings.Contains(text, "<img src=x") || strings.Contains(text, "ZgotmplZ") {
		t.Error("the page has a name as markup, or a value that the template refused")
	}
	for name, want := range map[string]string{"+a": "'+a", "-a": "'-a", "@a": "'@a", "\t=a": "'\t=a", " =a": "' =a", "a=b": "a=b", "": ""} {
		if got := escapeFormula(name); got != want {
			t.Errorf("%q becomes %q", name, got)
		}
	}
}

func TestEveryTableIsSortedAndMarksWhatIsBiased(t *testing.T) {
	results := sweepResults(t)
	c := results.Comparisons[0]
	for i, r := range c.Rows {
		r.Name, r.RelativeMSE.Mean, r.IsBiased = "row"+string(rune('a'+i)), float64(len(c.Rows)-i), i == 5
	}
	for name, write := range map[string]func(io.Writer, *study.Results) error{
		"csv": writeCSV, "markdown": writeMarkdown, "latex": writeLaTeX,
		"terminal": func(w io.Writer, _ *study.Results) error { return Print(w, c) },
		"page":     func(w io.Writer, r *study.Results) error { return newPage(r).write(w) },
	} {
		var text strings.Builder
		if err := write(&text, results); err != nil {
			t.Fatal(err)
		}
		var order string
		for _, m := range regexp.MustCompile(`(?m)(?:^|",|\| .|^\\texttt\{|<td>)row([a-g])\b.*`).FindAllStringSubmatch(text.String(), len(c.Rows)) {
			order += m[1]
			if marked := regexp.MustCompile(`\(biased\)|,true,[^,]*,[^,]*,0$`).MatchString(m[0]); marked != (m[1] == "f") {
				t.Errorf("%s has the line %s", name, m[0])
			}
		}
		if order != "gedcbaf" {
			t.Errorf("%s has the order %s", name, order)
		}
	}
	if line := acceptance(c)[0].Lines[5]; line.Name != "rowf (biased)" {
		t.Errorf("the last line of acceptances is %s", line.Name)
	}
	if cell := heatMaps(c, results.Settings.Sweeps)[0].Lines[1].Cells[2]; !strings.HasSuffix(cell.Text, "(biased)") {
		t.Errorf("the heat map has %s", cell.Text)
	}
}

func TestConvergenceCoversTwoDecadesBesideTheSlope(t *testing.T) {
	for _, budget := range []target.Budget{{Work: 100}, {SamplesPerPixel: 100}} {
		c := resultsOn(t, &study.Settings{Strategies: []study.Strategy{{Spec: must(mutation.Parse("large"))}}, Budget: budget, Runs: 5}).Comparisons[0]
		c.ByWork = true // which does not go by the clock
		for _, r := range c.Rows {
			first, last := r.Convergence[0].Point, r.Convergence[len(r.Convergence)-1].Point
			if last.Work < 100*first.Work || len(r.Pooled) != 3 || r.Pooled[1].Work != 4*r.Work || r.Pooled[2].Work != 5*r.Work {
				t.Fatalf("%s goes from %v to %v, and on through %v", r.Name, first, last, r.Pooled)
			}
			end := r.Pooled[2]
			if slope := math.Log(end.RelativeMSE/first.RelativeMSE) / math.Log(end.Work/first.Work); math.Abs(slope+1) > 0.15 {
				t.Errorf("%s has a slope of %v", r.Name, slope)
			}
		}
		if legend := convergenceChart(c).Legend; span(c) < 500 || legend[len(legend)-1].Name != "slope 1/N" {
			t.Errorf("the plot spans a factor of %v, and has the legend %v", span(c), legend)
		}
	}
}

func TestCropsHaveAPixelAtLeast(t *testing.T) {
	for crop, want := range map[study.Crop]image.Rectangle{
		{Left: 0.25, Top: 0.5, Right: 0.75, Bottom: 1}: image.Rect(2, 2, 6, 4),
		{Right: 1e-9, Bottom: 1e-9}:                    image.Rect(0, 0, 1, 1),
		{Left: 0.99, Top: 0.3, Right: 1, Bottom: 0.4}:  image.Rect(7, 1, 8, 2),
	} {
		if got := window(crop, image.Pt(8, 4)); got != want {
			t.Errorf("%v has the pixels %v, want %v", crop, got, want)
		}
	}
}

func TestSummaries(t *testing.T) {
	row := func(name, full string, mean, high float64, leads bool) *study.Row {
		label := study.Label{Name: name, Full: full, IsOwn: full != "", IsBaseline: full == ""}
		return &study.Row{Label: label, RelativeMSE: study.Interval{Mean: mean, High: study.Number(high)}, IsLeader: leads}
	}
	results := &study.Results{Comparisons: []*study.Comparison{
		{Target: target.Info{Name: "a_1"}, Rows: []*study.Row{row("x|y&z", "T{5%}", 0.02, 0.025, true), row("path", "", 150, math.NaN(), false)}},
		{Target: target.Info{Name: "b"}, Rows: []*study.Row{row("x|y&z", "T{5%}", 1, 1.1, false)}},
	}}
	results.Comparisons[0].Reference, results.Comparisons[1].Reference = &target.Reference{Missing: 0.35}, new(target.Reference)
	results.Comparisons[1].IsUneven = true
	var markdown, latex strings.Builder
	if err := errors.Join(writeMarkdown(&markdown, results), writeLaTeX(&latex, results)); err != nil {
		t.Fatal(err)
	}
	if want := "|  | `a_1` | `b` |\n|---|---|---|\n| `x\\|y&z` | **0.0200** ×/÷ 1.25 | 1.00 ×/÷ 1.10 |\n| `path` | 150 |  |\n"; !strings.HasPrefix(markdown.String(), want) {
		t.Errorf("got\n%s\nwant\n%s", &markdown, want)
	}
	for _, want := range []string{
		`1} lacks 35 percent of its light`, `On \texttt{b} the methods did not all spend the same`, "was not finished",
		`{lrr}`, ` & \texttt{a\symbol{95}1} & \texttt{b} \\`, `\texttt{T\symbol{123}5\symbol{37}\symbol{125}}`,
		`\texttt{x\symbol{124}y\symbol{38}z} & \textbf{0.0200} $\scriptstyle\times\!/\!\div1.25$ & 1.00 `,
	} {
		if !strings.Contains(latex.String(), want) {
			t.Errorf("there is no %s in\n%s", want, &latex)
		}
	}
}

func TestPlotsAndPicturesHaveFilesOfTheirOwn(t *testing.T) {
	results := new(study.Results)
	for _, name := range []string{"../a/Scene.pbrt", "a/scene.pbrt", "日本"} {
		results.Comparisons = append(results.Comparisons, &study.Comparison{Target: target.Info{Name: name}})
	}
	results.Comparisons[2].Rows = []*study.Row{{Label: study.Label{Name: "Reference"}}, {Label: study.Label{Name: "../../x"}}}
	files := filesOf(results)
	got := []string{files[0].Plot("errors", "svg"), files[1].Plot("errors", "svg"), files[2].picture(0).EXR(), files[2].picture(1).EXR(), files[2].picture(2).Crop(0)}
	want := "plots/a-scene-pbrt-errors.svg plots/a-scene-pbrt-2-errors.svg pictures/target/reference.exr pictures/target/reference-2.exr pictures/target/x.crop-1.png"
	if strings.Join(got, " ") != want {
		t.Errorf("got %s", got)
	}
}
