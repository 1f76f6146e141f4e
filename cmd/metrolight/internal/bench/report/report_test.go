package report

import (
	"bytes"
	"encoding/csv"
	"os"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/mutation"
)

const awkwardName = `=1+1,"</script><img src=x onerror="document.title='run'">{{.}}` + "\x1b[2J"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sweepResults returns a small sweep on one target, which has an awkward name.
func sweepResults(t *testing.T) *bench.Results {
	settings := &bench.Settings{
		Mutations: []mutation.Spec{must(mutation.Parse("uniform"))},
		Sweeps:    []bench.Sweep{must(bench.ParseSweep("size=0.001,0.01,0.3")), must(bench.ParseSweep("large=0,0.5"))},
		Budget:    target.Budget{SamplesPerPixel: 30}, Runs: 2,
	}
	results := &bench.Results{Command: awkwardName}
	targets := must(new(target.Opener).Open(t.Context(), []string{"parabola"}))
	if err := results.Run(t.Context(), settings, targets, func(*bench.Comparison, int) error { return nil }); err != nil {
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
	_, _, page := folder.Paths()
	if err := os.WriteFile(page, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := folder.WriteData(new(bench.Results)); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(page); err == nil {
		t.Error("the old page is still there")
	}
}
