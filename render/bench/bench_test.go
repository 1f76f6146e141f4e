package bench_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/bench"
)

func run(t *testing.T, o bench.Options) map[string]bench.Result {
	t.Helper()
	results, err := bench.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]bench.Result{}
	for _, r := range results {
		byName[r.Strategy] = r
	}
	return byName
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// ramp is 2x, whose picture has sixteen pixels.
func ramp() *bench.Function {
	return &bench.Function{
		Width: 16, Height: 1,
		F:     func(u *mlt.Sample) (f, x, y float64) { return 2 * u.At(0), u.At(0), 0 },
		Exact: func(x0, x1, _, _ float64) float64 { return x1*x1 - x0*x0 },
	}
}

func TestOwnMutationOnOwnFunction(t *testing.T) {
	o := bench.Options{
		Strategies: []bench.Strategy{{Name: "timid", Mutation: mlt.Uniform{Size: 0.01}}, {Name: "uniform:size=1/2"}},
		Targets:    []bench.Target{{Name: "ramp", Function: ramp()}},
		Budget:     bench.Budget{Work: 200}, Against: "uniform:size=1/2", Precision: 0.25, Dir: t.TempDir(),
	}
	results := run(t, o)
	timid, bold := results["timid"], results["uniform:size=0.5"]
	if timid.Ratio.Low < 2 || timid.MayBeBest || !bold.MayBeBest || bold.Ratio.Mean != 1 || timid.FLIP.Low < bold.FLIP.High {
		t.Errorf("timid steps should lose:\n%+v\n%+v", timid, bold)
	}
	for name, r := range results {
		if e := r.RelativeMSE; e.High > 1.25*e.Mean || e.Low <= 0 || r.Runs < 12 {
			t.Errorf("%s stopped at %+v after %d runs", name, e, r.Runs)
		}
	}
	for file, want := range map[string]string{
		"report.html": "timid<small>mlt.Uniform{Size:0.01}", "results.csv": "\nramp,timid,", "results.json": `"precision": 0.25`,
		"table.md": "| `timid` |", "table.tex": `\texttt{timid} &`,
		"plots/ramp-convergence.svg": "<svg", "plots/ramp-convergence.pdf": "%PDF-", "plots/ramp-errors.svg": "<svg", "plots/ramp-errors.pdf": "%PDF-",
	} {
		if !strings.Contains(read(t, o.Dir, file), want) {
			t.Errorf("%s has no %q", file, want)
		}
	}

	o.Targets[0].Function.Exact, o.Dir = nil, ""
	if got, want := run(t, o)["timid"].RelativeMSE.Mean, timid.RelativeMSE.Mean; math.Abs(got/want-1) > 0.1 {
		t.Errorf("the error is %v against an estimated reference, and %v against the exact one", got, want)
	}
}

func TestAPrecisionThatIsNotReachedIsOwnedUpTo(t *testing.T) {
	var output strings.Builder
	results := run(t, bench.Options{
		Strategies: []bench.Strategy{{Name: "large"}}, Targets: []bench.Target{{Name: "ramp", Function: ramp()}},
		Budget: bench.Budget{Work: 20}, Precision: 0.01, MaxRuns: 13, Output: &output,
	})
	if results["large"].Runs != 13 || !strings.Contains(output.String(), "The precision of 1% was not reached by large and independent.") {
		t.Errorf("got %+v and\n%s", results, &output)
	}
}

func TestEachStrategyWinsWhereItShould(t *testing.T) {
	testenv.Slow(t)
	for _, c := range []struct {
		target, winner string
		work, runs     int
	}{{"modes", "tempering", 10, 40}, {"ridge", "langevin", 250, 6}} {
		results := run(t, bench.Options{
			Strategies: []bench.Strategy{{Name: c.winner}, {Name: "gaussian"}, {Name: "uniform"}}, Targets: []bench.Target{{Name: c.target}},
			Integrators: []string{"none"}, Budget: bench.Budget{Work: c.work}, Runs: c.runs,
		})
		if !results[c.winner].MayBeBest || results["gaussian"].MayBeBest || results["uniform"].MayBeBest {
			t.Errorf("%s does not win on %s: %+v", c.winner, c.target, results)
		}
	}
}

func TestMistakes(t *testing.T) {
	own := func(name string) bench.Strategy { return bench.Strategy{Name: name, Mutation: mlt.Large{}} }
	for want, change := range map[string]func(*bench.Options, *bench.Function){
		`there is no mutation "cauchy"`: func(o *bench.Options, _ *bench.Function) { o.Strategies[0].Name = "cauchy" },
		"needs a name":                  func(o *bench.Options, _ *bench.Function) { o.Strategies[0] = own("") },
		`"large" is given to two`:       func(o *bench.Options, _ *bench.Function) { o.Strategies = append(o.Strategies, own("large")) },
		`"path" is given to two`:        func(o *bench.Options, _ *bench.Function) { o.Strategies[0] = own("path") },
		`nothing named "lens"`:          func(o *bench.Options, _ *bench.Function) { o.Against = "lens" },
		"not both":                      func(o *bench.Options, _ *bench.Function) { o.Budget.SamplesPerPixel = 1 },
		"a precision of 1000%":          func(o *bench.Options, _ *bench.Function) { o.Precision = 10 },
		"needs a precision":             func(o *bench.Options, _ *bench.Function) { o.MaxRuns = 20 },
		"a target has no name":          func(o *bench.Options, _ *bench.Function) { o.Targets[0].Name = "" },
		`"ramp" is given to two`:        func(o *bench.Options, _ *bench.Function) { o.Targets = append(o.Targets, bench.Target{Name: "ramp"}) },
		"the functions are parabola":    func(o *bench.Options, _ *bench.Function) { o.Targets[0].Function = nil },
		"has no F":                      func(_ *bench.Options, f *bench.Function) { f.F = nil },
		"a film of 16x0":                func(_ *bench.Options, f *bench.Function) { f.Height = 0 },
		"the position (2, 0)": func(_ *bench.Options, f *bench.Function) {
			f.F = func(*mlt.Sample) (f, x, y float64) { return 1, 2, 0 }
		},
	} {
		o := bench.Options{Strategies: []bench.Strategy{{Name: "large"}}, Targets: []bench.Target{{Name: "ramp", Function: ramp()}}, Budget: bench.Budget{Work: 1}}
		change(&o, o.Targets[0].Function)
		if results, err := bench.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) || len(results) > 0 {
			t.Errorf("got %v and %d results, want %s", err, len(results), want)
		}
	}
}

// The manual's program and its test are built as a module of their own, so they can use nothing internal.
func TestTheManualsProgramInAnotherModule(t *testing.T) {
	testenv.Slow(t)
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	const module = "github.com/metrolight/metrolight"
	files := map[string]string{
		"go.sum": read(t, root, "go.sum"),
		"go.mod": strings.Replace(read(t, root, "go.mod"), module, "example.com/cauchy", 1) + "require " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
	}
	for i, block := range slices.DeleteFunc(strings.Split(read(t, root, "docs", "mutations.md"), "```"), func(s string) bool { return !strings.HasPrefix(s, "go\npackage main") }) {
		files[[]string{"main.go", "main_test.go"}[i]] = strings.TrimPrefix(block, "go\n")
	}
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, args := range [][]string{{"run", "."}, {"test", "."}} {
		cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v\n%s", args[0], err, output)
		}
	}
	page := read(t, dir, "out", "report.html")
	for _, want := range []string{"<td>cauchy<small>", "<td>kelemen<small>", "<h2>modes</h2>", "<h2>cornell</h2>"} {
		if !strings.Contains(page, want) {
			t.Errorf("the report has no %s", want)
		}
	}
}
