package expression

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"x": 3, "1 - x - 1": -3, "12/x/2": 2, "1+2*x": 7, "-x^2": -9, "2^x^2": 512, "2**-1": 0.5, "(x − .5e1) × 2": -4,
		"sin(x)^2 + cos(x)^2": 1, "exp(-ln(x))*x": 1, "floor(pi)+log(e)": 4, "sqrt(abs(1-x)+2.)": 2, "--+x": 3,
		"min(x, 2)": 2, "max(1,x,2)": 3, "2*max(0, min(x-1, 5))^2": 8,
	} {
		if f, err := Parse(text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if math.Abs(f(3)-want) > 1e-12 {
			t.Errorf("%s is %v at 3, want %v", text, f(3), want)
		}
	}
}

var mistakes = []struct {
	text    string
	column  int
	message string
}{
	{"", 1, "found the end"},
	{"sin(x^2", 8, `expected an operator or ")", and found the end`},
	{"2x", 2, `expected an operator such as * or +, and found "x"`},
	{"π*sine(x)", 3, `"sine" is not x, pi, e or one of the functions abs, `},
	{"sin x", 5, `expected "("`},
	{"x + * 2", 5, `found "*"`},
	{"x)", 2, `found ")"`},
	{"min(x)", 6, "a second argument"},
	{"max(x, 1", 9, `expected an operator, "," or ")"`},
	{"sin(x, 1)", 6, `found ","`},
	{"maximum(x, 1)", 1, "log, max, min, sin"},
	{"1e999", 1, "too large"},
}

func TestMistakesArePointedAt(t *testing.T) {
	for _, m := range mistakes {
		_, err := Parse(m.text)
		mark := "\n  " + m.text + "\n  " + strings.Repeat(" ", m.column-1) + "^"
		if err == nil || !strings.Contains(err.Error(), m.message) || !strings.HasSuffix(err.Error(), mark) {
			t.Errorf("%q: got %v\nwant %s at column %d", m.text, err, m.message, m.column)
		}
	}
	if _, err := Parse(strings.Repeat("(", 1e6)); err == nil || len(err.Error()) > 100 {
		t.Errorf("a very long text gives %.100v", err)
	}
}

func TestPolynomials(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, text, want := float64(rapid.IntRange(-9, 9).Draw(t, "x")), "0", 0.0
		for power, c := range rapid.SliceOfN(rapid.IntRange(-99, 99), 0, 6).Draw(t, "coefficients") {
			text, want = text+fmt.Sprintf("%+d*x^%d", c, power), want+float64(c)*math.Pow(x, float64(power))
		}
		if f, err := Parse(text); err != nil || f(x) != want {
			t.Fatalf("%s is not %v at %v: %v", text, want, x, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("exp(-(x-0.3)^2/1e-3) + 2*max(sin(pi*x), 0)")
	for _, m := range mistakes {
		f.Add(m.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if function, err := Parse(text); err == nil {
			function(0.5)
		} else if strings.ContainsAny(err.Error(), "\x1b\r") {
			t.Errorf("the error has a control character: %q", err)
		}
	})
}
