package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"os"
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
	for _, err := range []error{writeCSV(&table, results), Print(&terminal, results.Comparisons[0]), writePage(&page, results)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if row := must(csv.NewReader(&table).ReadAll())[1]; row[0] != "'"+awkwardName || row[1] != "uniform:size=0.001,large=0" {
		t.Errorf("the CSV has %q", row)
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

func TestDataAloneLeavesNoStalePage(t *testing.T) {
	folder := Folder(t.TempDir())
	page := folder.path(pageFile)
	if err := os.WriteFile(page, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := folder.WriteData(new(study.Results)); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(page); err == nil {
		t.Error("the old page is still there")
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
	var markdown, latex strings.Builder
	if err := errors.Join(writeMarkdown(&markdown, results), writeLaTeX(&latex, results)); err != nil {
		t.Fatal(err)
	}
	if want := "|  | `a_1` | `b` |\n|---|---|---|\n| `x\\|y&z` | **0.0200** ×/÷ 1.25 | 1.00 ×/÷ 1.10 |\n| `path` | 150 |  |\n"; !strings.HasPrefix(markdown.String(), want) {
		t.Errorf("got\n%s\nwant\n%s", &markdown, want)
	}
	for _, want := range []string{
		`{lrr}`, ` & \texttt{a\symbol{95}1} & \texttt{b} \\`, `\texttt{T\symbol{123}5\symbol{37}\symbol{125}}`,
		`\texttt{x\symbol{124}y\symbol{38}z} & \textbf{0.0200} $\scriptstyle\times\!/\!\div1.25$ & 1.00 `,
	} {
		if !strings.Contains(latex.String(), want) {
			t.Errorf("there is no %s in\n%s", want, &latex)
		}
	}
}

func TestPlotsHaveFilesOfTheirOwn(t *testing.T) {
	results := new(study.Results)
	for _, name := range []string{"../a/Scene.pbrt", "a/scene.pbrt", "日本"} {
		results.Comparisons = append(results.Comparisons, &study.Comparison{Target: target.Info{Name: name}})
	}
	if got := strings.Join(plotStems(results), " "); got != "plots/a-scene-pbrt plots/a-scene-pbrt-2 plots/target" {
		t.Errorf("got %s", got)
	}
}
