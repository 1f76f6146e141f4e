package report

import (
	"bytes"
	"context"
	"encoding/csv"
	"image/png"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/metrolight/metrolight/internal/bench"
	"github.com/metrolight/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/browsertest"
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
		if got := inert(name); got != want {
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

func evaluate[T any](ctx context.Context, expression string) T {
	return must(chromedp.Run(ctx, chromedp.Evaluate[T](expression)))
}

func TestPageInBrowser(t *testing.T) {
	ctx, folder := browsertest.New(t), Folder(t.TempDir())
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
	}
	if err := folder.Write(sweepResults(t)); err != nil {
		t.Fatal(err)
	}
	_, _, page := folder.Paths()
	do(chromedp.Navigate((&url.URL{Scheme: "file", Path: page}).String()))

	if got := evaluate[string](ctx, `document.querySelector("h2").textContent`); got != awkwardName {
		t.Errorf("the heading is %q", got)
	}
	for _, fact := range []string{
		`document.title == "Mutation strategies compared"`,
		`[...document.images].every(m => m.src.startsWith("data:") && m.naturalWidth > 0)`,
		`performance.getEntriesByType("resource").length == 0`,
		`document.documentElement.scrollWidth <= innerWidth`,
		`document.querySelectorAll(".plot").length == 1`,
		`document.querySelectorAll(".heat td[style*=background]").length == 6`,
		`document.querySelectorAll(".crop").length == 8 && document.querySelectorAll(".error").length == 7`,
		`[...document.querySelectorAll("select")].every(s => s.length == 15)`,
	} {
		if !evaluate[bool](ctx, fact) {
			t.Errorf("not so: %s", fact)
		}
	}

	// Put an error map on the right. Unlike the histogram on the left, it is never pale blue-grey.
	box := evaluate[[4]float64](ctx, `{
		const select = document.querySelectorAll("select")[1], stage = document.querySelector(".stage");
		select.value = "independent: error";
		select.dispatchEvent(new Event("change"));
		stage.scrollIntoView({block: "center"});
		const r = stage.getBoundingClientRect();
		[r.left, r.top, r.width, r.height]
	}`)
	x := func(fraction float64) float64 { return box[0] + fraction*box[2] }
	y, from := box[1]+0.2*box[3], 0.5
	for _, to := range []float64{0.25, 0.75} {
		do(chromedp.DragAndDropXY(x(from), y, x(to), y))
		shot := must(png.Decode(bytes.NewReader(must(chromedp.Run(ctx, chromedp.CaptureScreenshot())))))
		showsLeft := func(fraction float64) bool {
			r, _, b, _ := shot.At(int(x(fraction)), int(y)).RGBA()
			return b > r && r > 0xe000
		}
		if !showsLeft(to-0.04) || showsLeft(to+0.04) {
			t.Errorf("dragged to %v, and the pictures do not meet there", to)
		}
		from = to
	}
}
