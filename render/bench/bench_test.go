package bench_test

import (
	"context"
	"errors"
	"image"
	"image/png"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/render/bench"
	"github.com/metrolight/metrolight/scene"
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
		"report.html": "timid<small>Uniform (Size 0.01)", "results.csv": "\nramp,timid,", "results.json": `"precision": 0.25`,
		"table.md": "| `timid` |", "table.tex": `\texttt{timid} is \texttt{Uniform (Size 0.01)}`,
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

// lingering takes shorter steps on the right, with no Hastings ratio, so its chains stay there too long.
type lingering struct{}

func (lingering) Mutate(p *mlt.Proposal) {
	c, size := &p.Coordinates[0], 0.5
	if c.X > 0.75 {
		size = 0.3
	}
	c.X = mlt.Wrap(c.X + size*(2*p.Rand()-1))
}

func TestAWrongMutationCannotWin(t *testing.T) {
	var output strings.Builder
	o := bench.Options{
		Strategies: []bench.Strategy{{Name: "wrong", Mutation: lingering{}}, {Name: "uniform:size=0.002,large=0"}, {Name: "uniform:size=0.01,large=0"}},
		Targets:    []bench.Target{{Name: "ramp", Function: ramp()}},
		Budget:     bench.Budget{Work: 2000}, Output: &output,
	}
	results := run(t, o)
	for name, r := range results {
		if r.IsBiased != (name == "wrong") || r.Runs != 6 {
			t.Errorf("%s: %+v", name, r)
		}
		if !r.IsBaseline && r.RelativeMSE.Mean < results["wrong"].RelativeMSE.Mean {
			t.Errorf("the wrong mutation should have the lowest error, but %s has", name)
		}
	}
	if results["wrong"].MayBeBest || !results["independent"].MayBeBest || !strings.Contains(output.String(), "wrong fails the test of bias") {
		t.Errorf("got %+v and\n%s", results, &output)
	}
}

// sided takes shorter steps on one side of the film, with no Hastings ratio.
type sided struct{}

func (sided) Mutate(p *mlt.Proposal) {
	lens, size := p.Layout.Lens, 0.1
	if slices.ContainsFunc(p.Coordinates, func(c mlt.Coordinate) bool { return c.Dim == lens.From && c.X > 0.5 }) {
		size = 0.05
	}
	for i, c := range p.Coordinates {
		if lens.Has(c.Dim) {
			p.Coordinates[i].X = mlt.Wrap(c.X + size*(2*p.Rand()-1))
		}
	}
}

func TestAWrongMutationCannotWinOnAScene(t *testing.T) {
	testenv.Slow(t)
	own := func(name string, m mlt.Mutation) bench.Strategy {
		return bench.Strategy{Name: name, Mutation: mlt.Mixture{{Weight: 0.3, Mutation: mlt.Large{}}, {Weight: 0.7, Mutation: m}}}
	}
	results := run(t, bench.Options{
		Strategies: []bench.Strategy{own("wrong", sided{}), own("right", mlt.Gaussian{Sigma: 0.01})}, Targets: []bench.Target{{Name: "cornell"}},
		Integrators: []string{"none"}, Budget: bench.Budget{SamplesPerPixel: 64}, Width: 48, Height: 32,
	})
	wrong, right := results["wrong"], results["right"]
	if wrong.RelativeMSE.Mean > right.RelativeMSE.Mean || !wrong.IsBiased || wrong.MayBeBest || right.IsBiased || !right.MayBeBest {
		t.Errorf("the wrong mutation should have the lower error, and lose:\n%+v\n%+v", wrong, right)
	}
}

// The sun shines straight down on a floor, and the camera looks straight down at it. Over
// half of the floor is water, of an index so near to one that it leaves the light as it is.
const halfFlooded = `LookAt 0 0 50  0 0 0  0 1 0
Camera "perspective" "float fov" 2
Film "rgb" "integer xresolution" 8 "integer yresolution" 8
WorldBegin
LightSource "distant" "point3 from" [0 0 1] "point3 to" [0 0 0]
Shape "trianglemesh" "point3 P" [-1 -1 0  1 -1 0  1 1 0  -1 1 0] "integer indices" [0 1 2  0 2 3]
Material "dielectric" "float eta" 1.01
Shape "trianglemesh" "point3 P" [0 -1 .01  1 -1 .01  1 1 .01  0 1 .01] "integer indices" [0 1 2  0 2 3]
`

func TestLightThatTheReferenceLacksIsOwnedUpTo(t *testing.T) {
	testenv.Slow(t)
	for text, want := range map[string]string{
		halfFlooded: `every run lack (4[6-9]|5[0-4])% of this scene's light`,
		strings.Replace(halfFlooded, `"distant" "point3 from" [0 0 1] "point3 to" [0 0 0]`, `"infinite"`, 1): `^$`,
	} {
		s, err := scene.LoadFS(fstest.MapFS{"floor.pbrt": {Data: []byte(text)}}, "floor.pbrt")
		if err != nil {
			t.Fatal(err)
		}
		o := bench.Options{
			Integrators: []string{"path"}, Targets: []bench.Target{{Name: "floor", Scene: s}},
			Budget: bench.Budget{SamplesPerPixel: 32}, Runs: 1, Cache: t.TempDir(),
		}
		for _, cached := range []bool{false, true} {
			var output, log strings.Builder
			o.Output, o.Log = &output, &log
			run(t, o)
			warning := regexp.MustCompile("Merging is off.*").FindString(output.String())
			if !regexp.MustCompile(want).MatchString(warning) || strings.Contains(log.String(), "rendering with merging") == cached {
				t.Errorf("want %s, got\n%s%s", want, &log, &output)
			}
		}
	}
}

// interrupter is called at each line of progress.
type interrupter func()

func (i interrupter) Write(p []byte) (int, error) {
	i()
	return len(p), nil
}

func TestAnInterruptedRunLeavesNoEarlierFiles(t *testing.T) {
	dir := t.TempDir()
	files := func() (names string) {
		err := fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
			names += path + " "
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return names
	}
	o := bench.Options{
		Strategies: []bench.Strategy{{Name: "lens"}}, Targets: []bench.Target{{Name: "old", Function: ramp()}}, Budget: bench.Budget{Work: 4},
		Crops: []render.Crop{{Right: 1, Bottom: 1}, {Right: 0.5, Bottom: 1}}, Dir: dir,
	}
	run(t, o)
	if err := os.WriteFile(filepath.Join(dir, "plots", "mine.svg"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	var midway string
	o.Targets[0].Name, o.Log = "new", interrupter(func() {
		if midway = files(); strings.Contains(read(t, dir, "results.csv"), "\nnew,") {
			cancel()
		}
	})
	if _, err := bench.Run(ctx, o); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if want := ". pictures plots plots/mine.svg results.csv results.json table.md table.tex "; midway != want {
		t.Errorf("a run that was killed would leave %s", midway)
	}
	if left := files(); strings.Contains(left, "old") || !strings.Contains(left, "pictures/new/lens.crop-2.png") {
		t.Errorf("the interrupted run leaves %s", left)
	}
}

func TestPicturesAndCrops(t *testing.T) {
	f := ramp()
	f.Height, f.Exact = 4, func(x0, x1, y0, y1 float64) float64 { return (x1*x1 - x0*x0) * (y1 - y0) }
	f.F = func(u *mlt.Sample) (f, x, y float64) { return 2 * u.At(0), u.At(0), u.At(1) }
	o := bench.Options{
		Strategies: []bench.Strategy{{Name: "large"}}, Targets: []bench.Target{{Name: "ramp", Function: f}}, Budget: bench.Budget{Work: 20}, Runs: 1,
		Crops: []render.Crop{{Left: 0.5, Top: 0.25, Right: 0.75, Bottom: 0.75}}, Dir: t.TempDir(),
	}
	for name, r := range run(t, o) {
		stem := filepath.Join(o.Dir, "pictures", "ramp", name)
		d, err := compare.Files(stem+".exr", filepath.Join(o.Dir, "pictures", "ramp", "reference.exr"))
		if err != nil || math.Abs(d.RelativeMSE/r.RelativeMSE.Mean-1) > 0.01 {
			t.Fatalf("%s has an error of %v, but its file has %v, %v", name, r.RelativeMSE.Mean, d, err)
		}
		whole, err := png.Decode(strings.NewReader(read(t, stem+".png")))
		crop, cropErr := png.Decode(strings.NewReader(read(t, stem+".crop-1.png")))
		if err != nil || cropErr != nil || crop.Bounds() != image.Rect(0, 0, 256, 128) {
			t.Fatalf("%s: %v, %v, or the crop is not 4 by 2 pixels, enlarged", name, err, cropErr)
		}
		for i := range 8 {
			if x, y := i%4, i/4; crop.At(64*x+63, 64*y) != whole.At(8+x, 1+y) {
				t.Errorf("%s: the crop differs from the picture at %d, %d", name, x, y)
			}
		}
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
		"a crop of 0,0,2,1":             func(o *bench.Options, _ *bench.Function) { o.Crops = []render.Crop{{Right: 2, Bottom: 1}} },
		`"mmlt" is given to two`: func(o *bench.Options, _ *bench.Function) {
			o.Strategies[0], o.Integrators = own("mmlt"), []string{"mmlt"}
		},
		"has no F":       func(_ *bench.Options, f *bench.Function) { f.F = nil },
		"a film of 16x0": func(_ *bench.Options, f *bench.Function) { f.Height = 0 },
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
