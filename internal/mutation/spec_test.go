package mutation

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/mlt"
)

func mustParse(t *testing.T, text string) Spec {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestCanonicalForms(t *testing.T) {
	for _, c := range []struct{ text, short, full string }{
		{"large", "large", "large"},
		{"uniform", "uniform", "uniform:size=0.05,large=0.3"},
		{" kelemen: large = .10, size=1/32", "kelemen:size=0.03125,large=0.1", "kelemen:size=0.03125,ratio=16,large=0.1"},
		{"adaptive:weight=1e+2+large", "adaptive:weight=100+large", "adaptive:weight=100+large:weight=1"},
	} {
		if s := mustParse(t, c.text); s.String() != c.short || s.Full() != c.full {
			t.Errorf("%q is %q, and in full %q", c.text, s, s.Full())
		}
	}
}

func TestMutations(t *testing.T) {
	for text, want := range map[string]mlt.Mutation{
		"adaptive":                         mlt.Adaptive{},
		"uniform:large=1":                  mlt.Large{},
		"kelemen:large=0":                  mlt.Kelemen{Min: 1.0 / 1024, Max: 1.0 / 64},
		"one-vertex:size=0.2,large=0":      mlt.OneVertex{Size: 0.2},
		"delayed:size=0.5,ratio=4,large=0": mlt.Delayed{Bold: firstTry{mlt.Uniform{Size: 0.5}}, Timid: mlt.Uniform{Size: 0.125}},
		"gaussian:large=0.25,weight=4+lens:large=0": mlt.Mixture{
			{Weight: 1, Mutation: mlt.Large{}}, {Weight: 3, Mutation: mlt.Gaussian{Sigma: 0.01}}, {Weight: 1, Mutation: mlt.Lens{Size: 0.05}},
		},
	} {
		if got := mustParse(t, text).Mutation(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %#v", text, got)
		}
	}
}

var mistakes = map[string]string{
	"":                          `no mutation ""`,
	"kelemann":                  `no mutation "kelemann": choose from large, uniform`,
	"large+":                    `no mutation ""`,
	"uniform:":                  `want key=value, not ""`,
	"uniform:0.1":               `want key=value, not "0.1"`,
	"uniform:sigma=1":           `no parameter "sigma": it has size, large, weight`,
	"uniform:size=big":          `size: "big" is not a number`,
	"uniform:size=0":            "size=0 is not between",
	"uniform:size=NaN":          "size=NaN is not between",
	"uniform:size=1/0":          "size=+Inf is not between",
	"uniform:large=1.5":         "large=1.5 is not between 0 and 1",
	"kelemen:ratio=0.5":         "ratio=0.5 is not between 1",
	"multiple-try:tries=2.5":    "tries=2.5 is not a whole number",
	"large:weight=-1":           "weight=-1 is not between",
	"uniform:size=0.1,size=0.2": "size is given twice",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestWithLeavesTheOriginalAlone(t *testing.T) {
	s := mustParse(t, "uniform:size=0.1+adaptive+lens")
	changed, err := s.With("size", 0.5)
	if err != nil || changed.String() != "uniform:size=0.5+adaptive+lens:size=0.5" || s.String() != "uniform:size=0.1+adaptive+lens" {
		t.Errorf("got %v and %v from %v", changed, err, s)
	}
}

// checkRoundTrip holds both written forms to the meaning of s.
func checkRoundTrip(t rapid.TB, s Spec) {
	for _, text := range []string{s.String(), s.Full()} {
		if back, err := Parse(text); err != nil || back.Full() != s.Full() || !reflect.DeepEqual(back.Mutation(), s.Mutation()) {
			t.Fatalf("%q is read back as %v, %v", text, back, err)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var s Spec
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(strategies)-1), 1, 4).Draw(t, "strategies") {
			p := All()[i].parts[0]
			for _, known := range p.settable() {
				if rapid.Bool().Draw(t, "given") {
					p.given[known.key] = rapid.Float64Range(known.low, known.high).Draw(t, known.key)
					if known.whole {
						p.given[known.key] = math.Round(p.given[known.key])
					}
				}
			}
			s.parts = append(s.parts, p)
		}
		checkRoundTrip(t, s)
	})
}

func FuzzParse(f *testing.F) {
	f.Add("kelemen:size=1/32,ratio=1e+3+lens:weight=2")
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := Parse(text); err == nil {
			checkRoundTrip(t, s)
		}
	})
}
