package figures

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/gif"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	check(t, err)
	return data
}

// perform runs one figure's experiment without drawing it.
func perform(t *testing.T, name string, o Options) *figureResult {
	t.Helper()
	o.Names, o.Dir, o.Format = []string{name}, "unused", "png"
	jobs, err := o.plan()
	check(t, err)
	s, err := jobs[0].perform(t.Context(), o.Seed)
	check(t, err)
	return s
}

// The smallest sizes are the hardest to draw: chains that never move, empty buckets, errors of zero.
func TestWriteEveryFigureAtTheSmallestSize(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	var progress strings.Builder
	check(t, Write(t.Context(), Options{Dir: dir, Format: "svg", Steps: 10, Buckets: 2, Runs: 1}, &progress))
	index := string(read(t, dir, "index.html"))
	for _, name := range Names() {
		var picture struct {
			XMLName xml.Name `xml:"svg"`
		}
		svg := read(t, dir, name+".svg")
		check(t, xml.Unmarshal(svg, &picture))
		if bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%s.svg has a NaN", name)
		}
		rows, err := csv.NewReader(bytes.NewReader(read(t, dir, name+".csv"))).ReadAll()
		if err != nil || len(rows) < 2 {
			t.Errorf("%s.csv has %d rows: %v", name, len(rows), err)
		}
		if !strings.Contains(index, `src="`+name+`.svg"`) || !strings.Contains(progress.String(), name+".svg\n") {
			t.Errorf("%s is missing from the index or the progress", name)
		}
	}
	movie, err := gif.DecodeAll(bytes.NewReader(read(t, dir, "walker.gif")))
	check(t, err)
	if len(movie.Image) != 10 || bytes.Equal(movie.Image[0].Pix, movie.Image[9].Pix) {
		t.Errorf("the animation has %d frames, want 10 that differ", len(movie.Image))
	}
}

func TestFormatsAndTheIndexOfAnEarlierRun(t *testing.T) {
	dir := t.TempDir()
	check(t, Write(t.Context(), Options{Names: []string{"13.8a"}, Dir: dir, Format: "png"}, io.Discard))
	check(t, Write(t.Context(), Options{Names: []string{"13.7"}, Dir: dir, Format: "pdf"}, io.Discard))
	picture, err := png.Decode(bytes.NewReader(read(t, dir, "13.8a.png")))
	check(t, err)
	if size := picture.Bounds().Size(); size.X != 1300 || size.Y != 850 {
		t.Errorf("the picture is %v", size)
	}
	if !bytes.HasPrefix(read(t, dir, "13.7.pdf"), []byte("%PDF-")) {
		t.Error("13.7.pdf is no PDF")
	}
	index := string(read(t, dir, "index.html"))
	if !strings.Contains(index, "13.8a.png") || !strings.Contains(index, "13.7.pdf") || strings.Contains(index, "13.8b.csv") {
		t.Errorf("the index should show the two figures in the folder:\n%s", index)
	}
}

func TestTheIndexKeepsRunsApart(t *testing.T) {
	dir := t.TempDir()
	for _, o := range []Options{
		{Names: []string{"13.8b"}, Format: "pdf"},
		{Names: []string{"13.8b"}, Format: "svg", Seed: 7, Steps: 50, Changes: everyChange.only(largeFlag)},
		{Names: []string{"13.7"}, Format: "pdf"},
	} {
		o.Dir = dir
		check(t, Write(t.Context(), o, io.Discard))
	}
	index := string(read(t, dir, "index.html"))
	now, earlier, _ := strings.Cut(index, "From earlier runs</h2>")
	for _, want := range []string{"50% mutate₁", "changed by <code>--large 0.5<", "Measured.", `src="13.8b.svg"`, "figures 13.8b --seed 7 --steps 50 --large 0.5<"} {
		if !strings.Contains(earlier, want) || strings.Contains(now, want) {
			t.Errorf("%s should be under the earlier runs alone:\n%s", want, index)
		}
	}
	if !strings.Contains(now, "13.7.pdf") || strings.Contains(index, "13.8b.pdf") {
		t.Errorf("the index should show the last picture of each figure:\n%s", index)
	}
}

func TestNumbersDependOnTheSeedAndNotOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, name := range []string{"textbook-error", "startup-bias", "expected-values", "integral", "rosenbrock", "step-size", "hmc"} {
		numbers := func(seed uint64, cores int) table {
			runtime.GOMAXPROCS(cores)
			return perform(t, name, Options{Seed: seed, Steps: 200, Runs: 20}).table
		}
		one := numbers(5, 1)
		if !reflect.DeepEqual(one, numbers(5, 7)) {
			t.Errorf("%s differs between one core and seven", name)
		}
		if reflect.DeepEqual(one, numbers(6, 7)) {
			t.Errorf("%s ignores the seed", name)
		}
	}
}

func TestChartsAreLabelledInGlyphsThatTheFontHas(t *testing.T) {
	face := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 10).Face
	for _, f := range catalogue() {
		s := perform(t, f.name, Options{Steps: 10, Runs: 2})
		words := []string{f.title}
		for _, c := range s.charts {
			if c.XLabel == "" || c.YLabel == "" || len(c.Legend) == 0 {
				t.Errorf("%s: chart %q lacks a label or a legend", f.name, c.Title)
			}
			words = slices.Concat(words, []string{c.Title, c.XLabel, c.YLabel}, mapSlice(c.Legend, func(e chart.Entry) string { return e.Name }))
		}
		for _, r := range strings.Join(words, "") {
			if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 {
				t.Errorf("%s: the font has no %q", f.name, r)
			}
		}
	}
}

func TestBadOptionsAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	for want, change := range map[string]func(*Options){
		`unknown figure "13.10"`:                   func(o *Options) { o.Names = []string{"13.7", "13.10"} },
		`unknown format "jpg"`:                     func(o *Options) { o.Format = "jpg" },
		"the output folder has no name":            func(o *Options) { o.Dir = "" },
		"--steps must be from 10 to 10000000":      func(o *Options) { o.Steps = 9 },
		"--steps must be from 10 to 2000000":       func(o *Options) { o.Names, o.Steps = []string{"hmc"}, 3_000_000 },
		"--buckets must be from 2 to 1000, not -1": func(o *Options) { o.Buckets = -1 },
		"--runs must be from 1 to 200000":          func(o *Options) { o.Runs = 1 << 30 },
		"--steps × --runs":                         func(o *Options) { o.Steps, o.Runs = 1_000_000, 100_000 },
		"--step must be from":                      func(o *Options) { o.Step = Number{0, true} },
		"--large must be from 0 to 1":              func(o *Options) { o.Large = Number{1.5, true} },
		"13.8: --start must be at least 0":         func(o *Options) { o.Start = Number{1, true} },
		"--start 0.5 is a zero":                    func(o *Options) { o.Start = Number{0.5, true} },
		"--function: column 2":                     func(o *Options) { o.Function = "2x" },
		"it is -0.5 at x = 0, and must":            func(o *Options) { o.Function = "x - 0.5" },
		"it is +Inf at x = 0":                      func(o *Options) { o.Function = "1/x" },
		"three-gaussians: --function: it is NaN":   func(o *Options) { o.Function = "sqrt(x)" },
		"it is zero from 0 to 1":                   func(o *Options) { o.Function = "floor(x/2)" },
		"--wrap would change nothing in hmc":       func(o *Options) { o.Names, o.Wrap = []string{"hmc"}, true },
		"--buckets × --runs":                       func(o *Options) { o.Buckets, o.Runs = 1000, 100_000 },
	} {
		dir := filepath.Join(t.TempDir(), "figures")
		o := Options{Dir: dir, Format: "png"}
		change(&o)
		if err := Write(t.Context(), o, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: the folder was made", want)
		}
	}
}

func TestCountTakesOnlyPositiveWholeNumbers(t *testing.T) {
	var c Count
	for _, text := range []string{"0", "-3", "1.5", "many", "", "99999999999999999999"} {
		if c.Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
	if err := c.Set("12"); err != nil || c.String() != "12" {
		t.Errorf("12 gives %v, %v", c, err)
	}
}

// interrupter cancels a context when the first figure is reported.
type interrupter context.CancelFunc

func (cancel interrupter) Write(p []byte) (int, error) {
	cancel()
	return len(p), nil
}

func TestCancellingStopsTheRest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	o := Options{Names: []string{"13.7", "textbook-error"}, Dir: t.TempDir(), Format: "svg", Runs: 100_000}
	if err := Write(ctx, o, interrupter(cancel)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if left, _ := filepath.Glob(filepath.Join(o.Dir, "*")); len(left) != 4 {
		t.Errorf("want only the three files of 13.7 and the index, got %v", left)
	}
}
