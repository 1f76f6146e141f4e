package figures

import (
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var everyChange = Changes{Number{0.3, true}, Number{0.5, true}, true, Number{0.25, true}, "sin(x)^2 + 0.1"}

func TestEachFlagChangesEveryFigureThatTakesIt(t *testing.T) {
	for _, f := range catalogue() {
		if f.uses == 0 || f.name == "walker" { // its animation is slow, and its walk is that of three-gaussians
			continue
		}
		for flag := stepFlag; flag <= functionFlag; flag *= 2 {
			o := Options{Seed: 1, Steps: 300, Runs: 2, Buckets: 10}
			changed := o
			if changed.Changes = everyChange.only(flag); flag == wrapFlag {
				o.Step, changed.Step = Number{20, true}, Number{20, true} // long enough to wrap
			}
			if f.uses&flag != 0 && reflect.DeepEqual(perform(t, f.name, o).table, perform(t, f.name, changed).table) {
				t.Errorf("%s does nothing to %s", changed.describe(), f.name)
			}
		}
	}
}

func TestChangedChainsConverge(t *testing.T) {
	// The mean of sin²x + 0.1 from a to b.
	exact := func(a, b float64) float64 { return 0.6 - (math.Sin(2*b)-math.Sin(2*a))/(4*(b-a)) }
	o := Options{Seed: 1, Steps: 200_000, Buckets: 3, Changes: everyChange}
	tb := perform(t, "13.8b", o).table
	want := []float64{exact(0, 1.0/3), exact(1.0/3, 2.0/3), exact(2.0/3, 1)}
	near(t, "the exact values", tb.column(t, "exact"), want, 1e-5)
	near(t, "13.8b", tb.column(t, "estimate"), want, 0.01)

	third := 2 * math.Pi / 3
	want = scaled(1/(3*third*0.6), []float64{exact(0, third), exact(third, 2*third), exact(2*third, 3*third)})
	near(t, "abs-sin", perform(t, "abs-sin", o).table.column(t, "estimate"), want, 0.005)
}

func TestChainsStartWhereAFunctionIsNotZero(t *testing.T) {
	for _, name := range []string{"13.9a", "cauchy"} {
		tb := perform(t, name, Options{Seed: 1, Steps: 100, Changes: Changes{Function: "floor(abs(x) + 0.05)"}}).table
		if heading := map[string]string{"13.9a": "estimate", "cauchy": "y"}[name]; slices.Max(tb.column(t, heading)[:50]) == 0 {
			t.Errorf("%s recorded nothing", name)
		}
	}
}

func TestBothPanelsAreTheSingleFiguresOnOneScale(t *testing.T) {
	for name, steps := range map[string][2]Count{"13.8": {100, 100}, "13.9": {100, 3000}} {
		both := perform(t, name, Options{Seed: 3, Steps: 100})
		for i, letter := range []string{"a", "b"} {
			single := perform(t, name+letter, Options{Seed: 3, Steps: steps[i]})
			near(t, name+letter, both.table.column(t, "estimate", letter), single.table.column(t, "estimate"), 0)
		}
		if a, b := both.charts[0].Y, both.charts[1].Y; a.Min != b.Min || a.Max != b.Max {
			t.Errorf("%s has the scales %v to %v and %v to %v", name, a.Min, a.Max, b.Min, b.Max)
		}
	}
}

func TestHeadings(t *testing.T) {
	for want, o := range map[string]Options{
		"Figure 13.7. The textbook's function":                                              {Names: []string{"13.7"}},
		"Figure 13.9(a). Small steps: mutate₂ alone":                                        {Names: []string{"13.9a"}},
		"After figure 13.8(b). A mixture: 50% mutate₁, 50% mutate₂\nChanged by --large 0.5": {Names: []string{"13.8b"}, Changes: everyChange.only(largeFlag)},
		"The target f(x) = x^2\nChanged by --function 'x^2'":                                {Names: []string{"cauchy"}, Changes: Changes{Function: "x^2"}},
	} {
		o.Dir, o.Format = "unused", "png"
		jobs, err := o.plan()
		if check(t, err); jobs[0].heading() != want {
			t.Errorf("got %q, want %q", jobs[0].heading(), want)
		}
	}
}

func TestCaptionsLinkToTheFiguresOnThePage(t *testing.T) {
	for _, f := range catalogue() {
		for _, m := range regexp.MustCompile(`\{(.*?)\}`).FindAllStringSubmatch(f.caption, -1) {
			if !slices.Contains(Names(), m[1]) {
				t.Errorf("%s refers to %q", f.name, m[1])
			}
		}
	}
	dir := t.TempDir()
	check(t, Write(t.Context(), Options{Names: []string{"13.8", "13.9a", "13.9b"}, Dir: dir, Format: "svg", Steps: 10}, io.Discard))
	index := string(read(t, dir, "index.html"))
	if !strings.Contains(index, `Figure <a href="#13.9a">13.9a</a> shows`) || strings.Contains(index, "textbook-error") || strings.Count(index, "<h2") != 1 {
		t.Errorf("want one topic, and a link to 13.9a alone:\n%s", index)
	}
}

func TestCaptionsStandAlone(t *testing.T) {
	for _, f := range catalogue() {
		caption := strings.Join(mapSlice(phrases(f.caption, nil), func(p phrase) string { return p.Text }), "")
		if first, _, _ := strings.Cut(f.caption, ". "); !strings.HasPrefix(caption, first) {
			t.Errorf("the caption of %s begins with another figure", f.name)
		}
		words := f.title + caption
		if strings.HasPrefix(f.name, "13.") {
			for _, c := range perform(t, f.name, Options{Steps: 10}).charts {
				words += c.Title
			}
		}
		for _, term := range []string{"mutate₁", "mutate₂"} {
			if strings.Contains(words, term) && !strings.Contains(caption, term+" is the") {
				t.Errorf("%s does not say what %s is", f.name, term)
			}
		}
	}
}

func TestTheBooksChainIsStuckOnTheLeft(t *testing.T) {
	sides := func(name string, c Changes) (left, right float64) {
		estimate := perform(t, name, Options{Seed: 1, Changes: c}).table.column(t, "estimate")
		return slices.Max(estimate[:25]), slices.Max(estimate[25:])
	}
	if left, right := sides("13.9a", Changes{}); left < 0.4 || right != 0 {
		t.Errorf("13.9a reaches %v on the left, and %v on the right", left, right)
	}
	if left, right := sides("13.9b", Changes{}); min(left, right) < 0.1 {
		t.Errorf("13.9b reaches %v on the left, and %v on the right", left, right)
	}
	if _, right := sides("13.9a", Changes{Start: Number{0.9, true}}); right < 0.1 {
		t.Errorf("from 0.9, 13.9a reaches %v on the right", right)
	}
}

func TestTheTypicalRunHasTheMedianError(t *testing.T) {
	s := runSummary{estimates: [][]float64{{1}, {2}, {3}}, errors: []float64{9, 0.1, 0.2}}
	if got := s.typical(); got[0] != 3 {
		t.Errorf("got run %v", got)
	}
}

func TestStaircase(t *testing.T) {
	xs, ys := staircase([]float64{0, 1, 2}, []float64{6, 5, 4})
	if !slices.Equal(xs, []float64{0, 1, 1, 2, 2}) || !slices.Equal(ys, []float64{6, 6, 5, 5, 4}) {
		t.Errorf("got %v and %v", xs, ys)
	}
}
